import pytest

from tests.matching.engine.exchange import Exchange


@pytest.mark.parametrize(
    ("static", "terms", "highest"),
    [
        (0, {}, "1785.10"),  # 5% of 1,700.10 is 85.005.
        (50, {}, "1750.10"),
        (90, {}, "1785.10"),
        (0, {"step_ticks": 20}, "1784.10"),
    ],
)
def test_the_narrower_static_band_holds(static, terms, highest):
    exchange = Exchange("1700.10", dynamic=0, static=static)
    exchange.apply(exchange.terms._replace(static_band_bps=500, **terms))
    assert exchange.buy(1, highest)
    assert not exchange.buy(1, exchange.quoted(exchange.ticks(highest) + 1))
