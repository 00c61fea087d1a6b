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


def rounded_cents_sql(exact_cents: str, ties_to_even: str) -> str:
    """SQL that rounds a numeric amount of cents. PostgreSQL's own `round` sends a tie outwards."""
    return f"""CASE WHEN {ties_to_even} AND abs({exact_cents} %% 1) = 0.5
                    THEN 2 * round({exact_cents} * 0.5)
                    ELSE round({exact_cents}) END::bigint"""
