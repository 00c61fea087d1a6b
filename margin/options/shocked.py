"""What each pool's options would be worth after a shock, by the model and not by their delta."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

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
    """`held` has each pool's series and its net lots in them. Without any, no array is read."""

    def __init__(
        self, held: Mapping[Pool, tuple[ArrayLike, ArrayLike]], read: Callable[[], SeriesRisk]
    ) -> None:
        columns = {pool: np.array(its, np.int64) for pool, its in held.items()}
        columns = {pool: its[:, its[1] != 0] for pool, its in columns.items() if its[1].any()}
        self._ids = np.unique(np.concatenate([[0], *(its[0] for its in columns.values())]))[1:]
        found = Instrument.objects.filter(pk__in=self._ids.tolist()).order_by("pk")
        product_ids = np.array(found.values_list("product", flat=True), np.int64)
        products = Product.objects.filter(pk__in=set(product_ids.tolist()))
        self.products = {each.pk: each for each in products.select_related("underlying")}
        self._held: dict[Pool, dict[int, np.ndarray]] = {}
        for pool, its in columns.items():
            of_each = product_ids[self._ids.searchsorted(its[0])]
            self._held[pool] = {pk: its[:, of_each == pk] for pk in np.unique(of_each).tolist()}
        self._risk = read() if columns else None

    @property
    def pools(self) -> list[Pool]:
        return list(self._held)

    @property
    def unpriced(self) -> list[str]:
        """Their value moves only by what exercise would pay."""
        if self._risk is None:
            return []
        is_priced = np.append(self._risk.is_priced, False)[self._risk.places(self._ids)]
        lacking = Instrument.objects.filter(pk__in=self._ids[~is_priced].tolist())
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
