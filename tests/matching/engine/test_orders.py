import pytest

from matching.engine import commands, events
from tests.matching.engine.exchange import FAR, NEAR, SPREAD, TODAY, Exchange


def test_price_then_time_at_the_resting_price(gold):
    dear, first, second = gold.sell(5, 1702), gold.sell(2, 1701), gold.sell(2, 1701)
    buyer = gold.buy(6, 1705)
    assert gold.trades == [(NEAR, 2, "1701.00"), (NEAR, 2, "1701.00"), (NEAR, 2, "1702.00")]
    assert gold.parties == [(buyer, first), (buyer, second), (buyer, dear)]
    fills = [trade.buy for trade in gold.of(events.Trade)]
    assert [(fill.filled_lots, fill.open_lots, fill.status) for fill in fills] == [
        (2, 4, "partly_filled"),
        (4, 2, "partly_filled"),
        (6, 0, "filled"),
    ]
    assert fills[-1].filled_value_ticks == 4 * 17010 + 2 * 17020


def test_the_notices_market_to_limit_example(gold):
    gold.sell(2, 1705)
    gold.sell(5, 1706)
    gold.buy(10, order_type="mtl")
    assert gold.trades == [(NEAR, 2, "1705.00")]
    assert gold.depth() == ([("1705.00", 8, 0)], [("1706.00", 5, 0)])


@pytest.mark.parametrize("order_type", ["market", "mtl"])
def test_an_order_without_a_price_is_cancelled_by_an_empty_book(gold, order_type):
    order = gold.buy(3, order_type=order_type)
    assert gold.cancels == [(order, 3, "no_liquidity")]


@pytest.mark.parametrize(
    ("price", "validity", "reason"), [(None, "day", "no_liquidity"), (1702, "fak", "fill_and_kill")]
)
def test_what_cannot_trade_at_once_is_cancelled(gold, price, validity, reason):
    gold.sell(1, 1701)
    gold.sell(1, 1702)
    order = gold.buy(5, price, validity=validity)
    assert gold.trades == [(NEAR, 1, "1701.00"), (NEAR, 1, "1702.00")]
    assert gold.cancels == [(order, 3, reason)]


def test_fill_or_kill_never_fills_in_part(gold):
    gold.sell(6, 1701, display_lots=2)
    gold.sell(9, 1702)
    before = gold.engine.working_orders()
    order = gold.buy(7, 1701, validity="fok")
    assert (gold.trades, gold.cancels) == ([], [(order, 7, "fill_or_kill")])
    assert gold.engine.working_orders() == before
    gold.buy(6, 1701, validity="fok")
    assert gold.trades == [(NEAR, 2, "1701.00")] * 3


def test_an_iceberg_refills_at_the_back_and_never_leaves_the_book_crossed(gold):
    iceberg, plain = gold.sell(7, 1701, display_lots=3), gold.sell(1, 1701)
    assert gold.depth() == ([], [("1701.00", 4, 0)])
    gold.buy(10, 1703)
    assert [seller for _, seller in gold.parties] == [iceberg, plain, iceberg, iceberg]
    assert gold.depth() == ([("1703.00", 2, 0)], [])


def test_chained_stops_fire_within_the_command_oldest_first(gold):
    for price in (1701, 1702, 1703, 1704):
        gold.sell(1, price)
    chained, older, newer = (gold.buy(1, trigger=price) for price in (1702, 1701, 1700))
    first = gold.buy(1, 1701)
    assert [buyer for buyer, _ in gold.parties] == [first, older, chained, newer]


def test_a_stop_waits_for_a_trade_and_fires_at_entry_after_one(gold):
    waiting = gold.sell(1, 1690, trigger=1705)
    assert not gold.of(events.Triggered)
    gold.do(commands.Cancel, waiting)
    gold.trade_at(1700)
    gold.sell(1, 1690, trigger=1700)
    assert gold.depth() == ([], [("1690.00", 1, 0)])


def test_a_stop_meets_the_band_only_when_it_fires(gold):
    stop = gold.buy(2, 1730, trigger=1740)
    gold.amend(stop, trigger=1715)
    gold.trade_at(1715)  # The band that this trade brings would have let it in.
    assert gold.cancels == [(stop, 2, "outside_band")]


@pytest.mark.parametrize(
    ("changes", "keeps_place"),
    [
        ([(4, None)], True),
        ([(5, 1700)], True),
        ([(6, None)], False),
        ([(5, 1699), (5, 1700)], False),
    ],
)
def test_only_less_quantity_keeps_an_orders_place(gold, changes, keeps_place):
    amended, other = gold.buy(5, 1700), gold.buy(5, 1700)
    for change in changes:
        gold.amend(amended, *change)
    gold.sell(1, 1700)
    assert gold.parties[0][0] == (amended if keeps_place else other)


def test_an_amended_quantity_is_the_new_open_quantity(gold):
    order = gold.buy(10, 1700)
    gold.sell(4, 1700)
    (amended,) = gold.amend(order, 3)
    assert (amended.open_lots, amended.filled_lots) == (3, 4)


