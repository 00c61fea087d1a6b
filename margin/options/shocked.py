"""What each pool's options would be worth after a shock, by the model and not by their delta."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from contracts.models import Instrument, Product
from core.integers import times
from margin.collateral.valuation import Pool
from margin.options.arrays import Market, SeriesRisk, only, to_whole, worth_ticks


class Move(NamedTuple):
    """A change of so many units, and of such a share of the figure's size."""

    units: float = 0
    share: float = 0

    def of(self, figures: np.ndarray) -> np.ndarray:
        return figures + self.units + abs(figures) * self.share


# By an option product's id: the move of its future in ticks, and that of volatility in points.
Moves = Mapping[int, tuple[Move, Move]]


class OptionsWorth(NamedTuple):
    product: Product
    net_lots: int
    cents: int  # Of the trading currency. Negative for what is owed.


class PoolOptions:
    """`held` has a pool, a series and its net lots. The arrays are read only if there are any."""

    def __init__(
        self, held: Iterable[tuple[Pool, int, int]], read: Callable[[], SeriesRisk]
    ) -> None:
        rows = [row for row in held if row[2]]
        found = Instrument.objects.filter(pk__in={pk for _, pk, _ in rows})
        self._product_of = dict(found.values_list("pk", "product"))
        products = Product.objects.filter(pk__in=set(self._product_of.values()))
        self.products = {each.pk: each for each in products.select_related("underlying")}
        grouped: dict[Pool, dict[int, list]] = defaultdict(lambda: defaultdict(list))
        for pool, pk, lots in rows:
            grouped[pool][self._product_of[pk]].append((pk, lots))
        self._held = {
            pool: {product_id: np.array(its, np.int64).T for product_id, its in each.items()}
            for pool, each in grouped.items()
        }
        self._risk = read() if rows else None

    @property
    def pools(self) -> list[Pool]:
        return list(self._held)

    @property
    def unpriced(self) -> list[str]:
        """Their value moves only by what exercise would pay."""
        if self._risk is None:
            return []
        ids = np.array(list(self._product_of), np.int64)
        is_priced = np.append(self._risk.is_priced, False)[self._risk.places(ids)]
        lacking = Instrument.objects.filter(pk__in=ids[~is_priced].tolist())
        return sorted(lacking.values_list("name", flat=True))

    def worth(self, moves: Moves) -> dict[Pool, list[OptionsWorth]]:
        if (risk := self._risk) is None:
            return {}
        # The extra place is that of a series which `risk` does not have.
        cents = {pk: np.append(_cents_a_lot(risk, *moves[pk]), 0) for pk in self.products}

        def of_pool(held: dict[int, np.ndarray]) -> Iterator[OptionsWorth]:
            for pk, (ids, lots) in held.items():
                total = sum(times(lots, cents[pk][risk.places(ids)]).tolist())
                yield OptionsWorth(self.products[pk], int(lots.sum()), total)

        return {pool: list(of_pool(held)) for pool, held in self._held.items()}


def _cents_a_lot(risk: SeriesRisk, price: Move, volatility: Move) -> np.ndarray:
    if price == volatility == Move():
        return risk.values
    series, now, known = risk.series, risk.market, risk.is_priced
    after = Market(price.of(now.future_ticks), volatility.of(now.volatility), now.rate)
    way = np.where(series.is_call, 1, -1)
    pays_now, pays_after = (
        np.maximum(way * (each.future_ticks - series.strike_ticks), 0) for each in (now, after)
    )
    ticks = risk.price_ticks + np.nan_to_num(pays_after - pays_now)
    ticks[known] = worth_ticks(only(series, known), only(after, known))
    return to_whole(ticks * series.cents_per_tick)
