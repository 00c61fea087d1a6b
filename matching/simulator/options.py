"""A made-up smile, and simulated traders who quote options off their future and trade them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import log
from random import Random

from contracts.options import model
from matching.engine import words
from matching.engine.words import BUY, SELL
from matching.simulator.flow import Book, Flow, Step

# In percent, for the strike's distance from the future as a fraction. Puts are the dearer.
AT_THE_MONEY, SKEW, CURVE, MOST_DISTANCE = 6.5, -14, 700, 0.07
SHARE_OF_STEPS, SHARE_TAKING = 0.2, 0.3


def smile(strike_ticks: int, future_ticks: int) -> Decimal:
    distance = min(max(log(strike_ticks / future_ticks), -MOST_DISTANCE), MOST_DISTANCE)
    return Decimal(f"{AT_THE_MONEY + SKEW * distance + CURVE * distance**2:.2f}")


@dataclass(frozen=True)
class Series:
    name: str
    future: str
    strike_ticks: int
    is_call: bool
    volatility: Decimal
    days: int

    def fair_ticks(self, future_ticks: int) -> int:
        terms = self.strike_ticks, self.is_call, float(self.volatility) / 100, self.days
        return int(model.model_ticks(model.value(future_ticks, *terms)))


class FlowWithOptions(Flow):
    """Each series' future must be among the `products`."""

    def __init__(
        self, products: Sequence[Sequence[Book]], series: Sequence[Series], *, seats: int, seed: str
    ) -> None:
        super().__init__(products, seats=seats, seed=seed)
        self._series, self._chance = series, Random(f"{seed} options")
        self._futures = {b.name: (rank, b) for rank, books in enumerate(products) for b in books}
        self._centres: dict[Series, int] = {}
        self._quoted_at: dict[Series, int] = {}  # Where the future stood.

    def opening(self) -> Iterator[Step]:
        yield from super().opening()
        for series in self._series:
            yield from self._both_sides(series)

    def steps(self) -> Iterator[Step]:
        chance = self._chance
        for step in super().steps():
            yield step
            if not self._series or chance.random() > SHARE_OF_STEPS:
                continue
            if chance.random() < SHARE_TAKING:
                yield self._take(series := chance.choice(self._series))
            else:
                series = max(chance.sample(self._series, len(self._series)), key=self._staleness)
            yield from self._both_sides(series)

    def _future_ticks(self, series: Series) -> int:
        return self._fair(*self._futures[series.future])

    def _staleness(self, series: Series) -> int:
        return abs(self._future_ticks(series) - self._quoted_at.get(series, 0))

    def _maker(self, series: Series) -> int:
        return self._series.index(series) % self._seats

    def _both_sides(self, series: Series) -> Iterator[Step]:
        """The side that moves away goes first, so that the two never meet."""
        self._quoted_at[series] = future_ticks = self._future_ticks(series)
        fair, before = series.fair_ticks(future_ticks), self._centres.get(series, 0)
        self._centres[series] = fair
        for side in (SELL, BUY) if fair > before else (BUY, SELL):
            ticks = fair - side * _half_width(fair)
            lots = self._chance.randint(2, 8) if ticks > 0 else 0
            yield Step(self._maker(series), series.name, side, lots, f"quote {side}", ticks)

    def _take(self, series: Series) -> Step:
        chance = self._chance
        fair = self._centres.get(series) or series.fair_ticks(self._future_ticks(series))
        seat = (self._maker(series) + chance.randrange(1, self._seats)) % self._seats
        side = SELL if chance.random() < 0.5 + self._taken[seat, series.name] / 8 else BUY
        side, lots = side if fair > _half_width(fair) else BUY, chance.randint(1, 3)
        self._taken[seat, series.name] += side * lots
        ticks = fair + side * _half_width(fair)
        return Step(seat, series.name, side, lots, "", ticks, validity=words.FILL_AND_KILL)


def _half_width(fair_ticks: int) -> int:
    return 1 + fair_ticks // 60
