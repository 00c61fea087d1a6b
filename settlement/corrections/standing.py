"""A settled day's prices and USD rates as they stand, with every correction.

A series that the day's run found unheld has no rate, and may have no row. It takes its future's.
"""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from clearing.models import Movement
from contracts.models import Instrument, SettlementPrice
from settlement.corrections.models import LateMovement, PriceCorrection, RateCorrection


class Standing(NamedTuple):
    ticks: int | None
    usd_rate: Decimal | None
    ties_to_even: bool
    posted: SettlementPrice

    @property
    def mark(self) -> int | None:
        """What lots are marked to in cash."""
        return 0 if self.posted.instrument.is_option else self.ticks


def standing_on(day: date, instrument_ids: Iterable[int] | None = None) -> dict[int, Standing]:
    """By instrument, of those that the day listed, and of any series named that is on one."""
    if instrument_ids is None:
        return _own(day, None)
    named = set(instrument_ids)
    found = _own(day, named)
    unrated = named - {
        pk
        for pk, each in found.items()
        if each.usd_rate is not None or not each.posted.instrument.is_option
    }
    instruments = Instrument.objects.select_related("product")
    if series := list(instruments.filter(pk__in=unrated).exclude(underlying=None)):
        futures = _own(day, {each.underlying_id or 0 for each in series})
        for each in series:
            if future := futures.get(each.underlying_id or 0):
                found[each.pk] = _on_its_future(each, found.get(each.pk), future)
    return found


def _on_its_future(series: Instrument, own: Standing | None, future: Standing) -> Standing:
    day, is_final = future.posted.day, future.posted.is_final
    unsaved = SettlementPrice(day=day, instrument=series, name=series.name, is_final=is_final)
    ticks, posted = (own.ticks, own.posted) if own else (None, unsaved)
    return Standing(ticks, future.usd_rate, future.ties_to_even, posted)


def _own(day: date, instrument_ids: set[int] | None) -> dict[int, Standing]:
    prices = SettlementPrice.objects.filter(day=day).select_related("instrument__product")
    if instrument_ids is not None:
        prices = prices.filter(instrument__in=instrument_ids)
    ticks = dict(PriceCorrection.objects.filter(price__in=prices).values_list("price", "new_ticks"))
    corrected = RateCorrection.objects.filter(price__in=prices)
    rates = {each.price_id: (each.new_rate, each.ties_to_even) for each in corrected}
    return {
        price.instrument_id: Standing(
            ticks.get(price.pk, price.price_ticks),
            *rates.get(price.pk, (price.usd_rate, price.ties_to_even)),
            price,
        )
        for price in prices
    }


def reached_by(rates: Iterable[RateCorrection]) -> dict[tuple[date, int], list[RateCorrection]]:
    """By day and instrument, with the series that were traded late at their future's rate."""
    reached: dict[tuple[date, int], list[RateCorrection]] = {}
    for each in rates:
        reached.setdefault((each.price.day, each.price.instrument_id), []).append(each)
    late = LateMovement.objects.filter(
        day__in={day for day, _ in reached},
        trade__isnull=False,
        cause=Movement.Cause.TRADE,
        instrument__underlying__in={pk for _, pk in reached},
    )
    for day, pk, future in late.values_list(
        "day", "instrument", "instrument__underlying"
    ).distinct():
        if (day, future) in reached:
            reached.setdefault((day, pk), reached[day, future])
    return reached


def standing_of(price: SettlementPrice) -> Standing:
    return standing_on(price.day, [price.instrument_id])[price.instrument_id]
