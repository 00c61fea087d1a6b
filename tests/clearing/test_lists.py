"""Trades and open positions, on the pages and in the API.

The two-day book leaves 1001/H1 long 6 gold. On the open day it buys 10 from 50002/S1, gives 3 of
them to its own H2, which gives 1 back, and 2 to 5001/H2. It also transfers 4 carried lots to H2.
"""

import pytest
from django.urls import reverse

from accounts.models import USE_ACCOUNT, Account, Grant
from clearing.moves.lines import PositionLine, TradeLine
from tests.clearing.moves.desk import Desk
from tests.clients import Api
from tests.web.book import DAY, FIRST_DAY, GOLD, OPEN_DAY, RUPEE
from tests.web.reading import csv_rows, find, rows, sheets, text


@pytest.fixture
def desk(book):
    desk = Desk(book)
    desk.trade("X1", 10, "1355.00", seller="50002/S1")
    desk.ask(
        TradeLine(trade_id="X1", from_account="H1", to_account="H2", quantity=3),
        TradeLine(trade_id="X1", from_account="H2", to_account="H1", quantity=1),
    )
    away = {"to_member": "5001", "to_account": "H2"}
    desk.see_through(TradeLine(trade_id="X1", from_account="H1", quantity=2, **away))
    carried = {"instrument": GOLD, "direction": "long", "quantity": 4}
    desk.see_through(PositionLine(from_account="H1", to_account="H2", **carried))
    return desk


def sides(client, query=""):
    """As the API and the export give them, which must agree."""
    fields = ("trade_id", "member", "account", "side", "traded", "moved", "held")
    listed = Api(client.user).rows(f"trades/?limit=2&{query}")
    listed = [" ".join(str(row[field]) for field in fields) for row in listed]
    header, *exported = csv_rows(client.get(f"/trades/?export=csv&{query}"))
    assert [" ".join(row[header.index(f)] for f in fields) for row in exported] == listed
    assert len(rows(client.get(f"/trades/?{query}"))) == len(listed)
    return listed


def test_each_user_sees_its_own_sides_and_parts_and_no_others(desk, login):
    kept, split = "X1 1001 H1 buy 10 -4 6", "X1 1001 H2 buy 0 2 2"
    sold, taken = "X1 50002 S1 sell 10 0 10", "X1 5001 H2 buy 0 2 2"
    trader = login("TULA", "1001")
    assert sides(trader) == []
    Grant.objects.assign_perm(
        USE_ACCOUNT, trader.user, Account.objects.get(member__code="1001", code="H2")
    )
    assert sides(trader) == [split]
    assert sides(login("AUDITOR")) == [kept, sold, split, taken]
    assert sides(login("CRU", "3001")) == [kept, sold, split]
    giver, taker, seller = (login("TRU", member) for member in ("1001", "5001", "50002"))
    assert (sides(giver), sides(taker), sides(seller)) == ([kept, split], [taken], [sold])
    for query in ("member=50002", "account=S1", "side=sell", "category=segregated"):
        assert sides(giver, query) == []

    def parts(client):
        page = [row[3:6] for row in rows(client.get("/trades/x1/"), "parts")]
        found = Api(client.user).get("trades/X1/").json()["parts"]
        return page, [(part["from_account"], part["to_account"]) for part in found]

    assert parts(giver) == (
        [["1001/H1", "1001/H2", "3"], ["1001/H2", "1001/H1", "1"], ["1001/H1", "Member 5001", "2"]],
        [("H1", "H2"), ("H2", "H1"), ("H1", None)],
    )
    assert parts(taker) == ([["Member 1001", "5001/H2", "2"]], [(None, "H2")])
    assert parts(seller) == parts(trader) == ([], [])
    assert "50002" not in text(giver.get("/trades/X1/"))
    assert "H1" not in text(taker.get("/trades/X1/")) + text(trader.get("/trades/X1/"))
    assert "1001" not in text(seller.get("/trades/X1/"))


