"""The night before a change, and the day on which it takes effect."""

from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from accounts.models import Account
from approvals import services as requests
from clearing.moves.lines import PositionLine
from contracts.holidays import add_holiday, remove_holiday
from core import clock
from core.audit_log import Stamp
from core.refusals import Forbidden, Refusal
from margin.collateral.models import Due
from margin.collateral.request_kinds import Withdrawal
from margin.collateral.requirements import requirements_after
from margin.live.follower import Follower
from margin.live.limits import is_stopped, set_stopped
from matching.worker import reference
from settlement.audit import find_differences
from tests.clearing.moves.desk import Desk
from tests.margin.collateral.pools import ask
from tests.margin.live.desk import limit, member, review
from tests.margin.pool_changes.changing import (
    EVE,
    FIRST,
    LATER,
    calls,
    cash,
    change_category,
    change_clearer,
    clearer,
    settle,
    told,
    usage,
)
from tests.web.book import GOLD

EARLY = Stamp("test", datetime(2016, 7, 13, 1, tzinfo=UTC))


def holiday(day, *, is_on=True):
    terms = {"calendar": "exchange", "day": date.fromisoformat(day), "stamp": EARLY}
    return add_holiday(name="Eid", **terms) if is_on else remove_holiday(**terms)


def test_the_run_before_calls_the_new_pool_for_what_it_takes_on(book):
    follower, before = Follower(now=clock.now()), reference.fingerprint()
    change_clearer(book)
    assert usage("3001", "house", follower).initial_margin == 28_000
    settle(book, EVE, "1353.00")
    assert calls(EVE) == {("7001", "house"): 28_000, ("7001", "non-segregated"): 4_000}
    workings = Due.objects.get(day=EVE, kind="night_call", category="house").workings
    assert [(each["part"], each["amount_usd"]) for each in workings[:2]] == [
        ("Initial margin", "52000.00"),
        (f"Margin taken on from {FIRST}", "28000.00"),
    ]
    last_night = requirements_after(date.fromisoformat(EVE)).by_pool
    for code, usd in (("3001", 0), ("7001", 80_000)):
        assert usage(code, "house", follower).initial_margin == usd
        assert last_night[member(code).pk, "house"].initial_margin == usd
    assert reference.fingerprint() != before
    defined = [each for each in reference._members([], 0) if hasattr(each, "clearing_member")]
    assert {each.member: each.clearing_member for each in defined}["1001"] == "7001"


def test_a_new_category_is_called_and_live_risk_follows_it(book):
    follower = Follower(now=clock.now())
    change_category(book, to="non-segregated")
    settle(book, EVE, "1343.00")
    assert calls(EVE) == {("3001", "non-segregated"): 24_000}
    assert usage("3001", "house", follower).initial_margin == 4_000
    assert usage("3001", "non-segregated", follower).initial_margin == 28_000
    # The eve's loss of 8 x 320 is still owed in the old categories, beside the first day's fees.
    assert usage("1001", "", follower).unpaid == Decimal("2565.20")


def test_the_old_clearers_debt_does_not_follow_the_member(book):
    change_clearer(book)
    settle(book, EVE, "1343.00")
    assert usage("3001", "house").unpaid == Decimal("2245.20")
    assert usage("1001").unpaid == 0


def test_the_old_pool_keeps_its_cover_until_the_new_one_has_paid(book, api):
    book.load("collateral", f"{EVE},3001,house,USD,30000", f"{EVE},7001,house,USD,1")
    user = book.user("CRU", "3001")
    change_clearer(book)
    with pytest.raises(Refusal, match=r"short by 18,005\.20"):
        ask(Withdrawal, user, "20000")
    settle(book, EVE, "1353.00")
    with pytest.raises(Refusal, match=r"still has to cover 28,000\.00 USD"):
        ask(Withdrawal, user, "20000")
    ask(Withdrawal, user, "1994.80")
    staff = api("CLEARING")
    for call in Due.objects.filter(clearing_member__code="7001", kind="night_call"):
        paid = {"amount_usd": str(call.amount_usd), "bank_reference": f"TT{call.pk}"}
        response = staff.send(f"dues/{call.pk}/payments/", paid)
        assert response.status_code in (200, 201), response.content
    assert ask(Withdrawal, user, "20000").is_pending


