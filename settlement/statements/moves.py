"""The give-ups and transfers behind a statement's positions: a row for each account touched."""

from collections.abc import Iterator

from django.db.models import Q, QuerySet

from clearing.models import Move
from clearing.moves.history import with_names
from contracts.models import SettlementPrice
from core.exports import Cell
from settlement.statements.statement import Statement

COLUMNS = (
    *("member", "account", "kind", "request", "other_account", "trade_id", "instrument"),
    *("quantity", "price", "settlement_price", "variation", "currency", "premium"),
)
_ROWS_A_FETCH = 2_000


def has_moves(statement: Statement) -> bool:
    return _moves(statement).exists()


def move_rows(statement: Statement, most: int | None = None) -> Iterator[tuple[Cell, ...]]:
    """Their variation margin or premium is already in the positions, there converted and rounded.

    Of another member's account, a trading member is told only whose it is.
    """
    prices = SettlementPrice.objects.filter(day=statement.day.date)
    settled = dict(prices.values_list("instrument", "price_ticks"))
    for move in with_names(_moves(statement)).order_by("id")[:most].iterator(_ROWS_A_FETCH):
        product, ticks = move.instrument.product, settled[move.instrument_id]
        assert ticks is not None  # The run waits for a price of whatever moved.
        ends = (
            (move.source, move.destination, -move.lots),
            (move.destination, move.source, move.lots),
        )
        for account, other, lots in ends:
            if account.member in statement.cleared:
                is_hidden = statement.is_of_trader and other.member != account.member
                named = str(other.member if is_hidden else other)
                gained = product.amount(
                    lots * (move.instrument.cash_mark(ticks) - move.price_ticks)
                )
                variation, premium = (
                    (product.amount(0), gained) if product.is_option else (gained, None)
                )
                yield (
                    *(account.member.code, account.code, move.get_cause_display()),
                    f"R{move.request_id}" if move.request_id else None,
                    *(named, move.trade.reference if move.trade else None),
                    *(move.instrument.name, lots, move.shown_price, product.price(ticks)),
                    *(variation, product.currency, premium),
                )


def _moves(statement: Statement) -> QuerySet[Move]:
    cleared = statement.cleared
    touched = Q(source__member__in=cleared) | Q(destination__member__in=cleared)
    return Move.objects.filter(touched, day=statement.day.date)
