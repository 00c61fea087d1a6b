"""The sums that margin takes from options and their future, for the accounts that hold options."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.integers import nearest_ratio, numbered, weighted_sum
from margin.options.arrays import DELTA_PARTS, SeriesRisk
from margin.scenarios import SCENARIOS

_ROOM = 2**62


class Held(NamedTuple):
    """Lots of one product. `columns` are the places of their accounts."""

    columns: np.ndarray
    instruments: np.ndarray
    lots: np.ndarray


@dataclass(frozen=True)
class OptionSums:
    """Each sum has a place for each of `columns`. Amounts are cents of the trading currency."""

    columns: np.ndarray
    options: Held
    losses: np.ndarray  # A row for each scenario, with the futures' loss in it.
    # Over the months whose futures and options are net long, and net short. In `DELTA_PARTS`.
    long_delta: np.ndarray
    short_delta: np.ndarray
    short_lots: np.ndarray
    value: np.ndarray
    # Short lots of series that cannot be priced. They are in none of the sums above.
    unpriced_lots: np.ndarray
    unpriced_value: np.ndarray

    @cached_property
    def scan_risk(self) -> np.ndarray:
        return np.maximum(self.losses.max(axis=0), 0)

    @property
    def whole_delta(self) -> np.ndarray:
        """The net delta in whole lots, toward zero."""
        net = self.long_delta - self.short_delta
        return np.sign(net) * (abs(net) // DELTA_PARTS)


def option_sums(risk: SeriesRisk, rate: Fraction, options: Held, futures: Held) -> OptionSums:
    """`rate` is the future's, in cents. `futures` may have accounts that hold no option."""
    columns, holders = numbered(options.columns)
    size = len(columns)
    holder_of = np.full(max(columns[-1], futures.columns.max(initial=0)) + 1, -1)
    holder_of[columns] = np.arange(size)
    is_holder = holder_of[futures.columns] >= 0
    futures = Held(*(column[is_holder] for column in futures))
    kind = _kind(risk, options.lots, futures.lots)
    lots: np.ndarray = options.lots.astype(kind, copy=False)
    places = risk.places(options.instruments)

    def summed(where: np.ndarray, amounts: np.ndarray, length: int = size) -> np.ndarray:
        sums: np.ndarray = np.zeros(length, kind)
        np.add.at(sums, where, amounts)
        return sums

    # The extra place is that of a series which `risk` does not have.
    values, is_priced = np.append(risk.values, 0), np.append(risk.is_priced, False)[places]
    bare = np.flatnonzero(~is_priced & (options.lots < 0))
    unpriced = (summed(holders[bare], -lots[bare] * each) for each in (1, values[places[bare]]))
    unpriced_lots, unpriced_value = unpriced
    if not is_priced.all():
        holders, places, lots = holders[is_priced], places[is_priced], lots[is_priced]

    month_ids = np.concatenate([risk.series.future_ids[places], futures.instruments])
    months, cells = numbered(month_ids)
    future_holders = holder_of[futures.columns]
    future_lots: np.ndarray = futures.lots.astype(kind)
    cells = cells * size + np.concatenate([holders, future_holders])
    deltas = np.concatenate([lots * risk.deltas[places], future_lots * DELTA_PARTS])
    by_month = summed(cells, deltas, len(months) * size).reshape(-1, size)

    net = summed(future_holders, future_lots)
    of_futures = {loss: _cents(net, rate * loss) for loss in {abs(s.loss) for s in SCENARIOS}}
    losses = [
        summed(holders, lots * array.take(places))
        + of_futures[abs(scenario.loss)] * (-1 if scenario.loss < 0 else 1)
        for scenario, array in zip(SCENARIOS, risk.losses, strict=True)
    ]
    return OptionSums(
        columns,
        options,
        np.array(losses),
        long_delta=np.maximum(by_month, 0).sum(axis=0),
        short_delta=-np.minimum(by_month, 0).sum(axis=0),
        short_lots=summed(holders, np.maximum(-lots, 0)),
        value=summed(holders, lots * values[places]),
        unpriced_lots=unpriced_lots,
        unpriced_value=unpriced_value,
    )


def _cents(lots: np.ndarray, each: Fraction) -> np.ndarray:
    scaled = weighted_sum(len(lots), [(each.numerator, lots)])
    if each.denominator == 1:
        return scaled
    return nearest_ratio(scaled, each.denominator, ties_to_even=False)


def _kind(risk: SeriesRisk, *lots: np.ndarray) -> type:
    """Python's own integers, if a sum could pass what eight bytes hold."""
    largest = max(DELTA_PARTS, *(abs(each).max(initial=0) for each in (risk.losses, risk.values)))
    gross = sum(float(abs(each).sum(dtype=float)) for each in lots)
    return np.int64 if gross * float(largest) < _ROOM else object
