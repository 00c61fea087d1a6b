"""A settled day's prices and USD rates as they stand, with every correction."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from contracts.models import SettlementPrice
from settlement.corrections.models import PriceCorrection, RateCorrection


class Standing(NamedTuple):
    ticks: int | None
    usd_rate: Decimal | None
    ties_to_even: bool
    posted: SettlementPrice


def standing_on(day: date, instrument_ids: Iterable[int] | None = None) -> dict[int, Standing]:
    """By instrument, of those that the day listed."""
    prices = SettlementPrice.objects.filter(day=day).select_related("instrument__product")
    if instrument_ids is not None:
        prices = prices.filter(instrument__in=list(instrument_ids))
    ticks = dict(PriceCorrection.objects.filter(price__day=day).values_list("price", "new_ticks"))
    corrected = RateCorrection.objects.filter(price__day=day)
    rates = {each.price_id: (each.new_rate, each.ties_to_even) for each in corrected}
    return {
        price.instrument_id: Standing(
            ticks.get(price.pk, price.price_ticks),
            *rates.get(price.pk, (price.usd_rate, price.ties_to_even)),
            price,
        )
        for price in prices
    }


def standing_of(price: SettlementPrice) -> Standing:
    return standing_on(price.day, [price.instrument_id])[price.instrument_id]
