"""The rule for options, one lot at a time in plain Python. It shares nothing with the product."""

from collections import Counter
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from math import exp, log, sqrt
from statistics import NormalDist
from typing import NamedTuple

normal = NormalDist().cdf
# A move in rates, one in volatility scans, and the share that counts.
SCENARIOS = [
    *((Fraction(n, 3), way, 1) for n in (0, 1, -1, 2, -2, 3, -3) for way in (1, -1)),
    *((Fraction(n), 0, Fraction(35, 100)) for n in (2, -2)),
]


def rounded(value, places="0.01"):
    if isinstance(value, Fraction):
        value = Decimal(value.numerator) / value.denominator
    return Decimal(value).quantize(Decimal(places), ROUND_HALF_UP)


class Option(NamedTuple):
    """In DINR's quote, where 1.00 is 200 USD on a lot."""

    month: str
    strike: float
    is_call: bool
    future: float
    volatility: float
    days: int
    interest: float = 0

    def worth(self, move=0, points=0, days_on=0):
        future, years = self.future + move, max(self.days - days_on, 0) / 365
        sign, spread = 1 if self.is_call else -1, (self.volatility + points) / 100 * sqrt(years)
        discount = exp(-self.interest / 100 * years)
        if spread <= 0 or future <= 0:
            return discount * max(sign * (future - self.strike), 0)
        d1 = log(future / self.strike) / spread + spread / 2
        gets, pays = future * normal(sign * d1), self.strike * normal(sign * (d1 - spread))
        return discount * sign * (gets - pays)

    @property
    def price(self):
        return max(rounded(self.worth()), Decimal("0.01"))

    @property
    def delta(self):
        return rounded((self.worth(1e-5) - self.worth(-1e-5)) / 2e-5, "0.0001")

    def losses(self, rate, scan=3):
        return [
            rounded(
                (float(self.price) - self.worth(move * rate / 200, way * scan, 1)) * 200 * cover
            )
            for move, way, cover in SCENARIOS
        ]


def losses_of(options, futures, rate, scan=3):
    """`options` gives the lots of each `Option`, and `futures` those of each month."""
    losses = [rounded(-sum(futures.values()) * rate * m * cover) for m, _, cover in SCENARIOS]
    for option, lots in options.items():
        losses = [a + lots * b for a, b in zip(losses, option.losses(rate, scan), strict=True)]
    return losses


def margin_of(options, futures, rate, *, scan=3, minimum=20, benefit=100, extra=0, credit=0):
    deltas = Counter(futures)
    for option, lots in options.items():
        deltas[option.month] += lots * option.delta
    long, short = (sum(max(way * each, 0) for each in deltas.values()) for way in (1, -1))
    risk = max(0, *losses_of(options, futures, rate, scan)) + extra * (long + short) - credit
    risk += min(long, short) * 2 * rate * (100 - Decimal(benefit)) / 100
    least = minimum * sum(-lots for lots in options.values() if lots < 0)
    value = sum(lots * option.price * 200 for option, lots in options.items())
    return rounded(max(0, max(risk, least) - value))
