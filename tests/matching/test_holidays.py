"""A holiday declared or called off while the worker runs. DAY is a Monday."""

from datetime import date, timedelta

import pytest

from contracts.days import current_day
from contracts.holidays import add_holiday, remove_holiday
from contracts.models import ClosingQuote
from core import clock
from core.audit_log import Stamp
from matching import market_data, sending
from tests.matching.fixtures import DAY, GOLD, refusal

TUESDAY, WEDNESDAY = DAY + timedelta(1), DAY + timedelta(2)


def declare(day):
    stamp = Stamp("staff", clock.now())
    notes = add_holiday(calendar="exchange", day=day, name="Mourning", stamp=stamp).notes
    sending.catch_up()
    return notes


def call_off(day):
    remove_holiday(calendar="exchange", day=day, stamp=Stamp("staff", clock.now()))
    sending.catch_up()


def state():
    return market_data.market_status().state


def settle_monday(market):
    market.set_time(f"{TUESDAY} 00:30")
    market.house.settle(str(DAY))
    sending.catch_up()


@pytest.mark.parametrize("called_off_at", ["06:05", "14:00"])
def test_one_that_is_called_off_leaves_the_day_and_its_orders(market, called_off_at):
    terms = {"validity": "gtd", "expires_on": TUESDAY}
    carried = market.place(market.broker, "buy", 2, "2400.00", **terms)
    settle_monday(market)
    market.set_time(f"{TUESDAY} 06:00")
    declare(TUESDAY)
    assert current_day() == WEDNESDAY
    market.set_time(f"{TUESDAY} {called_off_at}")
    assert state() == "pre_open"
    call_off(TUESDAY)
    market.set_time(f"{TUESDAY} 14:01")
    assert (current_day(), state()) == (TUESDAY, "open")
    market.place(market.dealer, "sell", 2, "2400.00")
    carried.refresh_from_db()
    assert carried.status == "filled"
    assert market.house.report("positions", str(TUESDAY), "quantity", member="1001") == ["2"]


def test_one_that_the_run_knew_of_is_called_off_and_one_that_has_passed_is_not(market):
    carried = market.place(market.broker, "buy", 1, "2400.00", validity="gtd", expires_on=WEDNESDAY)
    declare(TUESDAY)
    settle_monday(market)
    call_off(TUESDAY)
    market.set_time(f"{TUESDAY} 07:01")
    assert state() == "open"
    declare(TUESDAY)
    assert state() == "pre_open"
    market.set_time(f"{WEDNESDAY} 07:01")
    assert (market_data.market_status().day, state()) == (WEDNESDAY, "open")
    assert refusal(call_off, TUESDAY).code == "holiday_passed"
    dropped = market.house.refusal("holidays", "exchange,2026-01-01")
    assert "too late to call off the holiday of 2026-03-03. The day has passed" in dropped
    market.place(market.dealer, "sell", 1, "2400.00")
    carried.refresh_from_db()
    assert (carried.status, current_day()) == ("filled", WEDNESDAY)


def test_a_new_homes_first_day_comes_back(market):
    declare(DAY)
    assert (current_day(), state()) == (TUESDAY, "pre_open")
    call_off(DAY)
    assert market.place(market.broker, "buy", 1, "2400.00").day == DAY


def test_one_declared_after_trading_began_halts_the_day_which_still_settles(market):
    market.place(market.broker, "buy", 3, "2400.00")
    market.place(market.dealer, "sell", 1, "2400.00")
    assert "is still settled" in declare(DAY)[0]
    assert refusal(market.place, market.dealer, "sell", 1, "2400.00").code == "market_halted"
    call_off(DAY)
    market.place(market.dealer, "sell", 1, "2400.00")
    declare(DAY)
    settle_monday(market)
    assert market.house.report("positions", str(DAY), "quantity", member="1001") == ["2"]
    assert market.house.price_of(str(DAY), GOLD) == ("2400.00", "vwap_day")
    market.set_time(f"{TUESDAY} 07:01")
    assert state() == "open"


def test_a_demo_that_has_gone_on_cannot_go_back(idle_market):
    idle_market.start(is_demo=True)
    declare(DAY)
    assert (market_data.market_status().day, state()) == (date(2026, 3, 3), "open")
    assert "has opened on a later day" in refusal(call_off, DAY).message


def test_a_close_that_was_set_too_early_can_be_put_right(market):
    carried = market.place(market.broker, "buy", 1, "2400.00", validity="gtc")
    for closes, expected, quotes in (("09:55", "closed", 1), ("23:55", "open", 0)):
        market.house.load("hours", f"{DAY},07:00,{closes}")
        sending.catch_up()
        assert (state(), ClosingQuote.objects.in_force().count()) == (expected, quotes)
    market.stop()
    market.start()
    market.place(market.dealer, "sell", 1, "2400.00")
    carried.refresh_from_db()
    assert carried.status == "filled"
    market.set_time(f"{DAY} 23:56")
    assert state() == "closed"
