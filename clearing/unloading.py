"""Marking trades as unloaded, and cancelling their movements. Use it under the book's lock."""

from datetime import date
from typing import Any

from django.contrib.postgres.aggregates import ArrayAgg
from django.db.models import QuerySet

from clearing.capture import MOVEMENT_COLUMNS
from clearing.ids import insert_movements
from clearing.models import BustedTrade, Movement, Trade, UnloadedTrades
from contracts.days import settled_through
from contracts.models import BusinessDay
from core.models import Unload
from core.runs import Runs, as_multirange, in_runs, joined, runs_of

# In the order of the movements that they cancel, which keeps an account's rows on the same pages.
_CANCEL = """
    SELECT trade_id, day, account_id, instrument_id, -lots, price_ticks, -fee_lots, %(cause)s
    FROM clearing_movement
    WHERE day = ANY (%(days)s) AND trade_id BETWEEN %(first)s AND %(last)s
      AND trade_id <@ %(trades)s::int8multirange
    ORDER BY id
"""


def unload_trades(unload: Unload) -> QuerySet[Trade]:
    """Returns them, with the trades that busts booked because of them.

    Every movement of a trade is cancelled where it lies, so its give-ups and fees go with it.
    Those of a settled day cannot be, and are left to a repair.
    """
    runs = _with_busts(unload.undone)
    trades = Trade.objects.filter(in_runs(runs))
    last_settled = settled_through() or date.min
    in_time = _runs_of(trades.filter(day__gt=last_settled))
    late = _runs_of(trades.filter(day__lte=last_settled))
    UnloadedTrades.objects.bulk_create(
        (
            UnloadedTrades(unload=unload, first_id=first, last_id=last, is_late=is_late)
            for is_late, its_runs in ((False, in_time), (True, late))
            for first, last in its_runs
        ),
        batch_size=5000,
    )
    if in_time:
        _cancel_movements(in_time)
    return trades


def _with_busts(runs: Runs) -> Runs:
    newest = runs
    while newest:
        busts = BustedTrade.objects.filter(in_runs(newest, "trade_id"))
        booked = busts.values_list("reversal", "new_trade")
        newest = runs_of([pk for pair in booked for pk in pair if pk])
        runs = joined(runs, newest)
    return runs


def _runs_of(trades: QuerySet[Trade]) -> Runs:
    return runs_of(trades.aggregate(ids=ArrayAgg("pk", default=[]))["ids"])


def _cancel_movements(runs: Runs) -> None:
    days = BusinessDay.objects.filter(settled_at=None).values_list("date", flat=True)
    parameters: dict[str, Any] = {
        "days": list(days),
        "first": runs[0][0],
        "last": runs[-1][1],
        "trades": as_multirange(runs),
        "cause": Movement.Cause.UNLOADED.value,
    }
    insert_movements(MOVEMENT_COLUMNS, _CANCEL, parameters)
