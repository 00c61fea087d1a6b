from decimal import Decimal as D

import pytest

from approvals.services import approve as approve_request
from core import clock
from core.audit_log import Stamp
from margin.collateral.request_kinds import Withdrawal
from margin.live.in_force import why_stopped
from members.statuses import obstacles_to_resigning, set_status
from tests.approvals.controls import approve, turn_on
from tests.margin.collateral.pools import ask
from tests.margin.live.desk import member
from tests.web.book import GOLD, OPEN_DAY
from tests.web.reading import text


def change(client, act, code):
    return client.send(f"members/{code}/{act}/", {"reason": "Late accounts"})


def test_a_suspension_is_immediate_and_shown_and_takes_two_to_end(house, api, login):
    turn_on()
    risk = api("RISK")
    assert change(risk, "suspend", "3001").json()["status"] == "suspended"
    assert why_stopped(member()) == "Member 1001 is stopped, as its clearer 3001 is suspended."
    assert "Your member is suspended" in text(login("MA", "3001").get("/"))
    trader = text(login("TU", "1001").get("/members/1001/"))
    assert "Its clearer is suspended" in trader
    assert "Late accounts" not in trader
    assert "takes on nobody" in house.refusal("members", "1002,New,trading,3001")

    asked = change(risk, "reinstate", "3001")
    assert member("3001").status == "suspended"
    approve(asked, house.user("RISK"))
    assert not why_stopped(member())
    assert [row["new"] for row in risk.rows("members/3001/statuses/")] == ["active", "suspended"]


@pytest.mark.parametrize("act", ["suspend", "reinstate", "resign", "readmit"])
def test_only_its_case_ends_a_default(house, api, act):
    stamp = Stamp("test", clock.now())
    set_status(member=member("7001"), status="in_default", reason="A test", stamp=stamp)
    assert change(api("RISK CLEARING"), act, "7001").json()["code"] == "wrong_status"


def test_a_member_resigns_only_with_nothing_held_or_owed(book, api):
    clerk = api("CLEARING")
    assert change(clerk, "resign", "1001").json()["code"] == "cannot_resign"
    assert obstacles_to_resigning(member()) == [
        "It carries positions.",
        "Its losses are in a pay-in that 3001 has not made.",
    ]
    found = " ".join(obstacles_to_resigning(member("7001")))
    assert all(each in found for each in ("clears 5001", "due(s) still", "ledger account 7001"))

    book.load("members", "3002,New,clearing,", "1002,New,trading,3002", "1003,New,trading,3001")
    book.load("accounts", "1003,H1,New,house")
    for ends in (("1003/H1", "5001/H1"), ("5001/H1", "1003/H1")):
        book.trade(f"{OPEN_DAY} 10:00", GOLD, 1, "1353.00", *ends)
    assert obstacles_to_resigning(member("1003")) == [
        "It has trades or moves that are not settled yet."
    ]

    book.load("collateral", f"{OPEN_DAY},3002,house,USD,10")
    change(api("RISK"), "suspend", "1002")
    assert change(clerk, "resign", "1002").json()["status"] == "resigned"
    assert "collateral left" in obstacles_to_resigning(member("3002"))[0]
    request = ask(Withdrawal, book.user("CRU", "3002"), D(10), member="3002")
    approve_request(request=request, user=clerk.user, now=clock.now())
    assert change(clerk, "resign", "3002").json()["status"] == "resigned"

    assert change(clerk, "readmit", "1002").json()["code"] == "clearer_not_active"
    assert change(clerk, "readmit", "3002").json()["status"] == "active"
    assert change(clerk, "readmit", "1002").json()["status"] == "suspended"
