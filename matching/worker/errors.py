"""Keeps errors out of the engine's last and average prices, unless they are left standing."""

from datetime import date

from django.db.models import BigIntegerField, Exists, F, Max, Min, OuterRef, Sum
from django.db.models.functions import Cast

from clearing.models import FORMS_A_PRICE, ErrorTrade, Trade
from core.clock import to_microseconds
from matching.engine.commands import RestatePrices
from matching.models import OrderEvent
from matching.worker.batch import Batch


def restate_prices(batch: Batch, *, day: date, after_id: int, time_us: int) -> None:
    """Do it before the batch trades, while every trade that the engine has made is stored."""
    errors = ErrorTrade.objects.filter(pk__gt=after_id, trade__day=day, trade__fills__isnull=False)
    for instrument_id in sorted(set(errors.values_list("trade__instrument", flat=True))):
        # Even if it was told the same before, as the engine has traded since.
        batch.tell(_restated(instrument_id, day, time_us))


def _restated(instrument_id: int, day: date, time_us: int) -> RestatePrices:
    was_matched = Exists(OrderEvent.objects.filter(trade=OuterRef("pk")))
    trades = Trade.objects.filter(FORMS_A_PRICE, was_matched, day=day, instrument=instrument_id)
    in_order = trades.order_by("executed_at", "id")
    first, last = in_order.first(), in_order.last()
    if first is None or last is None:
        return RestatePrices(time_us, str(instrument_id))
    sums = trades.aggregate(
        high_ticks=Max("price_ticks"),
        low_ticks=Min("price_ticks"),
        priced_lots=Sum("lots"),
        priced_value_ticks=Sum(Cast("lots", BigIntegerField()) * F("price_ticks")),
    )
    return RestatePrices(
        time_us,
        str(instrument_id),
        open_ticks=first.price_ticks,
        last_ticks=last.price_ticks,
        last_lots=last.lots,
        last_us=to_microseconds(last.executed_at),
        **{name: int(value) for name, value in sums.items()},
    )
