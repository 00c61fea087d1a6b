"""Risk arrays that follow their futures' marks. They are worked out only when needed."""

from datetime import date
from functools import cached_property

import numpy as np

from margin.initial import Margins
from margin.live.owners import Owners, member_and_category
from margin.options.sources import Chains, open_series
from margin.parameters import Parameters


class OptionMarks:
    """Make another when the parameters, the listings or a volatility change."""

    def __init__(self, parameters: Parameters, settled: date | None, today: date) -> None:
        self._parameters, self._settled, self._today = parameters, settled, today
        futures = open_series(parameters.day, settled).order_by().values_list("underlying")
        self._future_ids = [pk for (pk,) in futures.distinct()]
        self._prices: dict[int, int] | None = None
        self._at_prices = parameters

    @cached_property
    def chains(self) -> Chains:
        return Chains(self._parameters, self._settled, self._today)

    def needed_for(self, held_series: np.ndarray) -> list[int]:
        """Whose marks: every future with options, and held series that have no volatility."""
        if not len(held_series):
            return self._future_ids
        lacking = np.intersect1d(held_series, self.chains.lacking_volatility).astype(np.int64)
        return [*self._future_ids, *lacking.tolist()]

    def parameters_at(self, prices: dict[int, int], *, is_held: bool) -> Parameters:
        """The same object for as long as the prices are the same."""
        if prices != self._prices:
            self._prices = prices
            self._at_prices = self._parameters.with_options(lambda _: self.chains.at(prices))
        if is_held:
            _ = self._at_prices.options  # While the caller still reads as of one instant.
        return self._at_prices


def unpriced_months(margins: Margins, owners: Owners) -> list[tuple[int, int]]:
    """Each trading member with each future on which it holds options that cannot be priced."""
    found = set()
    for sums in margins.options.values():
        risk, held = margins.parameters.options, sums.options
        if risk.is_priced.all():
            continue
        places = risk.places(held.instruments)
        bare = (places >= 0) & ~risk.is_priced[places]
        groups = owners.groups_of(margins.accounts[held.columns[bare]])
        for key in np.unique((groups << 32) + risk.series.future_ids[places[bare]]).tolist():
            found.add((member_and_category(key >> 32)[0], key & 0xFFFFFFFF))
    return sorted(found)
