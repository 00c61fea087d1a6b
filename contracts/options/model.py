"""Black-76, for European options on a future. Each argument is a number or a NumPy array.

Prices are in any one unit. Volatility and the rate are fractions a year, not percent. The model
knows no future at or below zero, so there, as at expiry, an option is worth what it would pay.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

DAYS_A_YEAR = 365
LEAST_VOLATILITY, MOST_VOLATILITY = 0.0001, 10.0
_HALVINGS = 50


class Greeks(NamedTuple):
    """Of one long option. Vega is for a point of volatility, and theta for a calendar day."""

    delta: np.ndarray
    gamma: np.ndarray
    vega: np.ndarray
    theta: np.ndarray


class _Terms:
    def __init__(self, *given: ArrayLike) -> None:
        columns = np.broadcast_arrays(*(np.asarray(each, float) for each in given))
        self.future, self.strike, is_call, self.volatility, days, self.rate = columns
        self.sign = np.where(is_call > 0, 1.0, -1.0)
        self.years = np.maximum(days, 0) / DAYS_A_YEAR
        self.discount = np.exp(-self.rate * self.years)
        self.is_open = (self.future > 0) & (self.volatility > 0) & (self.years > 0)
        self.spread = np.where(self.is_open, self.volatility * np.sqrt(self.years), 1.0)
        moneyness = np.log(np.where(self.is_open, self.future / self.strike, 1.0))
        self.d1 = moneyness / self.spread + self.spread / 2
        self.payoff = np.maximum(self.sign * (self.future - self.strike), 0)

    def value(self) -> np.ndarray:
        gets = self.future * _normal(self.sign * self.d1)
        pays = self.strike * _normal(self.sign * (self.d1 - self.spread))
        return self.discount * np.where(self.is_open, self.sign * (gets - pays), self.payoff)


def value(
    future: ArrayLike,
    strike: ArrayLike,
    is_call: ArrayLike,
    volatility: ArrayLike,
    days: ArrayLike,
    rate: ArrayLike = 0.0,
) -> np.ndarray:
    """`days` are the calendar days that are left."""
    return _Terms(future, strike, is_call, volatility, days, rate).value()


def greeks(
    future: ArrayLike,
    strike: ArrayLike,
    is_call: ArrayLike,
    volatility: ArrayLike,
    days: ArrayLike,
    rate: ArrayLike = 0.0,
) -> Greeks:
    t = _Terms(future, strike, is_call, volatility, days, rate)
    odds = np.where(t.is_open, _normal(t.sign * t.d1), t.payoff > 0)
    density = t.is_open * t.discount * np.exp(-(t.d1**2) / 2) / math.sqrt(2 * math.pi)
    price, years = np.where(t.is_open, t.future, 1.0), np.where(t.is_open, t.years, 1.0)
    decay = price * density * t.spread / (2 * years)
    return Greeks(
        delta=t.sign * t.discount * odds,
        gamma=density / (price * t.spread),
        vega=price * density * np.sqrt(years) / 100,
        theta=(t.years > 0) * (t.rate * t.value() - decay) / DAYS_A_YEAR,
    )


def implied_volatility(
    price: ArrayLike,
    future: ArrayLike,
    strike: ArrayLike,
    is_call: ArrayLike,
    days: ArrayLike,
    rate: ArrayLike = 0.0,
) -> np.ndarray:
    """NaN where no volatility gives the price, as for one that is no more than the payoff."""

    def worth(volatility: ArrayLike) -> np.ndarray:
        return value(future, strike, is_call, volatility, days, rate)

    price = np.asarray(price, float)
    is_reached = (worth(LEAST_VOLATILITY) < price) & (price < worth(MOST_VOLATILITY))
    low = np.full(is_reached.shape, LEAST_VOLATILITY)
    high = np.full(is_reached.shape, MOST_VOLATILITY)
    # Halving cannot fail, where Newton's method can: far from the money the slope is nil.
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_low = worth(middle) < price
        low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
    return np.where(is_reached, (low + high) / 2, np.nan)


def model_ticks(ticks: ArrayLike, step: ArrayLike = 1) -> np.ndarray:
    """A value in ticks as a price: the nearest whole step, and at least one."""
    steps = np.floor(np.asarray(ticks, float) / np.asarray(step) + 0.5).astype(np.int64)
    return np.maximum(steps, 1) * np.asarray(step, np.int64)


def _normal(x: np.ndarray) -> np.ndarray:
    """The standard normal distribution. NumPy has no error function of its own."""
    scaled = (np.ravel(x) / -math.sqrt(2)).tolist()
    return np.fromiter(map(math.erfc, scaled), float, len(scaled)).reshape(np.shape(x)) / 2
