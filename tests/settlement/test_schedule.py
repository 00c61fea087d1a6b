from datetime import date, datetime

import pytest

from contracts.days import current_day, open_today
from core.audit_log import Stamp
from core.clock import DUBAI
from core.refusals import Refusal
from settlement.run import settle_next_day
from settlement.schedule import Status, due_through, request_run, run_status

FRIDAY, MONDAY = date(2016, 7, 15), date(2016, 7, 18)


def july(day, hour, minute=0):
    return datetime(2016, 7, day, hour, minute, tzinfo=DUBAI)


def trade_on_friday(house, *, loaded_at, kind=""):
    row = house.trade_row("2016-07-15 10:00", "DG-20160727", 1, 1300, kind=kind)
    house.load("trades", row, now=loaded_at)


def test_the_run_is_due_half_an_hour_after_the_close_and_only_once(house):
    trade_on_friday(house, loaded_at=july(15, 10))
    assert due_through(july(16, 0, 24)) is None
    assert due_through(july(16, 0, 25)) == FRIDAY
    settle_next_day(through=FRIDAY, actor="test", clock=lambda: july(16, 0, 25))
    assert due_through(july(19, 0, 24)) is None
    assert due_through(july(19, 0, 25)) == MONDAY


def test_a_past_day_that_is_being_loaded_waits_for_the_coming_night(house):
    trade_on_friday(house, loaded_at=july(18, 9))
    assert due_through(july(18, 9, 1)) is None
    assert due_through(july(19, 0, 25)) == MONDAY


def test_a_waiting_run_is_tried_again_the_next_night(house):
    trade_on_friday(house, loaded_at=july(15, 10), kind="block")
    with pytest.raises(Refusal, match="waiting for"):
        settle_next_day(through=FRIDAY, actor="test", clock=lambda: july(16, 0, 25))
    assert run_status() is Status.WAITING
    assert due_through(july(16, 0, 26)) is None
    assert due_through(july(19, 0, 25)) == MONDAY


def test_an_empty_book_follows_the_clock_and_is_never_run(house):
    open_today(now=july(15, 10))
    assert (current_day(), due_through(july(16, 1))) == (FRIDAY, None)
    open_today(now=july(16, 1))
    assert current_day() == MONDAY


def test_a_run_that_staff_asked_for_is_due_until_it_has_begun(house):
    trade_on_friday(house, loaded_at=july(18, 9), kind="block")
    request_run(day=FRIDAY, through=FRIDAY, stamp=Stamp("OPS", july(18, 10)))
    assert due_through(july(18, 10, 1)) == FRIDAY
    with pytest.raises(Refusal, match="waiting for"):
        settle_next_day(through=FRIDAY, actor="test", clock=lambda: july(18, 10, 1))
    assert due_through(july(18, 10, 2)) is None
    request_run(day=FRIDAY, through=FRIDAY, stamp=Stamp("OPS", july(18, 11)))
    assert due_through(july(18, 11, 1)) == FRIDAY
