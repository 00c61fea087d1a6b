"""History stays with the old clearer, and in the old category."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import DatabaseError, transaction

from accounts.models import Account
from clearing.moves.lines import PositionLine
from core import clock
from core.audit_log import Stamp
from margin.adequacy.stress import StressTest
from matching.fix.feeds import DropCopy
from matching.fix.marks import Marks
from members.models import ClearerChange, Member
from settlement.audit import find_differences
from settlement.corrections.manual import adjust_by_hand, reverse_by_hand
from settlement.reports import REPORTS
from tests.clearing.moves.desk import Desk
from tests.margin.pool_changes.changing import (
    EVE,
    FIRST,
    LATER,
    cash,
    change_category,
    change_clearer,
    clearer,
    cross_over,
    settle,
    usage,
)
from tests.settlement.busts import desk as busts
from tests.settlement.corrections.correcting import correct
from tests.web.book import DAY, GOLD, variation_url
from tests.web.reading import csv_rows, pdf_pages, rows, sheets, text

EURO = "DEUR-20160713"


def test_each_day_is_paid_by_the_clearer_of_that_day(book):
    change_clearer(book)
    cross_over(book)
    assert cash(book, EVE, "3001") == [("1568.00", "0.00", "0.00")]  # 7 lots x 7.00 x 32
    assert cash(book, EVE, "7001") == [("-1568.00", "0.00", "0.00")]
    # The lots carried now net within 7001, which leaves the new trade: 2 x 5.00 x 32.
    assert cash(book, FIRST, "7001") == [("320.00", "1.04", "0.00")]
    assert cash(book, FIRST, "3001") == [("-320.00", "1.04", "0.00")]
    assert cash(book, FIRST, "3001", "non-segregated") == []
    assert (clearer(), find_differences()) == ("7001", [])


def test_each_day_is_paid_in_the_category_of_that_day(book):
    change_category(book)
    cross_over(book)
    assert cash(book, EVE, "3001") == [("1568.00", "0.00", "0.00")]
    assert cash(book, FIRST, "3001", "segregated") == [("2240.00", "1.04", "0.00")]  # 6 x 320 + 320
    assert cash(book, FIRST, "3001") == [("0.00", "1.04", "0.00")]  # H2 gains what 50002 loses.
    assert find_differences() == []


def test_no_change_alters_what_a_settled_day_shows(book, login, api):
    book.load("instruments", EURO)
    book.trade(f"{EVE} 10:00", EURO, 1, 110)
    book.price(EVE, EURO, 110)
    Desk(book).see_through(
        PositionLine(
            from_account="H1", instrument=GOLD, direction="long", quantity=1, to_account="H2"
        )
    )
    settle(book, EVE, "1360.00")
    h1 = Account.objects.get(member__code="1001", code="H1").pk
    lists = [
        f"/{page}/?day={EVE}&{query}export=csv"
        for page in ("positions", "trades", "margin")
        for query in ("", "category=house&", "sort=-category&")
    ]
    lists += [f"/margin/?day={EVE}&clearing_member=3001&export=csv", "/moves/?export=csv"]
    pages = [variation_url("1001", "H1", GOLD, EVE), f"/margin/{EVE}/{h1}/"]
    routes = [f"{name}/?day={EVE}" for name in ("positions", "trades", "margin/accounts")]
    routes += [f"margin/members/?day={EVE}"]
    who = [("AUDITOR", ""), ("CRU", "3001"), ("CRU", "7001"), ("TRU", "1001")]
    browsers, programs = [login(*each) for each in who], [api(*each) for each in who]

    def lead_of(response):
        return response.status_code, "(house)" in text(response), "of 7001" in text(response)

    def everything():
        files = [f"/statements/{member}/{EVE}/" for member in ("3001", "7001")]
        return (
            [list(csv_rows(client.get(path))) for client in browsers for path in lists],
            [lead_of(client.get(path)) for client in browsers for path in pages],
            [client.rows(path) for client in programs for path in routes],
            [
                programs[1].get(f"reports/{name}/{EVE}/csv/").getvalue()
                for name in ("positions", "variation", "fees", "margin", "deliveries")
            ],
            [sheets(browsers[0].get(f"{path}xlsx/")) for path in files],
            [pdf_pages(browsers[0].get(f"{path}pdf/")) for path in files],
            [book.report(name, EVE) for name in REPORTS],
            dict(StressTest(date.fromisoformat(EVE))._exposures),
        )

    before = everything()
    assert before[1][2:6] == [(200, True, False)] * 2 + [(404, False, False)] * 2
    change_clearer(book, day=LATER)
    change_category(book, day=LATER)
    settle(book, FIRST, "1370.00")
    settle(book, LATER, "1371.00")
    assert everything() == before
    # The delivery is still awaited, so it has gone with its account.
    assert book.report("deliveries", LATER, "clearing_member", member="1001") == ["7001"]
    awaited = [{row["member"] for row in each.rows("deliveries/")} for each in programs[1:3]]
    assert awaited == [set(), {"1001", "5001"}]
    assert find_differences() == []


def test_each_clearer_sees_its_own_days_and_no_others(book, api, login):
    change_clearer(book)
    cross_over(book)
    change_clearer(book, to="3001", day="2016-07-18")
    old, new = api("CRU", "3001"), api("CRU", "7001")

    def days_seen(client, path):
        found = {day: client.rows(f"{path}?day={day}") for day in (DAY, FIRST)}
        return [day for day, its in found.items() if any(row["member"] == "1001" for row in its)]

    for path in ("trades/", "positions/", "margin/accounts/", "margin/members/"):
        assert (days_seen(old, path), days_seen(new, path)) == ([DAY], [FIRST]), path
    assert {row["member"] for row in old.rows("positions/open/")} == {"50002"}
    assert {side["member"] for side in old.get("trades/NEW/").json()["sides"]} == {"50002"}
    assert {side["member"] for side in new.get("trades/G2/").json()["sides"]} == {"5001"}
    assert old.get("risk/members/1001/").status_code == 404

    def copied(client):
        found = DropCopy(client.user, Marks(0, 0, 0, 0))._own()
        return set(found.filter(account__member__code="1001").values_list("trade__reference"))

    assert (copied(old), copied(new)) == ({("G1",), ("G2",), ("G3",), ("G4",)}, {("NEW",)})
    h1 = Account.objects.get(member__code="1001", code="H1").pk
    assert "You do not clear 1001 today" in text(login("CRU", "3001").get(f"/accounts/{h1}/"))


def test_a_repair_belongs_to_the_pool_of_the_day_that_it_puts_right(book, api, login):
    change_clearer(book)
    change_category(book)
    settle(book, EVE, "1360.00")
    # The eve's gain was 2.00 too high, and the first day's runs from that price. A lot is 64.
    correct(book, EVE, GOLD, "1358.00")
    assert usage("3001", "house").adjustments == -7 * 64
    assert usage("7001", "segregated").adjustments == 6 * 64
    assert usage("1001").adjustments == 8 * 64
    settle(book, FIRST, "1360.00")
    assert cash(book, FIRST, "3001") == [("0.00", "0.00", "-448.00")]
    assert cash(book, FIRST, "7001", "segregated") == [("0.00", "0.00", "384.00")]
    assert cash(book, FIRST, "7001") == [("0.00", "0.00", "64.00")]  # H2. 5001's two days net.

    def seen_by(member):
        found = api("CRU", member).rows("adjustments/?member=1001")
        return {(row["for_day"], row["clearing_member"]) for row in found}

    assert (seen_by("3001"), seen_by("7001")) == ({(EVE, "3001")}, {(FIRST, "7001")})
    old = login("CRU", "3001")
    listed = rows(old.get(f"/statements/3001/{FIRST}/"), "adjustments")
    assert sorted(row[-1] for row in listed) == ["-384.00", "-64.00", "-64.00"]
    assert "-384.00" in " ".join(pdf_pages(old.get(f"/statements/3001/{FIRST}/pdf/")))
    assert find_differences() == []


def test_a_manual_adjustment_is_reversed_through_the_pool_that_it_went_through(book):
    stamp = Stamp("test", clock.now())
    refund = adjust_by_hand(
        member="1001", account="H1", amount_usd=Decimal(250), reason="Refund", stamp=stamp
    )
    change_clearer(book)
    change_category(book)
    settle(book, EVE, "1353.00")
    reverse_by_hand(adjustment=refund.adjustment, reason="Not due", stamp=stamp)
    settle(book, FIRST, "1353.00")
    assert [cash(book, day, "3001")[0][2] for day in (EVE, FIRST)] == ["250.00", "-250.00"]
    assert find_differences() == []


def test_a_bust_that_is_held_over_stays_with_the_clearer_of_its_trade(house, api):
    house.load("members", "7002,Test Clearer C,clearing,")
    desk = busts.Desk(house)
    desk.fair(time="23:00")
    desk.error("149.55", time="23:01")
    bust = desk.verify(desk.ask(time="23:05"), "23:10")
    change_clearer(house, to="7002", day=busts.NEXT_DAY)
    desk.settle(busts.DAY)
    desk.settle(busts.NEXT_DAY, "147.55")
    old, new = api("CRU", "3001"), api("CRU", "7002")
    assert [each.get(f"busts/{bust.pk}/").status_code for each in (old, new)] == [200, 404]
    assert b"A digit too many" in old.get(f"busts/{bust.pk}/").content
    owed = {(row["kind"], row["clearing_member"]) for row in old.rows("adjustments/")}
    assert owed == {("bust_difference", "3001"), ("bust_fee", "3001")}
    assert (new.rows("adjustments/"), find_differences()) == ([], [])


def test_the_audit_catches_a_change_that_is_not_recorded(book):
    a, b = Member.objects.get(code="3001"), Member.objects.get(code="7001")
    book.load("members", "1002,Holds nothing,trading,3001")
    Member.objects.filter(code="1002").update(cleared_by=b)
    assert find_differences() == ["1002 joined under 3001, and no change to 7001 is recorded"]
    Member.objects.filter(code="1002").update(cleared_by=a)

    change_clearer(book)
    Member.objects.filter(code="1001").update(cleared_by=b)
    assert find_differences() == ["1001 is cleared by 7001, but the recorded changes give 3001"]
    Member.objects.filter(code="1001").update(cleared_by=a)

    back_dated = {"effective_from": DAY, "entered_at": clock.now(), "entered_by": "nobody"}
    ClearerChange.objects.create(member=Member.objects.get(code="5001"), old=b, new=a, **back_dated)
    assert any(f"{DAY}: obligation of 7001 house" in each for each in find_differences())
    for forbidden in (
        lambda: Account.objects.filter(code="H2").update(category="segregated"),
        lambda: ClearerChange.objects.all().update(effective_from=LATER),
    ):
        with pytest.raises(DatabaseError), transaction.atomic():
            forbidden()
