import pytest

from matching.engine import commands
from tests.matching.engine.exchange import FAR, NEAR, SPREAD, Exchange


@pytest.mark.parametrize(
    ("tick", "dynamic", "last", "static", "reference", "static_band", "band"),
    [
        ("0.01", "1.50", "105.11", "3", "104.95", ("101.95", "107.95"), ("103.61", "106.61")),
        ("0.01", "1.50", "183.90", "3", "181.90", ("178.90", "184.90"), ("182.40", "184.90")),
        ("0.10", "20", "1665.60", "50", "1660.10", ("1610.10", "1710.10"), ("1645.60", "1685.60")),
    ],
    ids=["Australian dollar", "rupee", "gold"],
)
def test_the_notices_band_table(tick, dynamic, last, static, reference, static_band, band):
    assert Exchange(reference, tick=tick, dynamic=0, static=static).band() == static_band
    market = Exchange(reference, tick=tick, dynamic=dynamic, static=static)
    # The rupee's last price is more than one dynamic band from its reference.
    market.trade_at(market.quoted((market.ticks(reference) + market.ticks(last)) // 2))
    market.trade_at(last)
    assert market.band() == band


# The near leg's band is 1680 to 1720 and the far leg's 1682 to 1722.
AL, AU, BL, BU = 1680, 1720, 1682, 1722
AB, AA, BB, BA = 1697, 1701, 1693, 1709
CONTRACTION_TABLE = {
    ("bid ask", "bid ask"): (AU - BL, AL - BU),
    ("bid ask", "bid"): (AU - BL, AB - BU),
    ("bid ask", "ask"): (AA - BL, AL - BU),
    ("bid ask", ""): (AA - BL, AB - BU),
    ("bid", "bid ask"): (AU - BB, AL - BU),
    ("bid", "bid"): (AU - BB, AB - BU),
    ("bid", "ask"): (AU - BL, AL - BU),
    ("bid", ""): (AU - BL, AB - BU),
    ("ask", "bid ask"): (AU - BL, AL - BA),
    ("ask", "bid"): (AU - BL, AL - BU),
    ("ask", "ask"): (AA - BL, AL - BA),
    ("ask", ""): (AA - BL, AL - BU),
    ("", "bid ask"): (AU - BB, AL - BA),
    ("", "bid"): (AU - BB, AL - BU),
    ("", "ask"): (AU - BL, AL - BA),
    ("", ""): (AU - BL, AL - BU),
}


@pytest.mark.parametrize(("near_has", "far_has"), CONTRACTION_TABLE)
def test_the_notices_contraction_table(gold, near_has, far_has):
    for book, has, bid, ask in (NEAR, near_has, AB, AA), (FAR, far_has, BB, BA):
        for worse_by in (2, 0):
            if "bid" in has:
                gold.buy(1, bid - worse_by, book)
            if "ask" in has:
                gold.sell(1, ask + worse_by, book)
    upper, lower = CONTRACTION_TABLE[near_has, far_has]
    assert gold.band(SPREAD) == (f"{lower}.00", f"{upper}.00")
    assert gold.sell(1, upper, SPREAD)
    assert gold.buy(1, lower, SPREAD)
    assert not gold.sell(1, f"{upper}.10", SPREAD)
    assert not gold.buy(1, f"{lower}.10", SPREAD)


def test_a_band_includes_its_ends(gold):
    assert gold.buy(1, 1680)
    assert gold.sell(1, 1720)
    for price in ("1679.90", "1720.10"):
        gold.buy(1, price)
        assert gold.rejection == "outside_band"


def test_a_trade_moves_the_band_and_cancels_what_it_leaves_outside(gold):
    left_out = gold.buy(4, "1689.90", validity="gtc")
    kept = gold.buy(1, 1690)
    gold.trade_at(1710)
    assert gold.cancels == [(left_out, 4, "outside_band")]
    assert gold.working() == {kept: 1}


def test_a_spread_order_goes_when_a_legs_new_order_contracts_its_band(gold):
    spread = gold.buy(1, 30, SPREAD)
    gold.buy(1, 1700, FAR)  # Together they would imply a near bid of 1730.
    assert gold.cancels == [(spread, 1, "outside_band")]


def test_staff_widen_a_band_for_the_day(gold):
    gold.do(commands.WidenBand, NEAR, 100, 350)
    assert gold.band() == ("1645.00", "1755.00")
    assert gold.buy(1, 1755)
    gold.start_day("2013-03-15", 1700)
    assert gold.band() == ("1680.00", "1720.00")


def test_the_nearest_month_stands_in_for_a_missing_reference():
    assert Exchange(near=1650, far=None).band(FAR) == ("1630.00", "1670.00")


def test_orders_are_refused_until_some_month_has_a_reference():
    market = Exchange(None, None)
    market.buy(1, 1700)
    assert market.rejection == "no_reference_price"
    market.do(commands.SetReference, FAR, 17000)
    assert market.buy(1, 1700)


def test_carried_orders_meet_the_band_only_when_the_market_opens(gold):
    kept, left_out = (gold.buy(1, price, FAR, validity="gtc") for price in (1700, 1690))
    gold.start_day("2013-03-15")
    gold.do(commands.SetReference, NEAR, 16000)  # It stands in for the far month for a moment.
    gold.do(commands.SetReference, FAR, 17150)
    gold.do(commands.SetState, "open")
    assert gold.cancels == [(left_out, 1, "outside_band")]
    assert gold.working() == {kept: 1}
