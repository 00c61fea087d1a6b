"""What a holiday at short notice does to cash, transfers and expiries, in July 2016."""

from datetime import date, datetime
from decimal import Decimal

import pytest

from approvals import services as requests
from approvals.models import Notification
from contracts.calendars import Calendars
from contracts.days import current_day
from contracts.holidays import add_holiday, remove_holiday
from contracts.instruments import move_instrument
from core.audit_log import Stamp
from core.clock import DUBAI
from core.refusals import Refusal
from margin.collateral.models import Due
from margin.collateral.unpaid import outstanding_totals
from settlement.run import settle_next_day
from tests.clearing.moves.desk import Desk, long_gold
from tests.fixtures import built_once
from tests.web.book import GOLD, RUPEE

CRUDE = "DWTI-20160719"


def at(text):
    return datetime.fromisoformat(f"2016-07-{text}").replace(tzinfo=DUBAI)


def declare(day, when, calendar="exchange"):
    stamp = Stamp("staff", at(when))
    return add_holiday(calendar=calendar, day=date(2016, 7, day), name="Eid", stamp=stamp).notes


def call_off(day, when):
    stamp = Stamp("staff", at(when))
    return remove_holiday(calendar="exchange", day=date(2016, 7, day), stamp=stamp).notes


def settle(day, when):
    settle_next_day(through=date(2016, 7, day), actor="test", clock=lambda: at(when))


def deadlines():
    return {f"{due.due_at.astimezone(DUBAI):%d %H:%M}" for due in Due.objects.all()}


@pytest.fixture
@built_once
def night(house):
    """Thursday the 14th is settled, on time, with a pay-in, a pay-out and two calls."""
    house.trade("2016-07-14 10:00", CRUDE, 2, "45.00")
    house.price("2016-07-14", CRUDE, "45.50")
    settle(14, "15 00:25")
    return house


def test_payments_move_to_the_next_business_day_and_members_are_told(night):
    told = night.user("CRU", "7001")
    assert deadlines() == {"15 10:00"}
    assert declare(15, "15 06:00")[-1].startswith("4 payment(s) have a new deadline")
    assert deadlines() == {"18 10:00"}
    assert outstanding_totals(Due.objects.all(), at("18 09:59"))["overdue_count"] == 0
    assert "now due at 2016-07-18 10:00" in Notification.objects.filter(user=told).last().text
    declare(18, "15 07:00")
    assert deadlines() == {"19 10:00"}
    night.command("audit")


@pytest.mark.parametrize(
    ("when", "due"), [("15 06:05", "15 10:00"), ("15 11:00", "15 12:00"), ("15 23:57", "18 10:00")]
)
def test_they_move_back_with_an_hours_notice(night, when, due):
    declare(15, "15 06:00")
    call_off(15, when)
    assert deadlines() == {due}


def test_they_move_off_a_holiday_that_came_after_trading_began(night):
    night.trade("2016-07-15 08:00", CRUDE, 1, "45.50")
    declare(15, "15 11:00")
    assert (deadlines(), current_day()) == ({"18 10:00"}, date(2016, 7, 15))
    night.load("holidays", "exchange,2016-07-15", now=at("18 09:00"))
    assert Calendars.current().is_open(date(2016, 7, 15))


def test_none_comes_due_sooner_than_it_was_first_asked_for(house):
    house.trade("2016-07-14 10:00", CRUDE, 2, "45.00")
    declare(15, "14 12:00")
    settle(14, "15 00:25")
    call_off(15, "15 06:00")
    declare(20, "15 06:01", "dubai")
    assert (deadlines(), current_day()) == ({"18 10:00"}, date(2016, 7, 15))


def test_the_times_are_settings(house, settings):
    settings.NOVATE_PAY_IN_TIME = at("15 06:00").time()
    settings.NOVATE_PAY_OUT_TIME = at("15 10:30").time()
    house.trade("2016-07-14 10:00", CRUDE, 2, "45.00")
    house.price("2016-07-14", CRUDE, "45.50")
    settle(14, "15 00:25")
    due = {(each.kind, each.due_at) for each in Due.objects.all()}
    early, late = at("15 06:00"), at("15 10:30")
    assert due == {("pay_in", early), ("night_call", early), ("pay_out", late)}


def test_a_day_with_no_business_becomes_one_even_while_its_run_waits(night):
    with pytest.raises(Refusal, match="waiting for"):
        settle(15, "16 00:25")
    declare(15, "16 08:00")
    assert (deadlines(), current_day()) == ({"18 10:00"}, date(2016, 7, 18))


def test_a_contract_that_has_had_its_final_price_stays_expired(house):
    house.trade("2016-07-18 10:00", CRUDE, 2, "45.00")
    declare(19, "18 12:00")
    house.price("2016-07-18", CRUDE, "45.10")
    settle(18, "19 00:25")
    with pytest.raises(Refusal, match="had its final price on 2016-07-18"):
        move_instrument(name=CRUDE, day=date(2016, 7, 20), stamp=Stamp("staff", at("19 05:00")))
    assert f"{CRUDE} had its final price on 2016-07-18, and stays expired." in call_off(
        19, "19 06:00"
    )
    row = house.trade_row("2016-07-19 10:00", CRUDE, 1, "45.00")
    assert "expired on 2016-07-18" in house.refusal("trades", row)
    settle(19, "20 00:25")
    assert house.report("prices", "2016-07-19", instrument=CRUDE) == []
    house.command("audit")


def test_transfers_follow_the_open_day(book):
    desk = Desk(book)
    (waiting,) = desk.ask(long_gold(1, to_account="H2")).requests
    assert f"{waiting} is now for 2016-07-14." in declare(13, "13 06:00")
    desk.see_through(long_gold(2, to_account="H2"))
    call_off(13, "13 06:30")
    waiting.refresh_from_db()
    requests.approve(request=waiting, user=desk.staff, now=at("13 08:00"))
    desk.settle("1360.00")
    # From 1353.00, each lot gains 7.00 x 32.
    assert desk.day_of("1001/H1")[:2] == ("3", "672.00")
    assert desk.day_of("1001/H2")[:2] == ("4", "896.00")
    book.load("prices", f"2016-07-14,{GOLD},1361,test", f"2016-07-14,{RUPEE},114.25,test")
    book.load("spot", "2016-07-14 23:55,GBP,1.31")
    book.settle("2016-07-14")
    gained = book.report("variation", "2016-07-14", "amount_usd", member="1001", account="H2")
    assert [Decimal(each) for each in gained] == [4 * 32]
    book.command("audit")
