import pytest

from matching.engine import commands, events
from tests.matching.engine.exchange import FAR, NEAR, NEAR_EXPIRY, SPREAD, TODAY, TOMORROW


@pytest.mark.parametrize("state", ["pre_open", "halted", "closed"])
def test_only_cancels_pass_while_the_market_is_not_open(gold, state):
    order = gold.buy(2, 1700)
    gold.do(commands.SetState, state)
    gold.buy(1, 1700)
    assert gold.rejection == f"market_{state}"
    gold.amend(order, 1)
    assert gold.rejection == f"market_{state}"
    assert gold.depth()[0] == ([] if state == "pre_open" else [("1700.00", 2, 0)])
    gold.do(commands.Cancel, order)
    assert gold.cancels == [(order, 2, "requested")]


def test_a_timed_order_expires_before_the_command_that_would_meet_it(gold):
    order = gold.sell(1, 1700, validity="gtt", expires_at_us=50)
    gold.buy(1, 1690)
    assert gold.engine.next_expiry_us() == 50
    assert gold.apply(commands.Tick(49)) == []
    gold.apply(commands.NewOrder(50, "", "1001", "H", "U1001", NEAR, 1, 1, 17000))
    assert (gold.cancels, gold.trades) == ([(order, 1, "time_reached")], [])


def test_the_close_quotes_the_book_then_ends_the_days_orders(gold):
    day, stop = gold.buy(9, 1699, display_lots=2), gold.buy(1, trigger=1710)
    carried = gold.buy(1, 1699, validity="gtc")
    ending, lasting = (
        gold.sell(2, 1701, validity="gtd", expires_on=last) for last in (TODAY, TOMORROW)
    )
    gold.do(commands.Close)
    assert gold.of(events.ClosingQuote) == [(NEAR, 16990, 3, 17010, 4), (FAR, None, 0, None, 0)]
    assert gold.cancels == [
        (day, 9, "day_ended"),
        (stop, 1, "day_ended"),
        (ending, 2, "date_reached"),
    ]
    assert gold.working() == {carried: 1, lasting: 2}


def test_carried_orders_keep_their_place_and_the_settlement_becomes_the_reference(gold):
    carried = gold.buy(1, 1700, validity="gtc")
    gold.do(commands.Close)
    gold.do(commands.Settle, NEAR, 17050)
    gold.start_day(TOMORROW)
    assert gold.engine.state == "pre_open"
    gold.do(commands.SetState, "open")
    assert gold.band() == ("1685.00", "1725.00")
    gold.buy(1, 1700)
    gold.sell(1, 1700)
    assert gold.parties[0][0] == carried


def test_an_order_dated_for_a_weekend_does_not_reach_monday(gold):
    order = gold.buy(1, 1700, validity="gtd", expires_on="2013-03-16")
    gold.start_day("2013-03-18", 1700)
    assert gold.cancels == [(order, 1, "date_reached")]


def test_an_expiring_month_takes_its_orders_and_its_spreads_with_it(gold):
    near, far = gold.buy(1, 1700, validity="gtc"), gold.buy(1, 1700, FAR, validity="gtc")
    spread = gold.buy(1, -9, SPREAD, validity="gtc")
    gold.start_day(NEAR_EXPIRY, 1700, 1702)
    gold.do(commands.Close)
    assert gold.cancels == [(near, 1, "instrument_expired"), (spread, 1, "instrument_expired")]
    gold.start_day("2013-03-27", far=1702)
    assert (gold.engine.instruments(), gold.working()) == ([FAR], {far: 1})


def test_market_on_close_orders_cross_in_time_order_at_the_settlement_price(gold):
    first, second = (gold.buy(lots, order_type="moc") for lots in (3, 4))
    seller = gold.sell(5, order_type="moc")
    assert (gold.trades, gold.depth()) == ([], ([], []))
    gold.do(commands.Settle, NEAR, 17033)
    assert gold.rejection == "not_closed"
    gold.do(commands.Close)
    gold.do(commands.Settle, NEAR, 17033)
    assert gold.trades == [(NEAR, 3, "1703.30"), (NEAR, 2, "1703.30")]
    assert gold.parties == [(first, seller), (second, seller)]
    assert gold.cancels == [(second, 2, "not_crossed")]
    day = gold.engine.summary(NEAR)
    assert (day.volume_lots, day.last_ticks) == (5, None)


def test_after_the_close_only_staff_can_cancel_a_market_on_close_order(gold):
    order = gold.buy(3, order_type="moc")
    gold.do(commands.Close)
    gold.do(commands.Cancel, order)
    assert gold.rejection == "market_closed"
    assert gold.do(commands.CancelAll) == []
    gold.do(commands.Cancel, order, by_staff=True)
    assert gold.cancels == [(order, 3, "by_staff")]


def test_a_day_cannot_start_twice(gold):
    order = gold.buy(1, 1700)
    gold.start_day(TODAY)
    assert (gold.rejection, gold.working()) == ("day_not_later", {order: 1})
