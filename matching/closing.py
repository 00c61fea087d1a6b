"""The market's part in the nightly run, which holds the book's lock and needs no worker.

The run rebuilds the engine and adds to the command log itself. A worker that is running reads
those commands when it next gets the lock. With no working order there is nothing to do.
"""

from collections.abc import Iterable
from datetime import date, datetime

from django.db.models import Count, QuerySet

from contracts.models import SettlementPrice
from core.audit_log import Stamp
from core.clock import to_microseconds
from matching.engine import commands, words
from matching.models import Order


def close_market(day: date, *, close: datetime, stamp: Stamp) -> None:
    """Store the closing quotes and expire what ends with the day, unless the worker has."""
    if not Order.objects.working().exists():
        return
    # Only now, as these load pandas, and a run with no orders would wait for it.
    from matching.worker.batch import Batch
    from matching.worker.journal import Journal

    journal = Journal.restore()
    batch = Batch(journal, stamp)
    batch.start_day(day, to_microseconds(close))
    if journal.engine.day == day.isoformat():
        batch.close(to_microseconds(close))
    batch.store()
    journal.save_snapshot()


def orders_on_close() -> QuerySet[Order]:
    return Order.objects.working().filter(order_type=words.MARKET_ON_CLOSE)


def has_orders_on_close() -> bool:
    return orders_on_close().exists()


def crossing_on_close(day: date) -> set[int]:
    """The instruments that have market-on-close orders on both sides."""
    instruments = orders_on_close().filter(day=day).order_by().values("instrument")
    both = instruments.annotate(sides=Count("side", distinct=True)).filter(sides=2)
    return {row["instrument"] for row in both}


def cross_on_close(
    day: date, prices: Iterable[SettlementPrice], *, close: datetime, stamp: Stamp
) -> None:
    """Cross market-on-close orders, in the caller's transaction. With no price they lapse later."""
    waiting = orders_on_close().filter(day=day)
    instrument_ids = set(waiting.values_list("instrument", flat=True))
    if not instrument_ids:
        return
    from matching.worker.batch import Batch
    from matching.worker.journal import Journal

    batch, time_us = Batch(Journal.restore(), stamp), to_microseconds(close)
    for price in prices:
        if price.instrument_id in instrument_ids and price.price_ticks is not None:
            batch.tell(commands.Settle(time_us, str(price.instrument_id), price.price_ticks))
    batch.store()
