"""The highest and the lowest price at which each outright has ever traded."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.db.models import Max, Min, Q

from clearing.models import IS_AN_ERROR, Trade
from clearing.witnessing import SETS_A_MARK, prices_set_aside
from matching.desk.models import DayRange


class Range(NamedTuple):
    """In ticks. Empty before the first trade."""

    high: int | None = None
    low: int | None = None

    def including(self, high: int | None, low: int | None) -> "Range":
        highs = [each for each in (self.high, high) if each is not None]
        lows = [each for each in (self.low, low) if each is not None]
        return Range(max(highs, default=None), min(lows, default=None))


def counts_for_prices(day: date) -> Q:
    """Among the trades that are `in_their_run`. It spares a sum any lookup for each trade."""
    if prices_set_aside(day):
        return SETS_A_MARK
    errors = Trade.objects.filter(IS_AN_ERROR, day=day).values_list("pk", flat=True)
    return Q(kind=Trade.Kind.REGULAR) & ~Q(pk__in=list(errors))


def keep_ranges(day: date) -> None:
    """Call it in the transaction that settles the day."""
    trades = Trade.objects.in_their_run().filter(counts_for_prices(day), day=day)
    ranges = trades.values("instrument_id").annotate(
        high_ticks=Max("price_ticks"), low_ticks=Min("price_ticks")
    )
    DayRange.objects.bulk_create(DayRange(day=day, **each) for each in ranges)


def ranges_before(day: date, instrument_ids: Iterable[int]) -> dict[int, Range]:
    days = DayRange.objects.filter(instrument__in=instrument_ids, day__lt=day)
    found = days.values_list("instrument").annotate(Max("high_ticks"), Min("low_ticks"))
    return {pk: Range(high, low) for pk, high, low in found}
