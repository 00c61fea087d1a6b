"""Exact arithmetic for prices and money. No float passes through here."""

from decimal import Decimal
from fractions import Fraction
from math import floor

USD = "USD"


def nearest(value: Fraction) -> int:
    """The nearest whole number, a tie going away from zero."""
    size = floor(abs(value) + Fraction(1, 2))
    return size if value >= 0 else -size


def from_cents(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def exactly(amount: Fraction) -> Decimal:
    """An amount whose decimals end, with two places or as many more as it needs."""
    return trimmed(Decimal(amount.numerator) / amount.denominator, least_places=2)


def places(value: Decimal) -> int:
    """How many decimal places it takes to write the value exactly."""
    return len(f"{value:f}".partition(".")[2].rstrip("0"))


def trimmed(value: Decimal, *, least_places: int = 0) -> Decimal:
    """The same value without the trailing zeros that a database column pads it with."""
    return value.quantize(Decimal(1).scaleb(-max(places(value), least_places))) + 0
