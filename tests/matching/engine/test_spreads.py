import pytest

from matching.engine import commands, events
from tests.matching.engine.exchange import BUY, FAR, NEAR, SELL, SPREAD, Exchange


def test_the_notices_implied_spread_bid():
    market = Exchange(1752, 1754)
    near, far = market.buy(10, 1752), market.sell(100, 1754, FAR)
    assert market.depth(SPREAD) == ([("-2.00", 10, 10)], [])
    spread = market.sell(10, -2, SPREAD)
    assert market.trades == [(NEAR, 10, "1752.00"), (FAR, 10, "1754.00")]
    assert market.parties == [(near, spread), (spread, far)]
    assert market.working() == {far: 90}


def test_the_notices_implied_spread_offer():
    market = Exchange(1752, 1754)
    near, far = market.sell(10, "1752.20"), market.buy(100, "1752.80", FAR)
    assert market.depth(SPREAD) == ([], [("-0.60", 10, 10)])
    spread = market.buy(10, "-0.60", SPREAD)
    assert market.trades == [(NEAR, 10, "1752.20"), (FAR, 10, "1752.80")]
    assert market.parties == [(spread, near), (far, spread)]


def test_the_notices_implied_far_bid():
    market = Exchange(1652, 1653)
    near, spread = market.buy(10, 1652), market.sell(100, -1, SPREAD)
    assert market.depth(FAR) == ([("1653.00", 10, 10)], [])
    far = market.sell(10, 1653, FAR)
    assert market.trades == [(NEAR, 10, "1652.00"), (FAR, 10, "1653.00")]
    assert market.parties == [(near, spread), (spread, far)]
    assert market.working() == {spread: 90}


@pytest.mark.parametrize(
    ("side", "book", "price", "legs"),
    [(SELL, NEAR, "197.48", ("197.48", "197.58")), (BUY, FAR, "197.60", ("197.50", "197.60"))],
)
def test_the_notices_spread_bid_that_implies_orders_in_both_months(side, book, price, legs):
    market = Exchange("197.50", "197.60", tick="0.01", dynamic="1.50", static=3)
    market.sell(50, "197.50")
    market.buy(100, "197.58", FAR)
    spread = market.buy(10, "-0.10", SPREAD)
    assert market.depth(NEAR) == ([("197.48", 10, 10)], [("197.50", 50, 0)])
    assert market.depth(FAR) == ([("197.58", 100, 0)], [("197.60", 10, 10)])
    market.order(side, 10, price, book)
    assert market.trades == [(NEAR, 10, legs[0]), (FAR, 10, legs[1])]
    assert spread not in market.working()
    assert (market.depth(NEAR)[0], market.depth(FAR)[1]) == ([], [])


def test_an_implied_order_queues_at_the_time_of_the_later_of_its_two(gold):
    spread = gold.buy(1, -2, SPREAD)
    earlier = gold.buy(1, 1700)
    gold.buy(1, 1702, FAR)
    later = gold.buy(1, 1700)
    assert gold.depth()[0] == [("1700.00", 3, 1)]
    gold.sell(3, 1700)
    assert [t.buy.order_id for t in gold.of(events.Trade) if t.instrument == NEAR] == [
        earlier,
        spread,
        later,
    ]


def test_hidden_lots_imply_nothing_but_count_for_fill_or_kill(gold):
    gold.buy(9, 1700, display_lots=2)
    gold.sell(9, 1702, FAR)
    assert gold.depth(SPREAD)[0] == [("-2.00", 2, 2)]
    gold.sell(9, -2, SPREAD, validity="fok")
    assert gold.working() == {}
    assert sum(lots for _, lots, _ in gold.trades) == 18


def test_an_implied_price_outside_the_band_is_neither_shown_nor_traded(gold):
    gold.buy(1, 1690, FAR)
    gold.buy(1, -11, SPREAD)
    assert gold.depth() == ([], [])
    order = gold.sell(1)
    assert gold.cancels == [(order, 1, "no_liquidity")]


def test_a_halted_leg_stops_the_spread_and_its_implied_orders(gold):
    gold.buy(1, 1702, FAR)
    gold.buy(1, -2, SPREAD)
    gold.do(commands.SetState, "halted", instrument=FAR)
    gold.buy(1, -2, SPREAD)
    assert gold.rejection == "market_halted"
    gold.sell(1, 1699)
    assert gold.trades == []
    gold.do(commands.SetState, "open", instrument=FAR)
    assert gold.trades == [(NEAR, 1, "1699.00"), (FAR, 1, "1702.00")]


