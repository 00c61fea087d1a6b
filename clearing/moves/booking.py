"""Storing planned moves. Use it under the same hold of the book's lock as the plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from accounts.models import Account
from approvals.models import Request
from clearing.averages.holders import groups_with
from clearing.averages.levelling import level
from clearing.ids import numbered
from clearing.models import Move, Movement, Trade
from clearing.moves.effects import Change, changes
from contracts.days import mark_movements
from core import audit_log
from core.audit_log import Stamp
from core.models import AuditEntry

# Even, so that each statement's movements net to zero.
_ROWS_AT_ONCE = 5_000


def book(moves: Sequence[Move], *, stamp: Stamp, request: Request | None = None) -> None:
    if not moves:
        return
    AuditEntry.objects.bulk_create(_log_entries(moves, stamp, request), _ROWS_AT_ONCE)
    for move in moves:
        move.at, move.actor, move.request = stamp.at, stamp.actor, request
    Move.objects.bulk_create(moves, _ROWS_AT_ONCE)
    movements = numbered(each for move in moves for each in _movements(move))
    Movement.objects.bulk_create(movements, _ROWS_AT_ONCE)
    level(groups_with({move.trade_id for move in moves if move.trade_id}).with_names())
    mark_movements(moves[0].day, now=stamp.at)


def _movements(move: Move) -> Iterator[Movement]:
    # Fees follow a trade. Carried lots paid theirs on the day that they were traded.
    fee_lots = abs(move.lots) if move.trade_id else 0
    for account_id, way in ((move.source_id, -1), (move.destination_id, 1)):
        yield Movement(
            day=move.day,
            account_id=account_id,
            instrument_id=move.instrument_id,
            trade_id=move.trade_id,
            lots=way * move.lots,
            price_ticks=move.price_ticks,
            fee_lots=way * fee_lots,
            cause=move.cause,
        )
        if move.trade and move.trade.kind == Trade.Kind.REVERSAL:
            yield fee_waiver(move.trade, account_id, way * fee_lots)


def fee_waiver(trade: Trade, account_id: int, lots: int) -> Movement:
    """Takes the fees on so many of the trade's lots off an account, and moves nothing."""
    return Movement(
        day=trade.day,
        account_id=account_id,
        instrument_id=trade.instrument_id,
        trade_id=trade.pk,
        lots=0,
        price_ticks=trade.price_ticks,
        fee_lots=-lots,
        cause=Movement.Cause.FEE_WAIVER,
    )


def _log_entries(moves: Sequence[Move], stamp: Stamp, request: Request | None) -> list[AuditEntry]:
    by_account: dict[Account, list[Change]] = defaultdict(list)
    for change in changes(moves):
        by_account[change.account].append(change)
    action = Movement.Cause(moves[0].cause).label.lower() + (f" by {request}" if request else "")
    return [
        audit_log.entry(
            stamp,
            action,
            account,
            before={change.instrument.name: change.before for change in its},
            after={change.instrument.name: change.after for change in its},
        )
        for account, its in by_account.items()
    ]
