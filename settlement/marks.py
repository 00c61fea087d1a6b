"""Variation margin and fees for many holdings at once, from one day's prices, rates and terms.

An option is marked to zero, so the same formula gives its premium.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

import numpy as np

from contracts.models import SettlementPrice
from contracts.terms import FEES, terms_on
from core.integers import column_of, nearest_ratio, sums_by, times
from margin.variation import cents_per_tick
from settlement.holdings import CARRIED, Parts, instruments_of

CASH_COLUMNS = ("variation_usd_cents", *(f"{fee}_fee_cents" for fee in FEES))


def cash_ticks(price: SettlementPrice) -> int:
    """What the lots of an instrument that is held are marked to."""
    assert price.price_ticks is not None  # The run waits for it.
    return price.instrument.cash_mark(price.price_ticks)


class Marks:
    def __init__(self, day: date, prices: Sequence[SettlementPrice]) -> None:
        ids = [price.instrument_id for price in prices]
        self._row_of = np.full(max(ids) + 2, -1)
        self._row_of[ids] = range(len(ids))
        self._prices = np.array([cash_ticks(price) for price in prices], np.int64)
        previous = [p.instrument.cash_mark(p.previous_ticks or 0) for p in prices]
        self._previous = np.array(previous, np.int64)
        self._is_option = np.array([price.instrument.is_option for price in prices])
        self._ties_to_even = np.array([price.ties_to_even for price in prices])
        # An opening day needs no rate, as its positions enter at the day's own price.
        self._tick = _CentsEach(
            [cents_per_tick(p.instrument.product, p.usd_rate or Decimal(0)) for p in prices]
        )
        terms = [terms_on(price.instrument.product, day) for price in prices]
        self._fees = [_CentsEach([each.fee(fee) * 100 for each in terms]) for fee in FEES]

    def settle(self, parts: Parts) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """Each holding's key, and its figures by the name of their column in `Position`."""
        rows = self._rows(parts.keys)
        paid = np.where(parts.price_ticks == CARRIED, self._previous[rows], parts.price_ticks)
        gained = times(parts.lots, self._prices[rows] - paid)
        keys, lots, ticks, fee_lots = sums_by(parts.keys, parts.lots, gained, parts.fee_lots)
        rows = self._rows(keys)
        cash = [
            self._tick.times(ticks, rows, ties_to_even=self._ties_to_even[rows]),
            *(fee.times(fee_lots, rows, ties_to_even=False) for fee in self._fees),
        ]
        figures = {"lots": lots, "variation_ticks": ticks}
        return keys, figures | dict(zip(CASH_COLUMNS, cash, strict=True))

    def premiums(self, keys: np.ndarray, cents: np.ndarray) -> np.ndarray:
        """Of the cents that `settle` gave these holdings, those that are premium."""
        return np.where(self._is_option[self._rows(keys)], cents, 0)

    def _rows(self, keys: np.ndarray) -> np.ndarray:
        rows = self._row_of.take(instruments_of(keys), mode="clip")
        if (rows < 0).any():
            raise AssertionError("an instrument is held but has no price")
        return rows


class _CentsEach:
    """An exact number of cents for each instrument, which need not be whole."""

    def __init__(self, cents: list[Decimal]) -> None:
        fractions = [Fraction(amount) for amount in cents]
        self._numerators = column_of([fraction.numerator for fraction in fractions])
        self._denominators = column_of([fraction.denominator for fraction in fractions])

    def times(
        self, counts: np.ndarray, rows: np.ndarray, *, ties_to_even: np.ndarray | bool
    ) -> np.ndarray:
        numerators = times(counts, self._numerators[rows])
        if (self._denominators == 1).all():
            return numerators
        return nearest_ratio(numerators, self._denominators[rows], ties_to_even=ties_to_even)