def test_a_change_for_a_day_that_becomes_a_holiday_waits_for_the_next(book):
    change_clearer(book)
    holiday(FIRST)
    assert clearer() == "3001"
    settle(book, EVE, "1353.00")
    settle(book, LATER, "1354.00")
    assert (clearer(), calls(EVE)["7001", "house"]) == ("7001", 28_000)
    assert (cash(book, LATER, "3001"), find_differences()) == ([], [])


def test_a_holiday_on_the_eve_brings_it_in_with_a_call_and_can_put_it_back(book):
    old, new = book.user("CRU", "3001"), book.user("CRU", "7001")
    limit(old, 50_000)
    set_stopped(member=member(), stopped=True, reason="Late", user=old, now=clock.now())
    change_clearer(book)
    change_category(book, to="non-segregated")
    follower = Follower(now=clock.now())

    notes = holiday(EVE).notes
    assert "7001 house is called for 4,000.00 USD." in notes
    assert calls(FIRST, "intraday_call") == {
        ("7001", "house"): 4_000,
        ("7001", "non-segregated"): 28_000,
    }
    assert usage("7001", "house", follower).initial_margin == 56_000
    limit(new, 90_000)
    set_stopped(member=member(), stopped=False, reason="", user=new, now=clock.now())

    holiday(EVE, is_on=False)
    assert clearer() == "3001"
    assert Account.objects.get(member=member(), code="H1").category == "house"
    assert usage("3001", "house", follower).initial_margin == 28_000
    assert (usage("1001", "", follower).capacity, is_stopped(member())) == (50_000, True)
    settle(book, EVE, "1354.00")
    assert cash(book, EVE, "3001") == [("224.00", "0.00", "0.00")]
    assert (clearer(), calls(EVE), find_differences()) == ("7001", {}, [])


def test_the_limit_and_the_stop_pass_to_the_new_clearer_without_the_old_ones_reasons(book, api):
    old, new = api("CRU", "3001"), api("CRU", "7001")
    limit(old.user, 50_000)
    set_stopped(member=member(), stopped=True, reason="Owes us", user=old.user, now=clock.now())
    change_clearer(book)
    settle(book, EVE, "1353.00")
    assert "Its margin limit is 50,000.00 USD. It is stopped from trading" in told(new.user)
    assert f"1001 is cleared by 7001 from {FIRST}." in told(old.user)
    with pytest.raises(Forbidden):
        limit(old.user, 1)
    limit(new.user, 70_000)
    set_stopped(member=member(), stopped=False, reason="Ours", user=new.user, now=clock.now())

    def reasons(client):
        return {row["reason"] for row in client.rows("risk/stops/")}

    assert reasons(old) == {"Owes us"}
    assert reasons(new) == {"Carried over at the change of clearer.", "Ours"}
    assert (len(old.rows("risk/limits/")), len(new.rows("risk/limits/"))) == (1, 2)


def test_an_open_alert_goes_with_the_member_and_a_cleared_one_stays(book, api):
    old, new = api("CRU", "3001"), api("CRU", "7001")
    for usd in (39_000, 43_000):  # 32,005.20 is 82% of the first, and 74% of the second.
        limit(old.user, usd)
        review()
    change_clearer(book)
    settle(book, EVE, "1353.00")

    def levels(client):
        return [row["level"] for row in client.rows("risk/alerts/") if row["member"] == "1001"]

    assert (levels(old), levels(new)) == ([80], [70])


def test_a_waiting_transfer_cannot_cross_the_categories_that_a_change_has_parted(book):
    desk = Desk(book)
    line = PositionLine(
        from_account="H1", instrument=GOLD, direction="long", quantity=1, to_account="H2"
    )
    (request,) = desk.ask(line).requests
    change_category(book)
    holiday(EVE)
    request.refresh_from_db()
    with pytest.raises(Refusal, match="lots move only within a category"):
        requests.approve(request=request, user=desk.staff, now=clock.now())
