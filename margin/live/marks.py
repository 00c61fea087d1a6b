"""The price that each instrument is valued at: its last trade, else its previous settlement."""

from collections.abc import Mapping
from datetime import date, datetime
from typing import Any, NamedTuple

from django.db import connection

from clearing.models import Trade
from clearing.unloaded import counted
from contracts.models import SettlementPrice
from contracts.models.figures import trade_is_not_set_aside

_SETS_A_PRICE = f"""day = %(day)s AND instrument_id = i.id AND kind = %(kind)s
    AND t.id NOT IN (SELECT trade_id FROM clearing_errortrade) AND {counted("t.id")}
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


class Mark(NamedTuple):
    price_ticks: int
    traded_at: datetime | None = None  # None for the previous settlement price.


def settlement_prices(day: date | None) -> dict[int, int]:
    """As posted, which is what carried lots cost. Adjustments bring in what a correction adds."""
    prices = SettlementPrice.objects.filter(day=day or date.min).order_by()
    rows = prices.values_list("instrument", "price_ticks")
    return {instrument_id: ticks for instrument_id, ticks in rows if ticks is not None}


def read_marks(
    day: date, instrument_ids: list[int], previous: Mapping[int, int]
) -> dict[int, Mark]:
    """Only a regular trade that is no error and is possible sets a price. The rest are left out."""
    marks = {pk: Mark(previous[pk]) for pk in instrument_ids if pk in previous}
    parameters: dict[str, Any] = {
        "day": day,
        "ids": instrument_ids,
        "kind": Trade.Kind.REGULAR.value,
    }
    with connection.cursor() as cursor:
        cursor.execute(_LAST_TRADES, parameters)
        return marks | {pk: Mark(ticks, at) for pk, ticks, at in cursor.fetchall()}
