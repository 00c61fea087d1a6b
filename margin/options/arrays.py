"""Risk arrays: what one long lot of each series loses in each scenario. There is no Django here.

Prices are in ticks, amounts in cents of the trading currency, and volatility and rate in percent.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from contracts.options import model
from margin.scenarios import SCENARIOS

# A delta is kept as a whole number of these parts of one future.
DELTA_PARTS = 10_000

_MOVES, _COVERS, _VOLATILITY_MOVES = (
    np.array([[float(getattr(scenario, name))] for scenario in SCENARIOS])
    for name in ("move", "cover", "volatility_move")
)


class Series(NamedTuple):
    """A column for each term, in the order of `ids`. `days` are calendar days to the expiry."""

    ids: np.ndarray
    future_ids: np.ndarray
    strike_ticks: np.ndarray
    is_call: np.ndarray
    days: np.ndarray
    cents_per_tick: np.ndarray


class Market(NamedTuple):
    """What each series is valued with. Where one is not known, it is NaN."""

    future_ticks: np.ndarray
    volatility: np.ndarray
    rate: np.ndarray

    @property
    def is_known(self) -> np.ndarray:
        return ~np.isnan(self.future_ticks + self.volatility + self.rate)


Columns = TypeVar("Columns", Series, Market)


@dataclass(frozen=True)
class SeriesRisk:
    """`losses` has a row for each scenario. A series that is not priced has no loss or delta."""

    series: Series
    market: Market
    price_ticks: np.ndarray
    losses: np.ndarray
    deltas: np.ndarray

    @cached_property
    def is_priced(self) -> np.ndarray:
        return self.market.is_known

    @cached_property
    def values(self) -> np.ndarray:
        return to_whole(self.price_ticks * self.series.cents_per_tick)

    def places(self, instrument_ids: np.ndarray | Sequence[int]) -> np.ndarray:
        """Each one's place in the columns, or -1."""
        return self._places.take(instrument_ids, mode="clip")

    def place_of(self, instrument_id: int) -> int | None:
        place = int(self.places([instrument_id])[0])
        return None if place < 0 else place

    @cached_property
    def _places(self) -> np.ndarray:
        places = np.full(self.series.ids.max(initial=0) + 2, -1)
        places[self.series.ids] = np.arange(len(self.series.ids))
        return places


def risk_arrays(
    series: Series,
    market: Market,
    price_ticks: np.ndarray,
    scan_cents: np.ndarray,
    volatility_scan: np.ndarray,
) -> SeriesRisk:
    """A loss is the price less the model's one day on. `scan_cents` is the future's rate."""
    known = market.is_known
    its, at = only(series, known), only(market, known)
    moved = Market(
        at.future_ticks + _MOVES * scan_cents[known] / its.cents_per_tick,
        at.volatility + _VOLATILITY_MOVES * volatility_scan[known],
        at.rate,
    )
    lost = price_ticks[known] - worth_ticks(its, moved, days_on=1)
    losses = np.zeros((len(SCENARIOS), len(known)), np.int64)
    losses[:, known] = to_whole(lost * its.cents_per_tick * _COVERS)
    deltas = np.zeros(len(known), np.int64)
    deltas[known] = to_whole(greeks_of(its, at).delta * DELTA_PARTS)
    return SeriesRisk(series, market, price_ticks, losses, deltas)


def worth_ticks(series: Series, market: Market, *, days_on: int = 0) -> np.ndarray:
    """The model's price, not rounded."""
    return model.value(*_model_terms(series, market, days_on))


def greeks_of(series: Series, market: Market) -> model.Greeks:
    return model.greeks(*_model_terms(series, market, 0))


def _model_terms(series: Series, market: Market, days_on: int) -> tuple[np.ndarray, ...]:
    volatility, days = market.volatility / 100, series.days - days_on
    its = series.strike_ticks, series.is_call
    return market.future_ticks, *its, volatility, days, market.rate / 100


def only(columns: Columns, chosen: np.ndarray) -> Columns:
    return type(columns)(*(column[chosen] for column in columns))


def to_whole(amounts: np.ndarray) -> np.ndarray:
    """The nearest, a tie going away from zero."""
    return np.trunc(amounts + np.copysign(0.5, amounts)).astype(np.int64)
