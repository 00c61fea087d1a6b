"""The price that each instrument is valued at.

It is its last trade, else the price that staff entered for the day, else its previous settlement
moved by as much as the nearest month that has traded, else its previous settlement as it is.
A series of options never moves with another. Live risk prices it from its future's mark instead.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from django.contrib.postgres.fields import ArrayField
from django.db import connection
from django.db.models import DateField, IntegerField, QuerySet

from clearing.models import ERROR_IDS, Trade
from clearing.unloaded import counted
from contracts.models import EnteredPrice, Instrument, SettlementPrice
from contracts.models.figures import trade_is_not_set_aside
from contracts.witnesses.rows import check_rows
from core.compiled import Slot, compiled

_SETS_A_PRICE = f"""day = %(day)s AND instrument_id = i.id AND kind = %(kind)s
    AND t.id NOT IN ({ERROR_IDS}) AND {counted("t.id")}
    AND {trade_is_not_set_aside("t.id")}"""
# Each step can only be answered well from the index of times, whatever the planner believes of a
# day that is still filling. Hence the time is found first, and `id + 0`.
_LAST_TRADES = f"""
    SELECT i.id, last.price_ticks, newest.executed_at
    FROM unnest(%(ids)s::int[]) i (id),
    LATERAL (SELECT executed_at FROM clearing_trade t WHERE {_SETS_A_PRICE}
             ORDER BY executed_at DESC LIMIT 1) newest,
    LATERAL (SELECT price_ticks FROM clearing_trade t
             WHERE {_SETS_A_PRICE} AND executed_at = newest.executed_at
             ORDER BY t.id + 0 DESC LIMIT 1) last
"""
_BY_DAY_AND_IDS = compiled(day=DateField(), ids=ArrayField(IntegerField()))


class Mark(NamedTuple):
    """With nothing but a price, it is the previous settlement price."""

    price_ticks: int
    traded_at: datetime | None = None
    is_entered: bool = False
    follows: str = ""  # The month that it has moved with,
    moved_ticks: int = 0  # and by how much.
    model: str = ""  # Of a series: `model`, or `unpriced` if the model lacks what it needs.

    @property
    def basis(self) -> str:
        if self.model:
            return self.model
        if self.traded_at:
            return "last_trade"
        if self.is_entered:
            return "entered_price"
        return "nearest_month" if self.follows else "previous_settlement"


class _Month(NamedTuple):
    id: int
    product_id: int
    name: str
    last_trading_day: date


def settlement_prices(day: date | None) -> dict[int, int]:
    """As posted, which is what carried lots cost. Adjustments bring in what a correction adds.

    An option has been paid for, and so is carried at nothing.
    """
    prices = SettlementPrice.objects.filter(day=day or date.min).order_by()
    rows = prices.values_list("instrument", "price_ticks", "instrument__underlying")
    return {pk: 0 if future else ticks for pk, ticks, future in rows if ticks is not None}


def read_marks(
    day: date,
    instrument_ids: list[int],
    previous: Mapping[int, int],
    later_days: Sequence[date] = (),
) -> dict[int, Mark]:
    """`later_days` have trades while `day` awaits its run. Each starts where the last left off."""
    if not instrument_ids:
        return {}
    months = [_Month(*row) for row in _months_beside(day=day, ids=list(instrument_ids))]
    ids = list({*instrument_ids, *(month.id for month in months)})
    marks = {pk: Mark(previous[pk]) for pk in ids if pk in previous}
    days = [day, *later_days]
    for each in days:
        traded = _last_trades(each, ids)
        # A day that is over will settle at its entered prices, whatever traded.
        entered = _entered_prices(each, set(ids) - (traded.keys() if each == days[-1] else set()))
        alive = [month for month in months if month.last_trading_day >= each]
        fresh = traded | entered
        marks |= _moved_along(alive, marks, {pk: fresh[pk] for pk in traded}) | fresh
    return {pk: marks[pk] for pk in instrument_ids if pk in marks}


def impossible_prices(rows: Sequence[EnteredPrice]) -> set[int]:
    """The ids of those rows that would hold the run."""
    return {pk for pk, finding in check_rows(rows).items() if finding.is_impossible}


def entered_for(day: date, instrument_ids: Collection[int]) -> list[EnteredPrice]:
    """What staff last said of each."""
    return _last_entered(day=day, ids=list(instrument_ids)) if instrument_ids else []


@_BY_DAY_AND_IDS
def _last_entered(day: Slot, ids: Slot) -> QuerySet:
    rows = EnteredPrice.objects.standing().filter(ids.has("instrument"), day=day)
    return rows.order_by("instrument_id", "-id").distinct("instrument_id")


@_BY_DAY_AND_IDS
def _months_beside(day: Slot, ids: Slot) -> QuerySet:
    products = Instrument.objects.filter(ids.has("pk")).values("product")
    futures = Instrument.objects.filter(near=None, underlying=None)
    listed = futures.filter(product__in=products, last_trading_day__gte=day)
    return listed.order_by().values_list(*_Month._fields)


def _last_trades(day: date, ids: list[int]) -> dict[int, Mark]:
    """Only a regular trade that is no error and is possible sets a price."""
    parameters: dict[str, Any] = {"day": day, "ids": ids, "kind": Trade.Kind.REGULAR.value}
    with connection.cursor() as cursor:
        cursor.execute(_LAST_TRADES, parameters)
        return {pk: Mark(ticks, at) for pk, ticks, at in cursor.fetchall()}


def _entered_prices(day: date, ids: Collection[int]) -> dict[int, Mark]:
    rows = entered_for(day, ids)
    impossible = impossible_prices(rows)
    return {
        row.instrument_id: Mark(row.price_ticks, is_entered=True)
        for row in rows
        if row.pk not in impossible
    }


def _moved_along(
    months: list[_Month], before: Mapping[int, Mark], traded: Mapping[int, Mark]
) -> dict[int, Mark]:
    """Each month keeps its distance from the nearest that has traded, the earlier on a tie."""
    leaders = defaultdict(list)
    for month in months:
        if month.id in traded and month.id in before:
            leaders[month.product_id].append(month)
    moved = {}
    for month in months:
        if month.id in before and (its := leaders.get(month.product_id)):
            expiry = month.last_trading_day
            leader = min(its, key=lambda m: (abs(m.last_trading_day - expiry), m.last_trading_day))
            ticks = traded[leader.id].price_ticks - before[leader.id].price_ticks
            price = before[month.id].price_ticks + ticks
            moved[month.id] = Mark(price, follows=leader.name, moved_ticks=ticks)
    return moved