def test_trades_are_filtered_sorted_and_kept_within_the_history(book, login, settings):
    member, staff = login("TRU", "1001"), login("RISK")
    block, bought, sold = "G4 1001 N1 buy 1 0 1", "G3 1001 H2 buy 1 0 1", "G2 1001 H1 sell 4 0 4"
    assert sides(member, f"day={DAY}") == [block, bought, sold]
    assert sides(member, f"day={DAY}&kind=block") == [block]
    assert sides(member, f"day={DAY}&trade_id=g3&instrument=dg-&side=buy") == [bought]
    by_price = rows(member.get(f"/trades/?day={DAY}&sort=-price"))
    assert [row[7] for row in by_price] == ["1,357.00", "1,352.00", "1,340.00"]
    for link in find(member.get(f"/trades/?day={DAY}"), "//th//@href"):
        assert len(rows(member.get(f"/trades/{link}"))) == 3
    assert Api(member.user).get("trades/?day=soon").status_code == 400

    settings.NOVATE_HISTORY_DAYS = 2
    for path in (f"trades/?day={FIRST_DAY}", "trades/G1/", f"positions/?day={FIRST_DAY}"):
        for client, status in ((member, 404), (staff, 200)):
            assert client.get(f"/{path}").status_code == status
            assert Api(client.user).get(path).status_code == status


def test_any_text_is_a_reference(book, login):
    references = ["..", "A/../B", "/A//B/", "50% #1?", "=SUM(A1)", "<B>É:BUY", "..X"]
    desk = Desk(book)
    for reference in references:
        desk.trade(reference, 1, "1355.00")
    client = login("TRU", "1001")
    page = client.get("/trades/")
    assert find(page, "//input[@form='selection']/@value") == [f"{r}:buy" for r in references[::-1]]
    for reference, link in zip(references[::-1], find(page, "//tbody//td[2]//@href"), strict=True):
        assert not {".", ".."} & set(link.split("/"))
        assert f"Trade {reference}" in text(client.get(link))
        found = Api(client.user).get(reverse("api:trade", args=[reference]))
        assert found.json()["trade_id"] == reference
    assert "=SUM(A1)" in [row[0] for row in sheets(client.get("/trades/?export=xlsx"))["Rows"]]
    assert client.get("/trades/%00/").status_code == 404


def test_open_positions_are_what_the_run_then_settles(desk, login):
    member, house = login("TRU", "1001"), desk.house
    desk.trade("X2", 1, "1355.00", buyer="5001/N1", seller="1001/N1")
    assert [
        row[1:2] + row[5:10] for row in csv_rows(member.get("/positions/open/?export=csv"))
    ] == [
        ["account", "opening", "bought", "sold", "moved", "net"],
        ["H1", "6", "10", "0", "-8", "8"],
        ["H2", "1", "0", "0", "6", "7"],
        ["N1", "1", "0", "1", "0", "0"],
    ]
    assert [row[1] for row in rows(member.get("/positions/open/?direction=flat"))] == ["N1"]
    assert [row[1] for row in rows(member.get("/positions/open/?sort=net"))] == ["N1", "H2", "H1"]

    staff = Api(desk.staff)
    key = ("member", "account", "instrument")
    now = [(*map(row.get, key), row["net"]) for row in staff.rows("positions/open/?limit=3")]
    house.price(OPEN_DAY, RUPEE, "114.25")
    house.load("spot", f"{OPEN_DAY} 23:55,GBP,1.31")
    house.settle(OPEN_DAY)
    assert [
        (*map(row.get, key), row["quantity"]) for row in staff.rows("positions/?limit=3")
    ] == now
    first = staff.rows(f"positions/?day={DAY}")[0]
    assert (first["variation_usd"], first["fees_usd"]) == ("832.00", "2.08")


def test_only_those_who_allocate_are_offered_moves_and_only_on_the_open_day(desk, login):
    def offers(client, url):
        moves = "starts-with(., '/give-ups/new') or starts-with(., '/transfers/')"
        return find(client.get(url), f"//main//@href[{moves}] | //main//@action[{moves}]")

    member, clearer = login("TRU", "1001"), login("CRU", "3001")
    account = Account.objects.get(member__code="1001", code="H1").pk
    assert offers(member, "/trades/") == ["/give-ups/new/"]
    assert offers(member, "/trades/X1/") == ["/give-ups/new/?side=X1%3Abuy"]
    assert offers(member, "/positions/open/?account=H1") == [
        f"/transfers/new/?account={account}&instrument={GOLD}",
        f"/transfers/portfolio/?account={account}",
    ]
    assert offers(member, f"/trades/?day={DAY}") == offers(member, "/trades/G2/") == []
    for url in ("/trades/", "/trades/X1/", "/positions/open/"):
        assert offers(clearer, url) == []
