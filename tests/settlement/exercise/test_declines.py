from datetime import date

import pytest

from approvals.models import Notification
from contracts.holidays import add_holiday
from core import clock
from core.audit_log import Stamp
from core.refusals import Refusal
from settlement.exercise.telling import remind_if_due
from settlement.run import settle_next_day
from settlement.schedule import due_through
from tests.approvals.controls import approve, turn_on
from tests.clients import Api
from tests.options import CALL, EXPIRY, FUTURE, PUT
from tests.settlement.exercise.book import EVE, expire_at, settle_the_eve, trade_on_the_eve

DECLINES, WITHDRAW = "exercises/declines/", "exercises/declines/withdraw/"
CALLS = {"account": "H1", "instrument": CALL}
# The market closes at 23:55.
DEADLINE, TOO_LATE = "2016-12-29 00:10:00", "2016-12-29 00:10:01"


@pytest.fixture
def holder(house, set_time):
    """The risk user of 1001, whose H1 is long 10 calls, at noon on their last day."""
    set_time(f"{EXPIRY} 00:30")
    user = house.user("TRU", "1001")
    settle_the_eve(house)
    set_time(f"{EXPIRY} 12:00")
    return Api(user)


@pytest.fixture
def expire(house, api, set_time):
    """Ends the calls 50 ticks in the money. Returns each holder's lots, negative if assigned."""

    def settled():
        set_time("2016-12-29 00:30")
        expire_at(house, "147.56")
        assert house.command("audit").startswith("Audit clean")
        rows = api("AUDITOR").rows("exercises/")
        return {f"{row['member']}/{row['account']}": row["future_lots"] for row in rows}

    return settled


def code_of(response):
    assert response.status_code in (400, 422), response.content
    return response.json()["code"]


def told(user):
    return list(
        Notification.objects.filter(user=user).order_by("id").values_list("text", flat=True)
    )


def test_a_part_is_declined_and_the_rest_assigned_pro_rata(house, holder, expire):
    short, clearer = house.user("TRU", "5001"), house.user("CRU", "3001")
    with_one_account = house.user("TU", "5001")
    answer = holder.send(DECLINES, CALLS | {"lots": 3}).json()
    # 3 lots, 4 ticks in the money at 147.10.
    assert answer["notes"][0].endswith("147.10, that gives up USD 24.00.")
    assert not holder.send(DECLINES, CALLS | {"lots": 3}).json()["is_changed"]
    # The shares of 7 are 3.5, 2.1 and 1.4.
    assert expire() == {"1001/H1": 7, "5001/H1": -4, "5001/S1": -2, "50002/N1": -1}
    assert house.report("variation", EXPIRY, "amount_usd", member="1001") == ["700.00"]
    expired = f"Options on {FUTURE} expired at 147.56. Of your lots in the money:"
    assert told(holder.user)[-1] == f"{expired} 7 exercised, 3 declined."
    assert told(short)[-1] == f"{expired} 6 assigned."
    declined, *_, last = told(clearer)
    assert declined.startswith(f"1001/H1 declines to exercise 3 lots of {CALL}")
    assert last == f"{expired} 7 exercised, 3 declined, 1 assigned."
    assert told(with_one_account) == []
    assert code_of(holder.send(WITHDRAW, CALLS)) == "expired_instrument"


def test_a_withdrawn_decline_counts_for_nothing(holder, expire, set_time):
    holder.send(DECLINES, CALLS)
    set_time(DEADLINE)
    assert holder.send(WITHDRAW, CALLS).json()["lots"] == 0
    set_time(TOO_LATE)
    assert code_of(holder.send(DECLINES, CALLS)) == "too_late"
    assert [(r["lots"], r["is_replaced"]) for r in holder.rows(DECLINES)] == [
        (0, False),
        (None, True),
    ]
    assert expire()["1001/H1"] == 10


@pytest.mark.parametrize(
    ("lots", "buyer", "seller", "exercised"),
    [
        ({}, "1001/H1", "5001/H1", 0),
        ({"lots": 8}, "1001/H1", "5001/H1", 6),
        ({"lots": 8}, "5001/H1", "1001/H1", 0),
    ],
)
def test_a_decline_meets_the_position_as_it_is_at_expiry(
    house, holder, expire, lots, buyer, seller, exercised
):
    holder.send(DECLINES, CALLS | lots)
    house.trade(f"{EXPIRY} 11:00", CALL, 4, "0.20", buyer, seller)
    assert expire()["1001/H1"] == exercised


def test_a_slip_is_refused_with_its_cause(holder):
    slips = {
        "bad_lots": CALLS | {"lots": 11},
        "not_long": CALLS | {"instrument": PUT},
        "unknown_instrument": CALLS | {"instrument": FUTURE},
        "unknown_account": CALLS | {"account": "H9"},
        "not_staff": CALLS | {"received_at": f"{EXPIRY}T11:00"},
    }
    assert [code_of(holder.send(DECLINES, body)) for body in slips.values()] == list(slips)
    # It would otherwise decline them all.
    assert holder.send(DECLINES, CALLS | {"quantity": 1}).status_code == 400
    assert holder.rows(DECLINES) == []


