"""Asking for a change, loading one, and calling it off."""

import pytest
from playwright.sync_api import expect

from accounts.models import CategoryChange
from approvals.models import Request
from core import clock
from core.files.spec import ReadOptions
from core.refusals import Refusal
from core.web.figures import NOTHING
from members.models import ClearerChange
from novate.office.uploads import check_upload
from tests.approvals.controls import approve, turn_on
from tests.margin.pool_changes.changing import (
    ACCOUNTS,
    EVE,
    FIRST,
    LATER,
    MEMBERS,
    calls,
    change_category,
    change_clearer,
    clearer,
    settle,
    told,
    usage,
)
from tests.web.book import settle_two_days
from tests.web.reading import rows, text

LEAVING = {"member": "1001", "cleared_by": "7001", "effective_from": FIRST}
SEGREGATING = {"member": "1001", "account": "H1", "category": "segregated", "effective_from": FIRST}


def test_the_new_clearer_accepts_and_staff_approve_with_the_figures(book, api, login):
    book.load("collateral", f"{EVE},3001,house,USD,30000", f"{EVE},7001,house,USD,60000")
    old, new, staff = api("CRU", "3001"), api("CRU", "7001"), api("CLEARING")
    path = f"requests/{api('TRU', '1001').send('clearer-changes/', LEAVING).json()['id']}/"
    assert staff.send(f"{path}approve/").status_code == 422
    assert old.get(path).status_code == 404

    def house_rows(*who):
        found = rows(login(*who).get(f"/{path}"), "effect")
        return {(row[0], row[2]): row[4:] for row in found if row[1] == "House"}

    # Unpaid pay-ins stay: 5.20 for 3001, and 5.20 + 706.60 for 7001.
    gives = {
        ("3001", "Before"): ["30,000.00", "28,005.20", "0.00"],
        ("3001", "After"): ["30,000.00", "5.20", "0.00"],
    }
    takes = {
        ("7001", "Before"): ["60,000.00", "52,711.80", "0.00"],
        ("7001", "After"): ["60,000.00", "80,711.80", "20,711.80"],
    }
    unseen = [NOTHING] * 3
    assert house_rows("CLEARING") == gives | takes
    assert house_rows("CRU", "7001") == {("3001", "After"): unseen} | takes
    assert house_rows("TRU", "1001") == {("3001", "After"): unseen, ("7001", "After"): unseen}
    assert "-28,000.00" in text(login("TRU", "1001").get(f"/{path}"))

    assert new.send(f"{path}accept/", {"limit_usd": "-1"}).status_code == 422
    assert new.send(f"{path}accept/", {"limit_usd": "45000"}).status_code == 200
    for _ in range(2):
        assert staff.send(f"{path}approve/").status_code == 200
    assert f"1001 changes its clearer from 3001 to 7001 on {FIRST}." in told(old.user)
    assert [row["status"] for row in old.rows("clearer-changes/")] == ["scheduled"]
    assert api("TRU", "50002").rows("clearer-changes/") == []
    assert (clearer(), usage("1001").capacity) == ("3001", None)
    settle(book, EVE, "1353.00")
    assert (clearer(), usage("1001").capacity) == ("7001", 45_000)
    assert [row["status"] for row in old.rows("clearer-changes/")] == ["in_effect"]


def test_a_paper_form_for_a_category_takes_a_second_person_and_tells_the_clearer(book, api):
    first, second, its_clearer = api("CLEARING"), api("CLEARING"), api("CRU", "3001")
    path = f"requests/{first.send('category-changes/', SEGREGATING).json()['id']}/"
    assert first.send(f"{path}approve/").status_code == 422
    assert not CategoryChange.objects.exists()
    assert second.send(f"{path}approve/").status_code == 200
    assert "1001/H1 changes its category from house to segregated" in told(its_clearer.user)
    assert its_clearer.get(path).status_code == 200
    (listed,) = its_clearer.rows("category-changes/")
    assert (listed["account"], listed["new"], listed["reason"]) == ("H1", "segregated", None)
    assert api("CRU", "7001").rows("category-changes/") == []


