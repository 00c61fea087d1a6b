"""The pages and the API that serve every kind of request, tried with transfers."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from approvals.models import Request
from clearing.models import Move
from clearing.moves.lines import TradeLine
from tests.clearing.moves.desk import client_of, long_gold, press
from tests.clients import Api
from tests.web.book import GOLD
from tests.web.reading import csv_rows, error_beside, find, pdf_pages, rows, text, texts


def to_5001(desk, account="H1"):
    (request,) = desk.ask(long_gold(2, to_member="5001", to_account=account)).requests
    return request


def buttons(response):
    return texts(response, "//main//button[@name='action']")


def test_each_reader_has_its_own_actions_and_knows_only_its_own_users(desk):
    url = f"/requests/{to_5001(desk, 'S1').pk}/"
    asker, taker, staff = map(client_of, (desk.asker, desk.taker, desk.staff))
    assert buttons(asker.get(url)) == ["Withdraw"]
    assert buttons(client_of(desk.house.user("CRU", "3001")).get(url)) == []
    assert "Approve" not in buttons(staff.get(url))
    assert asker.post(url, {"action": "accept"}).status_code == 403

    page = taker.get(url)
    assert buttons(page) == ["Accept", "Decline"]
    assert texts(page, "//*[@id='trail']//span")[0].startswith("Member 1001, ")
    assert rows(page, "effect") == [[GOLD, "1,353.00", "2"]]
    page = press(taker, page, "Accept")
    assert "only within a category" in texts(page, "//*[@class='errorlist']")[0]
    page = press(taker, page, "Accept", to_account_1="h2")
    assert "Line 1 goes to H2, not S1." in text(page)
    assert rows(page, "effect") == [["5001", "H2", GOLD, "1353.00", "3", "2", "5"]]

    stale = staff.get(url)
    assert error_beside(press(staff, stale, "Reject"), "reason") == "Give a reason."
    page = press(asker, asker.get(url), "Withdraw", reason="<i>Wrong</i> account")
    assert ("<i>Wrong</i> account" in text(page), buttons(page)) == (True, [])
    assert "is withdrawn, so that cannot be done" in text(press(staff, stale, "Approve"))
    assert not Move.objects.exists()


def test_many_lines_are_accepted_by_the_account_that_they_name(desk):
    desk.trade("X", 40, "1355.00")
    part = TradeLine(trade_id="X", quantity=1, to_member="5001", to_account="OURS")
    (request,) = desk.ask(*[part] * 40).requests
    taker = client_of(desk.taker)
    page = taker.get(f"/requests/{request.pk}/")
    assert "Receiving account for 40 lines (house)" in text(page)
    assert {row[-1] for row in rows(press(taker, page, "Accept", to_account_1="H2"), "lines")} == {
        "H2"
    }


def test_the_queue_is_oldest_first_and_lists_make_no_query_per_row(desk):
    staff = client_of(desk.staff)

    def queries():
        with CaptureQueriesContext(connection) as captured:
            staff.get("/requests/")
            staff.get("/requests/waiting/")
        return len(captured)

    (first,) = desk.ask(long_gold(1)).requests
    few, unaccepted = queries(), to_5001(desk)
    later = [desk.ask(long_gold(n)).requests[0] for n in (2, 6)]
    assert queries() == few
    queue = staff.get("/requests/waiting/")
    assert find(queue, "//main/section/@id") == [str(each) for each in (first, *later)]
    assert find(client_of(desk.taker).get("/requests/waiting/"), "//main/section/@id") == [
        str(unaccepted)
    ]

    parts = find(queue, "//main/section//@hx-get")
    assert "is approved" in text(press(staff, staff.get(parts[0]), "Approve"))
    assert b"so 5 long lot(s) can move" in staff.get(parts[2]).content
    assert len(rows(staff.get("/requests/?status=pending"))) == 3
    assert len(rows(staff.get("/requests/?member=5001&since=2016-07-13&until=2016-07-13"))) == 1
    assert csv_rows(staff.get(f"/requests/?number={first}&export=csv"))[1][:6] == [
        *(str(first), "Position transfer", "1001", ""),
        *(f"Long 1 {GOLD} from H1 to 1001/H3", "approved"),
    ]


def test_a_user_is_offered_the_forms_that_it_may_lodge(desk):
    def offered(user):
        client = client_of(user)
        links = set(find(client.get("/requests/new/"), "//*[@id='forms']//@href"))
        assert [link for link in links if client.get(link).status_code != 200] == []
        return links

    moves = {"/give-ups/new/", "/transfers/new/", "/transfers/portfolio/"}
    assert moves <= offered(desk.asker) & offered(desk.staff)
    assert moves < offered(desk.house.user("SA", "1001")) & offered(desk.house.user("MARKET"))
    assert not moves & offered(desk.house.user("SA", "3001"))
    assert not offered(desk.house.user("AUDITOR"))


def test_a_long_request_prints_whole(desk):
    desk.trade("X", 90, "1355.00")
    part = TradeLine(trade_id="X", quantity=1, to_member="5001", to_account="H1")
    (request,) = desk.ask(*[part] * 90).requests
    api, reason = Api(desk.taker), "Not ours, Владимир says. " * 19 + "The end."
    api.send(f"requests/{request.pk}/decline/", {"reason": reason})
    pages = pdf_pages(api.get(f"requests/{request.pk}/pdf/", headers={"Accept": "application/pdf"}))
    assert f"Trade give-up Form 16.4. Request {request}. Declined." in pages[0]
    whole = " ".join(pages)
    assert f"90 {GOLD} X buy 1 1001 H1 5001 H1" in whole
    assert "The end." in whole
    assert "For Test Trader A Name: Test user" in whole


def test_a_request_goes_from_asked_to_approved_in_the_api(desk):
    asker, taker, staff = map(Api, (desk.asker, desk.taker, desk.staff))
    line = vars(long_gold(2, to_member="5001", to_account="NONE"))
    (lodged,) = asker.send("position-transfers/", {"lines": [line]}).json()["requests"]
    url = f"requests/{lodged['id']}/"
    assert [row["asked_by"] for row in taker.rows("requests/waiting/")] == ["Member 1001"]
    assert taker.get(url).json()["outlook"]["obstacles"] == [
        "line 1: member 5001 has no account NONE"
    ]
    assert taker.send(f"{url}accept/").json()["causes"][0]["field"] == "lines.0.to_account"
    assert staff.send(f"{url}approve/").json()["code"] == "wrong_status"

    accepted = taker.send(f"{url}accept/", {"to_accounts": ["h1"]}).json()
    assert (accepted["actions"], accepted["lines"][0]["to_account"]) == (["decline"], "H1")
    assert [row["lots_after"] for row in staff.get(url).json()["outlook"]["effect"]] == [4, -8]
    approved = staff.send(f"{url}approve/").json()
    assert (approved["status"], approved["outlook"], approved["actions"]) == ("approved", None, [])
    who = [step["who"] for step in asker.get(url).json()["trail"]]
    assert who == [desk.asker.code, "Member 5001", "Clearing house"]
    assert Request.objects.get().moves.get().lots == 2


def test_notifications_are_counted_opened_and_marked_by_their_own_user(desk):
    first, _ = to_5001(desk), to_5001(desk)
    taker, api = client_of(desk.taker), Api(desk.taker)
    page = taker.get("/notifications/")
    assert texts(page, "//*[@id='unread']") == ["2 unread"]
    oldest = find(page, "//button[@name='open']/@value")[-1]
    assert client_of(desk.asker).post("/notifications/", {"open": oldest}).status_code == 404
    assert Api(desk.asker).send("notifications/read/", {"ids": [oldest]}).json() == {"marked": 0}
    assert taker.post("/notifications/", {"open": oldest}).url == f"/requests/{first.pk}/"

    unseen = to_5001(desk)
    assert texts(press(taker, page, "Mark all read"), "//*[@id='unread']") == ["1 unread"]
    assert [row["path"] for row in api.rows("notifications/?state=unread")] == [
        f"/requests/{unseen.pk}/"
    ]
    assert api.send("notifications/read/").json() == {"marked": 1}