@pytest.mark.parametrize(
    ("last", "resting", "spread", "legs"),
    [
        (None, None, -3, ("1700.00", "1703.00")),
        (1705, None, -3, ("1705.00", "1708.00")),
        (1705, (BUY, 1707), -3, ("1707.00", "1710.00")),
        (1705, (SELL, 1704), 0, ("1704.00", "1704.00")),
        (None, None, -30, ("1692.00", "1722.00")),
        (None, None, 25, ("1707.00", "1682.00")),
    ],
)
def test_legs_of_spread_against_spread(gold, last, resting, spread, legs):
    if last:
        gold.trade_at(last)
    if resting:
        gold.order(resting[0], 1, resting[1])
    seller, buyer = gold.sell(2, spread, SPREAD), gold.buy(2, spread, SPREAD)
    assert gold.trades == [(NEAR, 2, legs[0]), (FAR, 2, legs[1])]
    assert gold.parties == [(buyer, seller), (seller, buyer)]


def test_legs_of_spread_against_spread_add_volume_but_form_no_price(gold):
    stop = gold.buy(1, trigger=1700)
    gold.trade_at(-2, SPREAD)
    assert [trade.kind for trade in gold.of(events.Trade)] == ["spread_leg"] * 2
    near, spread = gold.engine.summary(NEAR), gold.engine.summary(SPREAD)
    assert (near.volume_lots, near.last_ticks, near.average_ticks) == (1, None, None)
    assert (spread.volume_lots, spread.last_ticks) == (1, -20)
    assert gold.working() == {stop: 1}


def test_an_implied_trade_fires_a_stop_in_the_other_leg(gold):
    gold.buy(1, 1700)
    gold.sell(2, 1702, FAR)
    stop = gold.buy(1, book=FAR, trigger=1702)
    gold.sell(1, -2, SPREAD)
    assert gold.parties[-1][0] == stop
    assert gold.working() == {}


@pytest.mark.parametrize(("spread", "far"), [(5, "624.90"), (-5, "614.90"), (0, "619.90")])
def test_the_2006_notices_prices(spread, far):
    market = Exchange("619.90", 625, flat=30)
    market.trade_at(622)  # The near leg still takes the previous settlement.
    seller, buyer = market.sell(10, spread, SPREAD), market.buy(10, spread, SPREAD)
    assert market.trades == [(NEAR, 10, "619.90"), (FAR, 10, far)]
    assert market.parties == [(seller, buyer), (buyer, seller)]


@pytest.mark.parametrize(
    ("tick", "flat", "held", "spread", "near", "far"),
    [("0.10", 30, 10, 6, "650.10", "656.10"), ("0.50", 75, -20, 15, "1250.50", "1265.50")],
    ids=["gold", "silver"],
)
def test_the_2006_notices_roll_overs(tick, flat, held, spread, near, far):
    market = Exchange(near, near, tick=tick, flat=flat)
    market.do(commands.SetPosition, "1003", "XYZ", NEAR, held)
    side, lots = (BUY if held > 0 else SELL), abs(held)
    market.order(-side, lots, spread, SPREAD)
    market.order(side, lots, spread, SPREAD, member="1003", account="XYZ")
    assert market.trades == [(NEAR, lots, near), (FAR, lots, far)]
    assert [market.engine.position("1003", "XYZ", month) for month in (NEAR, FAR)] == [0, held]


def test_a_2006_spread_has_a_flat_band_no_implied_orders_and_no_overnight_ones():
    market = Exchange(flat=30)
    market.sell(1, 1700)
    market.buy(1, 1702, FAR)
    assert market.band(SPREAD) == ("-30.00", "30.00")
    assert market.depth(SPREAD) == ([], [])
    market.buy(1, 0, SPREAD, validity="gtc")
    assert market.rejection == "invalid_validity"


def test_a_change_of_convention_cancels_spread_orders(gold):
    spread, outright = gold.buy(1, -2, SPREAD), gold.buy(1, 1700)
    gold.apply(gold.terms._replace(convention="buys_far", flat_spread_band_ticks=300))
    assert gold.cancels == [(spread, 1, "convention_changed")]
    assert gold.working() == {outright: 1}