def test_the_run_waits_for_the_window_however_it_is_started(house, holder, set_time, settings):
    settings.NOVATE_RUN_DELAY_MINUTES = 5
    house.price(EXPIRY, FUTURE, "147.56")
    now = set_time("2016-12-29 00:09:59")
    assert "until 00:10 on 2016-12-29, Dubai time" in house.failure("settle", EXPIRY)
    assert "The run waits for that" in house.command("settle", EXPIRY, "--preview")
    with pytest.raises(Refusal, match="can decline to exercise"):
        settle_next_day(through=date(2016, 12, 28), actor="test", clock=clock.now)
    assert due_through(now) is None
    assert due_through(set_time(DEADLINE)) == date(2016, 12, 28)
    assert house.settle(EXPIRY) == f"{EXPIRY} settled\n"


def test_it_does_not_wait_when_nobody_holds_what_expires(house, set_time):
    set_time(f"{EXPIRY} 23:56")
    house.trade(f"{EXPIRY} 10:00", CALL, 1, "0.30")
    house.trade(f"{EXPIRY} 11:00", CALL, 1, "0.35", "5001/H1", "1001/H1")
    expire_at(house, "147.56")
    assert house.report("premiums", EXPIRY, "amount_usd") == ["10.00", "-10.00"]


def test_an_early_close_brings_the_deadline_on_and_says_so(house, holder, set_time):
    remind_if_due(now=clock.now())
    (on_the_eve,) = told(holder.user)
    assert "Your lots: 10 long, 4 short." in on_the_eve
    assert on_the_eve.endswith("declines by 00:10 on 2016-12-29, Dubai time.")
    house.price(EXPIRY, FUTURE, "147.56")
    assert f"until 12:15 on {EXPIRY}" in house.failure("settle", EXPIRY, "--close-early", "A storm")
    for _ in range(2):
        remind_if_due(now=set_time(f"{EXPIRY} 12:01"))
    _, at_the_close = told(holder.user)
    assert at_the_close.startswith("The market has closed")
    assert f"12:15 on {EXPIRY}" in at_the_close
    assert holder.send(DECLINES, CALLS | {"lots": 1}).status_code == 200
    set_time(f"{EXPIRY} 12:15:01")
    assert code_of(holder.send(WITHDRAW, CALLS)) == "too_late"
    house.settle(EXPIRY)
    assert house.report("variation", EXPIRY, "amount_usd", member="1001") == ["900.00"]


def test_a_decline_follows_a_last_day_that_moves(house, api, set_time):
    now = set_time(f"{EVE} 12:00")
    holder = api("TSU", "1001")
    trade_on_the_eve(house)
    holder.send(DECLINES, CALLS | {"lots": 3})
    add_holiday(calendar="exchange", day=date(2016, 12, 28), name="Rest", stamp=Stamp("test", now))
    remind_if_due(now=now)
    assert told(holder.user)[-1].endswith(f"declines by 00:10 on {EXPIRY}, Dubai time.")
    assert {row["expires_on"] for row in holder.rows("exercises/open/")} == {EVE}
    house.price(EVE, FUTURE, "147.56")
    set_time(f"{EXPIRY} 00:05")
    assert "can decline to exercise" in house.failure("settle", EVE)
    set_time(f"{EXPIRY} 00:10")
    house.settle(EVE)
    assert house.report("variation", EVE, "amount_usd", member="1001") == ["700.00"]


def test_staff_record_what_came_in_time_and_the_run_waits_for_the_second(
    house, holder, api, expire, set_time
):
    staff, for_member = api("CLEARING"), CALLS | {"member": "1001"}
    assert code_of(staff.send(DECLINES, for_member)) == "reason_needed"
    holder.send(DECLINES, CALLS | {"lots": 1})
    turn_on()
    set_time("2016-12-29 00:20")
    by_phone = for_member | {"lots": 6, "reason": "By phone, as their line was down"}
    for at, code in {TOO_LATE: "too_late", f"{EXPIRY} 11:00": "overtaken"}.items():
        assert code_of(staff.send(DECLINES, by_phone | {"received_at": at})) == code
    asked = staff.send(DECLINES, by_phone | {"received_at": "2016-12-29 00:05"})
    house.price(EXPIRY, FUTURE, "147.56")
    assert "awaits a second person" in house.failure("settle", EXPIRY)
    assert approve(asked, house.user("CLEARING")).status_code == 200
    assert "6 lots" in told(holder.user)[-1]
    assert "as entered by the clearing house's staff" in told(holder.user)[-1]
    assert expire()["1001/H1"] == 4