def test_a_bad_request_names_its_cause_and_one_left_waiting_lapses(book, api):
    asker = api("TRU", "1001")
    for wrong, cause in (
        ({"effective_from": EVE}, f"after the open day, which is {EVE}"),
        ({"effective_from": "2016-07-16"}, "Saturday"),
        ({"cleared_by": "3001"}, "is 3001 already"),
        ({"cleared_by": "5001"}, "5001 is a trading member"),
        ({"member": "50002"}, "only for itself"),
    ):
        assert cause in asker.send("clearer-changes/", LEAVING | wrong).content.decode()
    assert asker.send("clearer-changes/", LEAVING).status_code == 201
    assert b"Withdraw it first" in asker.send("clearer-changes/", LEAVING).content
    settle(book, EVE, "1353.00")
    assert (Request.objects.get().status, clearer()) == ("lapsed", "3001")


def test_a_change_is_called_off_by_two_people_and_only_until_it_takes_effect(book, api, login):
    turn_on()
    change_clearer(book)
    change_category(book)
    staff, new = api("CLEARING"), book.user("CRU", "7001")
    path = f"clearer-changes/{ClearerChange.objects.get().pk}/call-off/"
    asked = staff.send(path, {"reason": "No agreement"})
    assert ClearerChange.objects.standing().exists()
    assert approve(asked, book.user("CLEARING")).status_code == 200
    assert "Called off: 1001 changes its clearer" in told(new)
    assert "No agreement" in text(login("TRU", "1001").get("/clearer-changes/"))
    settle(book, EVE, "1353.00")
    assert (clearer(), calls(EVE)) == ("3001", {("3001", "segregated"): 24_000})
    path = f"category-changes/{CategoryChange.objects.get().pk}/call-off/"
    assert b"has taken effect" in staff.send(path, {"reason": "Late"}).content


def test_a_file_can_come_twice_and_can_call_its_change_off(book):
    outcomes = [change_clearer(book), change_clearer(book), change_clearer(book, to="3001")]
    assert [each.changed_anything for each in outcomes] == [True, False, True]
    assert not ClearerChange.objects.standing().exists()
    change_clearer(book)
    with pytest.raises(Refusal, match="call that off first"):
        change_clearer(book, to="3001", day=LATER)
    settle(book, EVE, "1353.00")
    assert not change_clearer(book).changed_anything
    assert not change_clearer(book, to="3001", day=EVE).changed_anything
    with pytest.raises(Refusal, match="after the open day"):
        change_clearer(book, to="3001")
    for kind, row in (("members", "1001,A,trading,3001"), ("accounts", "1001,H1,A,segregated")):
        assert "cannot change without a later day: give effective_from" in book.refusal(kind, row)


def test_no_upload_makes_a_change(book):
    staff, admin = book.user("CLEARING"), book.user("MA", "1001")
    account = f"{ACCOUNTS}\n1001,H1,A,segregated,{FIRST}"
    for user, kind, content in (
        (staff, "members", f"{MEMBERS}\n1001,A,trading,7001,{FIRST}"),
        (staff, "accounts", account),
        (admin, "accounts", account),
    ):
        file = {"name": "a.csv", "content": content.encode(), "options": ReadOptions()}
        with pytest.raises(Refusal, match="an upload cannot change a clearer or a category"):
            check_upload(kind=kind, **file, user=user, now=clock.now())
    assert ClearerChange.objects.count() == CategoryChange.objects.count() == 0


def test_a_change_of_clearer_in_the_browser(live_house, visit):
    settle_two_days(live_house)
    asker, taker, staff = visit("TRU", "1001"), visit("CRU", "7001"), visit("CLEARING")
    asker.goto("/accounts/")
    asker.get_by_role("link", name="Changes").click()
    asker.get_by_role("link", name="Ask for a change").click()
    asker.get_by_label("New clearer").fill("7001")
    expect(asker.get_by_label("From")).to_have_value(FIRST)
    asker.get_by_role("button", name="Ask for the change").click()
    expect(asker.locator("#status")).to_have_text("Awaiting acceptance")

    taker.goto(asker.url)
    expect(taker.locator("#effect")).to_contain_text("would call 7001 house for 28,000.00 USD")
    taker.get_by_label("New margin limit").fill("45000")
    taker.get_by_role("button", name="Accept").click()
    expect(taker.locator("#fields")).to_contain_text("45,000.00")
    staff.goto(asker.url)
    staff.get_by_role("button", name="Approve").click()
    staff.get_by_role("link", name="The change").click()
    staff.get_by_role("link", name="Call off").click()
    staff.get_by_label("Reason").fill("The agreement is not signed")
    staff.get_by_role("button", name="Call it off").click()
    expect(staff.locator("#results .badge")).to_have_text("Called off")