@pytest.mark.parametrize(("total", "left"), [(12, 8), (10, 6), (5, 1), (4, 0), (3, 0)])
def test_an_amended_total_counts_the_lots_that_have_filled(gold, total, left):
    order = gold.buy(10, 1700)
    gold.sell(4, 1700)
    gold.sell(20, 1701)
    gold.amend(order, price=1701, total=total)
    assert gold.engine.order(order) is None
    assert gold.depth() == ([], [("1701.00", 20 - left, 0)])


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"lots": 0}, "invalid_quantity"),
        ({"total": 0}, "invalid_quantity"),
        ({"lots": 1, "total": 1}, "invalid_quantity"),
        ({"lots": 201}, "max_order_size"),
        ({"total": 201}, "max_order_size"),
        ({"price": 1600}, "outside_band"),
        ({"trigger": 1700}, "trigger_not_allowed"),
    ],
)
def test_a_refused_amendment_leaves_the_order_as_it_was(gold, change, reason):
    order = gold.buy(5, 1700)
    before = gold.engine.snapshot()
    gold.amend(order, **change)
    assert (gold.rejection, gold.engine.snapshot()) == (reason, before)


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"side": 0}, "invalid_side"),
        ({"lots": 0}, "invalid_quantity"),
        ({"lots": -1}, "invalid_quantity"),
        ({"lots": 201}, "max_order_size"),
        ({"book": "other"}, "unknown_instrument"),
        ({"member": "1999"}, "unknown_member"),
        ({"order_type": "pegged"}, "invalid_type"),
        ({"order_type": "moc", "price": None, "book": SPREAD}, "invalid_type"),
        ({"order_type": "moc", "price": None, "validity": "gtc"}, "invalid_validity"),
        ({"order_type": "market"}, "price_not_allowed"),
        ({"order_type": "limit", "price": None}, "price_required"),
        ({"order_type": "stop"}, "trigger_required"),
        ({"order_type": "limit", "trigger": 1700}, "trigger_not_allowed"),
        ({"trigger": 10**12}, "invalid_price"),
        ({"validity": "week"}, "invalid_validity"),
        ({"validity": "gtd"}, "invalid_expiry"),
        ({"validity": "gtd", "expires_on": "2013-03-13"}, "invalid_expiry"),
        ({"validity": "gtt", "expires_at_us": 0}, "invalid_expiry"),
        ({"expires_on": TODAY}, "invalid_expiry"),
        ({"expires_at_us": 5}, "invalid_expiry"),
        ({"display_lots": 0}, "invalid_display"),
    ],
)
def test_bad_orders_are_rejected(gold, terms, reason):
    gold.buy(100, 1690)  # One good order excuses no later one.
    gold.order(**{"side": 1, "lots": 1, "price": 1700, "member": "1001"} | terms)
    assert gold.rejection == reason
    assert len(gold.working()) == 1


def test_a_bank_may_send_larger_orders(gold):
    assert gold.buy(200, 1700)
    assert gold.buy(500, 1700, member="1003")
    assert not gold.buy(501, 1700, member="1003")


def test_a_repeated_client_order_id_changes_nothing(gold):
    order = gold.buy(1, 1700, name="first")
    gold.sell(1, 1700, name="first")  # Another user's.
    assert gold.trades
    gold.buy(1, 1700, name="first")
    assert gold.events == [events.Duplicate(order)]
    assert gold.working() == {}


def test_prices_may_be_zero_or_negative():
    market = Exchange(1, 1, tick="0.01", dynamic=3, static=6)
    market.buy(1, 0)
    market.buy(2, "-1.25")
    market.sell(3, -2)
    assert market.trades == [(NEAR, 1, "0.00"), (NEAR, 2, "-1.25")]
    day = market.engine.summary(NEAR)
    assert (day.open_ticks, day.high_ticks, day.low_ticks, day.last_ticks) == (0, 0, -125, -125)
    assert (day.average_ticks, day.volume_lots) == (-83, 3)
    assert market.band() == ("-4.25", "1.75")


def test_a_member_can_choose_not_to_trade_with_its_own_account(gold):
    other_account = gold.sell(1, 1700, member="1004", account="C")
    own = gold.sell(1, 1701, member="1004")
    order = gold.buy(3, 1701, member="1004")
    assert gold.parties == [(order, other_account)]
    assert gold.cancels == [(order, 2, "self_trade")]
    assert gold.working() == {own: 1}


@pytest.mark.parametrize(
    ("filters", "cancelled"),
    [
        ({}, [1, 2, 3, 4]),
        ({"member": "1001"}, [1, 2, 3]),
        ({"member": "1001", "account": "C"}, [2]),
        ({"user": "other"}, [3]),
        ({"instrument": FAR}, [2, 4]),
    ],
)
def test_cancel_all(gold, filters, cancelled):
    gold.buy(1, 1700)
    gold.buy(1, 1700, FAR, account="C")
    gold.buy(1, trigger=1710, user="other")
    gold.sell(1, 1710, FAR)
    gold.do(commands.CancelAll, **filters)
    assert gold.cancels == [(order, 1, "cancel_all") for order in cancelled]
