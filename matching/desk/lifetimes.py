"""The highest and the lowest price at which each outright has ever traded."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from django.db.models import Exists, Max, Min, OuterRef, Q

from clearing.models import IS_AN_ERROR, Trade
from clearing.witnessing import SETS_A_MARK, prices_set_aside
from contracts.models.figures import FigureKind, is_set_aside
from matching.desk.models import DayRange, RepairedRange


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


def repair_ranges(day: date, repaired: Iterable[tuple[date, int]]) -> None:
    """In the run of `day`, for earlier days and instruments whose trades have come or gone."""
    real = Trade.objects.standing().filter(
        ~IS_AN_ERROR, ~is_set_aside(FigureKind.TRADE), kind=Trade.Kind.REGULAR, bust=None
    )
    for traded_on, instrument_id in sorted(repaired):
        found = real.filter(day=traded_on, instrument=instrument_id).aggregate(
            high_ticks=Max("price_ticks"), low_ticks=Min("price_ticks")
        )
        RepairedRange.objects.create(
            day=day, traded_on=traded_on, instrument_id=instrument_id, **found
        )


def ranges_before(day: date, instrument_ids: Iterable[int]) -> dict[int, Range]:
    earlier = Q(instrument__in=list(instrument_ids), day__lt=day)
    repairs = RepairedRange.objects.filter(earlier)
    replaced = repairs.filter(instrument=OuterRef("instrument"), traded_on=OuterRef("day"))
    renewed = repairs.filter(
        instrument=OuterRef("instrument"), traded_on=OuterRef("traded_on"), day__gt=OuterRef("day")
    )
    own, repaired = (
        rows.values_list("instrument").annotate(Max("high_ticks"), Min("low_ticks"))
        for rows in (
            DayRange.objects.filter(earlier, ~Exists(replaced)),
            repairs.filter(~Exists(renewed)),
        )
    )
    found: dict[int, Range] = {}
    for pk, high, low in own.union(repaired, all=True):
        found[pk] = found.get(pk, Range()).including(high, low)
    return found
