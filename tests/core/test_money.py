from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis.strategies import decimals

from core.money import nearest, trimmed


@settings(database=None, deadline=None, derandomize=True)
@given(decimals(-(10**20), 10**20, places=1))
@example(Decimal("-2.5"))
@example(Decimal("2.5"))
def test_nearest_sends_a_tie_away_from_zero(value):
    assert nearest(Fraction(value)) == value.to_integral_value(ROUND_HALF_UP)


@pytest.mark.parametrize(
    ("stored", "least_places", "shown"),
    [("1.2936000000", 0, "1.2936"), ("100.000", 0, "100"), ("3.2000", 2, "3.20"), ("-0.0", 0, "0")],
)
def test_trimming_drops_only_padding(stored, least_places, shown):
    assert str(trimmed(Decimal(stored), least_places=least_places)) == shown
