"""The day's trades as its run counted them: the member's own sides, with no word of the other."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Count, Max, Min, Q, QuerySet, Sum

from accounts.models import Account, CategoryChange
from clearing.models import Movement, Trade
from clearing.moves.lines import Side
from settlement.reports import prices_of
from settlement.statements.statement import Statement

ORDER = ("trade_id", "id")
_FIELDS = (
    *("account_id", "trade__reference", "trade__executed_at", "trade__kind"),
    *("instrument_id", "lots", "price_ticks"),
)
_ROWS_A_FETCH = 5_000


class Traded(NamedTuple):
    category: str
    member: str
    account: str
    trade_id: str
    executed_at: datetime
    kind: Trade.Kind
    instrument: str
    side: Side
    quantity: int
    price: Decimal


class Turnover(NamedTuple):
    instrument: str
    sides: int
    bought: int
    sold: int
    low: Decimal
    high: Decimal


def sides_of(statement: Statement) -> QuerySet[Movement]:
    """A trade that came late, or was unloaded later, shows as an adjustment on another day."""
    sides = Movement.objects.counted().of_accounts(statement.accounts())
    return sides.filter(day=statement.day.date, cause=Movement.Cause.TRADE)


def records_of(sides: QuerySet[Movement]) -> QuerySet:
    return sides.order_by(*ORDER).values_list(*_FIELDS)


def described(statement: Statement, records: Iterable[tuple]) -> Iterator[Traded]:
    day = statement.day.date
    return _described(day, _holders(day, statement.accounts()), records)


def all_trades(statement: Statement) -> Iterator[Traded]:
    return described(statement, records_of(sides_of(statement)).iterator(_ROWS_A_FETCH))


def first_trades(statement: Statement, most: int) -> list[Traded]:
    """They are chosen before anything is joined, which spares joining all the rest."""
    ids = list(sides_of(statement).order_by(*ORDER).values_list("pk", flat=True)[:most])
    records = list(records_of(Movement.objects.filter(pk__in=ids)))
    accounts = Account.objects.filter(pk__in={record[0] for record in records})
    day = statement.day.date
    return list(_described(day, _holders(day, accounts), records))


def turnover(statement: Statement) -> list[Turnover]:
    prices = {price.instrument_id: price for price in prices_of(statement.day.date)}
    sums = (
        sides_of(statement)
        .values_list("instrument")
        .annotate(
            sides=Count("*"),
            bought=Sum("lots", filter=Q(lots__gt=0), default=0),
            sold=Sum("lots", filter=Q(lots__lt=0), default=0),
            low=Min("price_ticks"),
            high=Max("price_ticks"),
        )
    )
    return sorted(
        Turnover(
            *(prices[pk].name, sides, int(bought), -int(sold)),
            *map(prices[pk].instrument.product.price, (low, high)),
        )
        for pk, sides, bought, sold, low, high in sums
    )


def _holders(day: date, accounts: QuerySet[Account]) -> dict[int, tuple[str, str, str]]:
    categories = CategoryChange.history()
    rows = accounts.values_list("pk", "category", "member__code", "code")
    return {pk: (categories.on(day, pk, now), member, code) for pk, now, member, code in rows}


def _described(
    day: date, holders: dict[int, tuple[str, str, str]], records: Iterable[tuple]
) -> Iterator[Traded]:
    ticks = {p.instrument_id: (p.name, p.instrument.product.price(1)) for p in prices_of(day)}
    kinds = {kind.value: kind for kind in Trade.Kind}
    for account_id, reference, at, kind, instrument_id, lots, price_ticks in records:
        name, tick = ticks[instrument_id]
        side = Side.BUY if lots > 0 else Side.SELL
        holder = holders[account_id]
        yield Traded(*holder, reference, at, kinds[kind], name, side, abs(lots), price_ticks * tick)
