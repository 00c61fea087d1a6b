"""The rupee's March 2026 month for the `market` fixture, and its options."""

from math import log, sqrt
from statistics import NormalDist

from tests.matching.fixtures import DAY
from tests.options import series, volatility

FUTURE = "DINR-20260325"
CALL, PUT = series("117.65", "C", FUTURE), series("117.65", "P", FUTURE)
DAYS_LEFT = 23


def list_options(house, percent="8"):
    house.load("base-prices", f"{FUTURE},117.65")
    if percent:
        volatility(house, DAY, percent, FUTURE)


def call_price(future, strike=117.65, percent=8, days=DAYS_LEFT):
    """Black's formula, apart from the product's."""
    spread, normal = percent / 100 * sqrt(days / 365), NormalDist().cdf
    d1 = log(future / strike) / spread + spread / 2
    return future * normal(d1) - strike * normal(d1 - spread)
