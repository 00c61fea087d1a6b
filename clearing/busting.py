"""The trades that only the exchange books. Use it under the book's lock. No rights are checked.

A reversal and a new trade are between the accounts that executed the original. Each give-up of the
original is then repeated for them, so they end up with its holders, and nobody learns of an account
that they did not know of.
"""

from collections import Counter
from datetime import date, datetime

from clearing.ids import numbered
from clearing.models import IS_AN_ERROR, ErrorReview, ErrorTrade, Move, Movement, Trade
from clearing.moves.booking import book, fee_waiver
from clearing.moves.holdings import Holdings
from contracts.days import mark_movements, settled_through
from core.audit_log import Stamp

# Members read who made a move, and know only their own users.
EXCHANGE = "exchange"


def is_settled(trade: Trade) -> bool:
    return trade.day <= (settled_through() or date.min)


def holders_of(trade: Trade) -> Counter[tuple[int, int]]:
    """The lots of each account and side: now or, if its day is over, at that day's close."""
    holdings = Holdings([], trade.day)
    holdings.read_trades(Trade.objects.filter(pk=trade.pk))
    return +holdings.sides[trade.pk]


def mark_as_error(trade: Trade, *, now: datetime) -> None:
    """A settled day's prices never change, so nor do the trades that are behind them."""
    if not is_settled(trade):
        ErrorTrade.objects.get_or_create(trade=trade, defaults={"at": now})
        if not _is_an_error(trade):
            ErrorReview.objects.create(trade=trade, at=now, stands=False)


def leave_standing(trade: Trade, *, now: datetime) -> None:
    """An error that is not busted after all forms prices again, unless its day is settled."""
    if not is_settled(trade) and _is_an_error(trade):
        ErrorReview.objects.create(trade=trade, at=now, stands=True)


def _is_an_error(trade: Trade) -> bool:
    return Trade.objects.filter(IS_AN_ERROR, pk=trade.pk).exists()


def insert(trade: Trade, *, now: datetime) -> Trade:
    """Store a trade that has all its fields but an ID."""
    # Only now, as it loads pandas.
    from clearing.capture import store_matched

    accounts = str(trade.buy_account_id), str(trade.sell_account_id)
    terms = str(trade.instrument_id), trade.lots, trade.price_ticks
    row = (trade.executed_at.isoformat(), *terms, *accounts, int(trade.kind))
    mark_movements(trade.day, now=now)
    return Trade.objects.get(pk=store_matched([row], day=trade.day, letter="X"))


def reverse(trade: Trade, *, price_ticks: int, day: date, at: datetime, now: datetime) -> Trade:
    """A reversal pays no fees and, on the trade's own day, takes back the trade's."""
    reversal = insert(_like(trade, Trade.Kind.REVERSAL, price_ticks, day, at), now=now)
    executors = (trade.buy_account_id, trade.sell_account_id)
    waivers = [fee_waiver(reversal, account_id, trade.lots) for account_id in executors]
    if day == trade.day:
        held = holders_of(trade).items()
        waivers += [fee_waiver(trade, account_id, lots) for (account_id, _), lots in held]
    Movement.objects.bulk_create(numbered(waivers))
    _repeat_moves(trade, reversal, now)
    return reversal


def rebook(trade: Trade, *, price_ticks: int, at: datetime, now: datetime) -> Trade:
    new_trade = insert(_like(trade, Trade.Kind.ADJUSTED, price_ticks, trade.day, at), now=now)
    _repeat_moves(trade, new_trade, now)
    return new_trade


def _like(trade: Trade, kind: Trade.Kind, price_ticks: int, day: date, at: datetime) -> Trade:
    buyer, seller = (trade.buy_account_id, trade.sell_account_id)[:: _way(kind)]
    return Trade(
        day=day,
        executed_at=max(at, trade.executed_at),
        instrument_id=trade.instrument_id,
        lots=trade.lots,
        price_ticks=price_ticks,
        buy_account_id=buyer,
        sell_account_id=seller,
        kind=kind,
    )


def _repeat_moves(original: Trade, trade: Trade, now: datetime) -> None:
    related = ("source__member", "destination__member", "instrument__product")
    moves = [
        Move(
            day=trade.day,
            cause=move.cause,
            trade=trade,
            source=move.source,
            destination=move.destination,
            instrument=move.instrument,
            lots=_way(trade.kind) * move.lots,
            price_ticks=trade.price_ticks,
        )
        for move in original.moves.select_related(*related).order_by("id")
    ]
    book(moves, stamp=Stamp(EXCHANGE, now))


def _way(kind: int) -> int:
    return -1 if kind == Trade.Kind.REVERSAL else 1
