"""Trades that are unloaded before their day settles. The book is that of tests/web/book.py."""

from datetime import date

import pytest
from django.db import connection

from accounts.models import Account
from approvals.models import Status
from clearing.models import OpenPosition, Trade
from clearing.moves.lines import PortfolioLine, TradeLine
from clearing.moves.repeats import repeated_lines
from contracts.days import current_day, open_today
from contracts.models import Instrument
from core import clock
from margin.live.marks import read_marks
from margin.live.reading import live_requirements
from matching.desk.interest import open_interest, volumes
from matching.desk.prices import price_lines, price_list
from settlement.audit import find_differences
from tests.clearing.moves.desk import NOW, Desk
from tests.fixtures import everything_stored
from tests.settlement.busts import desk as busts
from tests.unloading.slips import (
    FAR_GOLD,
    day_as_settled,
    in_a_twin,
    loaded,
    marks_of_use,
    run,
    settle,
    trade,
    unload,
)
from tests.web.book import GOLD, OPEN_DAY

RIGHT = trade("RIGHT", 2, "1355.00")
WRONG = (
    trade("W1", 100, "1390.00", at=f"{OPEN_DAY} 11:00"),
    trade("W2", 7, "1400.00", of=FAR_GOLD, buyer="5001/S1"),
    trade("W3", 3, "1360.00", at="2016-07-15 10:00"),
)


def give_up(name, lots, to_member="1001", to_account="H2"):
    return TradeLine(
        trade_id=name, quantity=lots, from_account="H1", to_member=to_member, to_account=to_account
    )


def by_day():
    day = date.fromisoformat(OPEN_DAY)
    ids = list(Instrument.objects.values_list("pk", flat=True))
    return (
        sorted(OpenPosition.objects.values_list("pk", "opening", "bought", "sold", "moved", "net")),
        read_marks(day, ids, {}),
        (volumes(day), open_interest(day), list(price_lines(price_list(day), day))),
        live_requirements(NOW).by_pool,
    )


def test_the_day_goes_as_if_the_file_had_never_come(book):
    desk = Desk(book)
    book.load("trades", RIGHT)

    def go_on():
        live = by_day()
        settle(book)
        return live, day_as_settled(book)

    def with_no_slip():
        desk.see_through(PortfolioLine(from_account="H1", to_member="5001", to_account="H2"))
        return go_on()

    expected = in_a_twin(with_no_slip)
    path = loaded(book, "trades", *WRONG)
    desk.ask(give_up("W1", 30))
    desk.see_through(give_up("W1", 20, "5001", "H1"))
    desk.see_through(PortfolioLine(from_account="H1", to_member="5001", to_account="H2"))

    before = everything_stored()
    told = unload("trades", path, "--dry-run")
    assert everything_stored() == before
    assert told.startswith("trades: 3 undone, 0 kept (dry run: nothing stored)")
    assert f"{OPEN_DAY}, {GOLD}: 1 trade(s) of 100 lot(s) go." in told
    assert unload("trades", path) == told.replace(" (dry run: nothing stored)", "")

    assert go_on() == expected
    assert book.price_of(OPEN_DAY, GOLD)[0] == "1355.00"
    # It was short 3 and took over 6 carried lots, at 1353.00, and the 2 of RIGHT.
    assert desk.day_of("5001/H2") == ("11", "576.00", "0.70")


def test_a_trade_id_can_be_loaded_again_and_again(book, api):
    desk, path = Desk(book), loaded(book, "trades", trade("T", 100))
    for _ in range(2):
        desk.ask(give_up("T", 1))
        assert unload("trades", path).startswith("trades: 1 undone")
        assert run("load", "trades", path).startswith("trades: 1 added")
    desk.see_through(give_up("T", 1, "5001"))
    unload("trades", path)
    book.load("trades", trade("T", 10))
    assert repeated_lines(desk.asker.member, [give_up("T", 1), give_up("T", 1, "5001")]) == set()
    desk.ask(give_up("T", 4))

    before = everything_stored()
    assert "was unloaded already, by command line" in unload("trades", path)
    assert "T is already in use, with another quantity" in book.failure("load", "trades", path)
    assert everything_stored() == before
    client = api("TRU", "1001")
    rows = [r for r in client.rows("trades/") if r["account"] == "H1"]
    assert [(r["traded"], r["held"], r["is_unloaded"]) for r in rows] == [
        (10, 6, False),
        *[(100, 0, True)] * 3,
    ]
    assert [side["held"] for side in client.get("trades/T/").json()["sides"]] == [6, 4]
    settle(book)
    assert desk.day_of("1001/H1") == ("12", "384.00", "2.10")


