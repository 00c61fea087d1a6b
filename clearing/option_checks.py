"""The witness of a trade in an option: what it was worth, with its future where that stood.

Its previous settlement alone will not do, as a small move of the future can multiply its price.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

import numpy as np

from clearing.models import Trade
from clearing.option_values import by_the_model
from clearing.witnessing import SETS_A_MARK
from contracts.models import Instrument
from contracts.options.volatilities import Assumption, in_force
from contracts.witnesses.judgement import Source, Witness
from contracts.witnesses.market import Market, witness
from core.money import trimmed

# A future's times and prices in ticks, in order of time.
FutureTrades = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Worth:
    """For each of some trades in a series: its kindest witness, and its future's price then."""

    series: Instrument
    ticks: np.ndarray
    future_ticks: np.ndarray
    assumed: Assumption | None
    reference: Witness | None

    @property
    def of_all(self) -> Witness:
        return Witness(
            Source.MODEL if self.assumed or self.reference else Source.BOUND, self.ticks, ""
        )

    def of(self, place: int) -> Witness:
        series, ticks = self.series, int(self.ticks[place])
        if self.reference and self.reference.value == ticks:
            return self.reference
        level = f"with {series.underlying} at {series.product.price(int(self.future_ticks[place]))}"
        if self.assumed:
            words = f"its worth {level} and a volatility of {trimmed(self.assumed.volatility)}%"
            return witness(Source.MODEL, series, ticks, words)
        return witness(Source.BOUND, series, ticks, f"what it can be worth {level}")


class OptionWitnesses:
    """`market` must hold the futures' products too."""

    def __init__(
        self,
        market: Market,
        day: date,
        series: Iterable[Instrument],
        trades_in: Callable[[Instrument], FutureTrades | None],
    ) -> None:
        self._market, self._day, self._trades_in = market, day, trades_in
        self._assumed = in_force(day, series)
        self._tapes: dict[int, FutureTrades | None] = {}

    def worth(self, series: Instrument, times: np.ndarray, ticks: np.ndarray) -> Worth | None:
        """None while its future has no price of any kind."""
        if (future_ticks := self._future_at(series, times)) is None:
            return None
        levels, level_of = np.unique(future_ticks, return_inverse=True)
        reference = self._market.reference(series, self._day)
        if assumed := self._assumed.get(series.pk):
            worth = by_the_model(series, levels, self._day, assumed)[level_of]
        elif reference:
            worth = np.full(len(ticks), reference.value)
        else:
            # No option is worth less than it would pay now, or more than it could ever pay.
            least = np.array([series.intrinsic_ticks(each) for each in levels.tolist()])[level_of]
            worth = np.clip(ticks, least, future_ticks if series.is_call else series.strike_ticks)
        if reference:
            is_kinder = np.abs(ticks - reference.value) < np.abs(ticks - worth)
            worth = np.where(is_kinder, reference.value, worth)
        return Worth(series, worth.astype(np.int64), future_ticks, assumed, reference)

    def _future_at(self, series: Instrument, times: np.ndarray) -> np.ndarray | None:
        """Its last trade by then or its first. With none, its price for the day or the last."""
        future = self._market.outrights[series.underlying_id or 0]
        if future.pk not in self._tapes:
            self._tapes[future.pk] = self._trades_in(future)
        if tape := self._tapes[future.pk]:
            return tape[1][np.maximum(np.searchsorted(tape[0], times, "right") - 1, 0)]
        if entered := self._market.entered[self._day].get(future.pk):
            return np.full(len(times), entered.price_ticks)
        reference = self._market.reference(future, self._day)
        return None if reference is None else np.full(len(times), reference.value)


def band_of(series: Instrument, market: Market, day: date) -> int:
    """At least its future's, as a percentage of a small premium would doubt every trade."""
    future = market.outrights[series.underlying_id or 0]
    return max(market.band(series, day), market.band(future, day))


def far_from_its_worth(series: Instrument, ticks: int, day: date) -> list[str]:
    """For a price made off the book, against the market as it stands now."""

    def last_trade(future: Instrument) -> FutureTrades | None:
        trades = Trade.objects.filter(SETS_A_MARK, day=day, instrument=future)
        last = trades.order_by("executed_at", "id").last()
        return (np.zeros(1), np.array([last.price_ticks])) if last else None

    product = series.product
    market = Market.of_products([product.pk, product.underlying_id or 0], day, day)
    witnesses, band = (
        OptionWitnesses(market, day, [series], last_trade),
        band_of(series, market, day),
    )
    worth = witnesses.worth(series, np.zeros(1), np.array([ticks]))
    if worth is None or not band or abs(ticks - worth.ticks[0]) <= band:
        return []
    return [
        f"{product.price(ticks):f} is further than the static band of {product.price(band):f} "
        f"from {worth.of(0).words}."
    ]
