"""What options add to the parts of one account's margin in a product."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from math import isnan
from typing import NamedTuple

from contracts.models import Instrument
from core.money import from_cents, trimmed
from margin.options.arrays import DELTA_PARTS, SeriesRisk
from margin.options.sums import OptionSums


class SeriesHeld(NamedTuple):
    """`delta` and `losses` are of one long lot. One that cannot be priced has neither."""

    instrument: Instrument
    lots: int
    price: Decimal | None
    value: Decimal
    future_price: Decimal | None = None
    volatility: Decimal | None = None
    delta: Decimal | None = None
    losses: list[Decimal] | None = None


@dataclass(frozen=True)
class OptionParts:
    """Of the account at `place` in `sums`. Amounts are in the trading currency."""

    risk: SeriesRisk
    sums: OptionSums
    place: int

    @property
    def losses(self) -> list[Decimal]:
        """Of its options and futures together."""
        return [from_cents(cents) for cents in self.sums.losses[:, self.place].tolist()]

    @property
    def long_delta(self) -> Decimal:
        return as_delta(int(self.sums.long_delta[self.place]))

    @property
    def short_delta(self) -> Decimal:
        return as_delta(int(self.sums.short_delta[self.place]))

    @property
    def short_lots(self) -> int:
        return int(self.sums.short_lots[self.place])

    @property
    def value(self) -> Decimal:
        return from_cents(int(self.sums.value[self.place]))

    @property
    def unpriced_lots(self) -> int:
        return int(self.sums.unpriced_lots[self.place])

    @property
    def unpriced_value(self) -> Decimal:
        return from_cents(int(self.sums.unpriced_value[self.place]))

    @cached_property
    def series(self) -> list[SeriesHeld]:
        held = self.sums.options
        own = held.columns == self.sums.columns[self.place]
        lots = dict(zip(held.instruments[own].tolist(), held.lots[own].tolist(), strict=True))
        found = Instrument.objects.filter(pk__in=lots).select_related("product")
        ordered = found.order_by("last_trading_day", "strike_ticks", "right")
        return [series_held(self.risk, each, lots[each.pk]) for each in ordered]


def series_held(risk: SeriesRisk, instrument: Instrument, lots: int) -> SeriesHeld:
    if (place := risk.place_of(instrument.pk)) is None:
        return SeriesHeld(instrument, lots, None, from_cents(0))
    product, future_ticks = instrument.product, risk.market.future_ticks[place]
    price = product.price(int(risk.price_ticks[place]))
    future_price = None if isnan(future_ticks) else product.price(int(future_ticks))
    held = SeriesHeld(
        instrument, lots, price, from_cents(lots * int(risk.values[place])), future_price
    )
    if not risk.is_priced[place]:
        return held
    return held._replace(
        volatility=trimmed(Decimal(f"{risk.market.volatility[place]:.6f}"), least_places=2),
        delta=as_delta(int(risk.deltas[place])),
        losses=[from_cents(cents) for cents in risk.losses[:, place].tolist()],
    )


def as_delta(parts: int) -> Decimal:
    return (Decimal(parts) / DELTA_PARTS).quantize(1 / Decimal(DELTA_PARTS))