def test_the_trade_book_shows_it_as_unloaded_and_its_members_are_told(book, login):
    member = login("TRU", "1001")
    unload("trades", loaded(book, "trades", trade("T", 100)))
    book.load("trades", trade("T", 10))
    page = member.get("/trades/").text
    assert page.count('<span class="badge bad">Unloaded</span>') == 1
    assert "/trades/T/?edition=0" in page
    assert 'id="unloaded"' in member.get("/trades/T/?edition=0").text
    assert 'id="unloaded"' not in member.get("/trades/T/").text
    assert "has undone trades of 2016-07-13" in member.get("/notifications/").text


def test_staff_and_members_are_told_that_give_ups_have_to_be_made_again(book, login):
    member, path = login("TRU", "1001"), loaded(book, "trades", trade("T", 100))
    assert "Warning" not in unload("trades", path, "--dry-run")
    Desk(book).ask(give_up("T", 30))
    assert "does not bring back 1 give-up(s)" in unload("trades", path)
    assert "make any give-ups of them again" in member.get("/notifications/").text


def test_pending_requests_lapse_and_no_new_one_is_taken(book):
    desk, path = Desk(book), loaded(book, "trades", trade("T", 100))
    book.load("trades", RIGHT)
    (request,) = desk.ask(give_up("T", 5, "5001")).requests
    (other,) = desk.ask(give_up("RIGHT", 1, "5001")).requests
    assert f"Request {request} lapses" in unload("trades", path)
    for each in (request, other):
        each.refresh_from_db()
    assert (request.status, other.status) == (Status.LAPSED, Status.AWAITING_ACCEPTANCE)
    assert "has no trade T" in str(desk.refused(give_up("T", 5)))


@pytest.mark.parametrize("is_carried_out", [False, True])
def test_a_bust_of_it_goes_too_with_its_fee(house, is_carried_out):
    desk = busts.Desk(house)
    desk.fair()
    path = loaded(
        house, "trades", f"ERR,{busts.DAY} 10:00,{busts.RUPEE},10,149.00,1001,H1,5001,H1,"
    )
    bust = desk.ask()
    if is_carried_out:
        desk.verify(bust)
        assert busts.new_price() == "148.05"
    unload("trades", path)
    assert busts.statuses(bust) == ["carried_out" if is_carried_out else "rejected"]
    assert [str(each) for each in Trade.objects.standing()] == ["FAIR"]
    desk.settle(busts.DAY)
    assert set(house.report("positions", busts.DAY, "member")) == {"50002"}
    assert sum(map(float, house.report("adjustments", busts.DAY, "amount_usd"))) == 0
    assert find_differences() == []


def test_an_account_that_closed_on_it_is_reopened(book):
    path = loaded(book, "trades", f"T,{OPEN_DAY} 10:00,{GOLD},1,1355,5001,N1,1001,N1,")
    account = Account.objects.filter(member__code="1001", code="N1")
    account.update(closed_at=NOW)
    assert "1001/N1 is reopened" in unload("trades", path)
    assert account.get().closed_at is None


def test_a_future_day_that_it_opened_can_become_a_holiday_or_be_settled(book):
    before = marks_of_use()
    path = loaded(book, "trades", WRONG[2], trade("X", at="2016-07-14 10:00", of=FAR_GOLD))
    unload("trades", path)
    assert marks_of_use() == before
    book.load("holidays", "exchange,2016-07-15")
    assert "unloaded already" in unload("trades", path)
    for day in (OPEN_DAY, "2016-07-14"):
        book.price(day, GOLD, "1353.00")
        settle(book, day)
    assert book.report("fees", "2016-07-14") == []


@pytest.mark.parametrize("was_up", [False, True])
def test_a_book_does_not_start_on_the_day_of_a_wrong_first_file(house, was_up):
    if was_up:
        open_today(now=clock.now())
    before = marks_of_use()
    unload("trades", loaded(house, "trades", trade("T", at="2016-06-13 10:00")))
    assert marks_of_use() == before
    house.price("2016-07-12", GOLD, "1350.00")
    house.load("positions", f"2016-07-12,1001,H1,{GOLD},1", f"2016-07-12,5001,H1,{GOLD},-1")
    assert str(current_day()) == OPEN_DAY
    assert find_differences() == []


@pytest.mark.parametrize(
    ("tampering", "found"),
    [
        ("DELETE FROM clearing_movement WHERE cause = 8", "its movements do not cancel"),
        ("DELETE FROM clearing_unloadedtrades", "it was not unloaded in time"),
        ("DELETE FROM clearing_unloadedtrades", "loaded again while it still stood"),
    ],
)
def test_the_audit_notices_an_unloading_that_is_not_whole(book, tampering, found):
    unload("trades", loaded(book, "trades", RIGHT))
    book.load("trades", RIGHT)
    assert find_differences() == []
    with connection.cursor() as cursor:
        cursor.execute(f"SET LOCAL session_replication_role = replica; {tampering}")
    assert found in " ".join(find_differences())
