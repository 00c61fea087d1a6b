"""An account's greeks in a product, and its profit as the future's price moves."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from contracts.models import Instrument, Product
from core.money import from_cents
from margin.options.arrays import SeriesRisk, greeks_of, only, to_whole, worth_ticks
from margin.options.parts import SeriesHeld, as_delta
from margin.parts import ProductParts
from margin.scenarios import EXTREME_MOVE

_STEPS_EACH_WAY = 20
# The chart reaches as far as the extreme scenarios, and at least this share of the price.
_LEAST_REACH = 0.02


class Greeks(NamedTuple):
    """Of all the lots. Delta is in futures, and gamma is its change as the price rises by 1.

    Vega, for a point of volatility, and theta, for a day, are in the trading currency.
    """

    delta: Decimal
    gamma: Decimal
    vega: Decimal
    theta: Decimal


class SeriesGreeks(NamedTuple):
    held: SeriesHeld
    greeks: Greeks


class Point(NamedTuple):
    """The gain from the value now, were `Profile.future` at this price."""

    price: Decimal
    today: Decimal
    at_expiry: Decimal


@dataclass(frozen=True)
class Profile:
    """Every month moves as far as `future`, which is under the options that expire first."""

    product: Product
    future: Instrument
    price: Decimal
    expiry: date
    future_lots: int
    series: list[SeriesGreeks]
    points: list[Point]
    unpriced: list[Instrument]

    @property
    def total(self) -> Greeks:
        columns = zip(*(each.greeks for each in self.series), strict=True)
        delta, *rest = (sum(column, Decimal(0)) for column in columns)
        return Greeks(delta + self.future_lots, *rest)


def profiles_of(products: list[ProductParts]) -> list[Profile]:
    """For each product in which an option is held that can be priced."""
    return [
        _profile(each, each.options.risk, each.options.series)
        for each in products
        if each.options and any(held.losses for held in each.options.series)
    ]


def _profile(parts: ProductParts, risk: SeriesRisk, all_held: list[SeriesHeld]) -> Profile:
    product, held = parts.product, [each for each in all_held if each.losses]
    places = risk.places([each.instrument.pk for each in held])
    series, market = only(risk.series, places), only(risk.market, places)
    lots = np.array([each.lots for each in held], float)
    cents = lots * series.cents_per_tick

    a_lot = greeks_of(series, market)
    gammas = (Decimal(f"{each:z.4f}") for each in lots * a_lot.gamma / float(product.tick))
    deltas = (as_delta(h.lots * d) for h, d in zip(held, risk.deltas[places].tolist(), strict=True))
    greeks = map(
        Greeks, deltas, gammas, _amounts(cents * a_lot.vega), _amounts(cents * a_lot.theta)
    )

    now = int(market.future_ticks[0])
    scanned = EXTREME_MOVE * float(parts.parameters.rate / product.tick_value)
    reach = max(scanned, _LEAST_REACH * abs(now), _STEPS_EACH_WAY)
    # The line at expiry bends at each strike.
    strikes = series.strike_ticks - market.future_ticks
    evenly = np.linspace(-reach, reach, 2 * _STEPS_EACH_WAY + 1)
    moves = np.unique(to_whole(np.concatenate([evenly, strikes[abs(strikes) < reach]])))
    moved = market._replace(future_ticks=market.future_ticks + moves[:, np.newaxis])
    of_futures = moves * float(parts.net_lots * product.tick_value * 100)
    worth = worth_ticks(series, market)
    today, at_expiry = (
        _amounts((worth_ticks(series, moved, days_on=days) - worth) @ cents + of_futures)
        for days in (0, int(series.days[0]))
    )
    prices = (product.price(now + move) for move in moves.tolist())
    first = held[0].instrument
    assert first.underlying
    return Profile(
        product,
        first.underlying,
        product.price(now),
        first.last_trading_day,
        parts.net_lots,
        list(map(SeriesGreeks, held, greeks)),
        list(map(Point, prices, today, at_expiry)),
        unpriced=[each.instrument for each in all_held if not each.losses],
    )


def _amounts(cents: np.ndarray) -> list[Decimal]:
    return [from_cents(round(each)) for each in cents.tolist()]
