"""Variation margin in USD. It is exact in the trading currency, and rounds only here."""

from decimal import Decimal
from fractions import Fraction

from contracts.models import Product
from core.money import nearest

CROSS_RATE_PLACES = 4


def cents_per_tick(product: Product, usd_rate: Decimal) -> Decimal:
    return product.tick_value * usd_rate * 100


def cross_rate(*, inr_per_unit: Decimal, inr_per_usd: Decimal) -> Decimal:
    """USD for one unit of a currency, from the two RBI rates."""
    exact = Fraction(inr_per_unit) / Fraction(inr_per_usd)
    return Decimal(nearest(exact * 10**CROSS_RATE_PLACES)).scaleb(-CROSS_RATE_PLACES)
