"""The house's limits, stops and square-offs. See `desk` for what 1001 holds: 32,005.20 in use."""

from decimal import Decimal as D

import pytest

from approvals import services as requests
from clearing.moves.lines import TradeLine
from core import clock
from core.audit_log import Stamp
from margin.live.in_force import limits_in_force, why_stopped
from matching import orders, restrictions
from matching.interventions.square_offs import open_positions
from members.models import ClearerChange
from members.statuses import set_status
from tests.approvals.controls import approve, turn_on
from tests.clearing.moves.desk import NOW, Desk, client_of, long_gold, press
from tests.clearing.wholesale.deals import Parties
from tests.clients import Api
from tests.margin.collateral.pools import due
from tests.margin.live.desk import member, review
from tests.margin.pool_changes.changing import EVE, change_category, change_clearer, clearer, settle
from tests.matching.fixtures import DAY, FAR_GOLD, GOLD, refusal
from tests.web import book as two_days
from tests.web.reading import text

WHY = {"reason": "A test"}


def act(client, name, code="1001", **body):
    return client.send(f"risk/members/{code}/{name}/", WHY | body)


def restricted(kind="blocked"):
    return sorted(code for code, each in restrictions.in_force() if each == kind)


@pytest.fixture
def risk(book, api):
    return api("RISK")


def test_a_clearer_can_tighten_what_the_house_set_but_never_loosen_it(risk, api, login):
    cm, pk = api("CRU", "3001"), member().pk
    assert act(risk, "limit", amount_usd="30000").json()["amount_usd"] == "30000.00"
    for asked, binding in [("90000", 30_000), ("20000", 20_000), (None, 30_000)]:
        act(cm, "limit", amount_usd=asked)
        assert limits_in_force() == {pk: binding}
    review()
    assert restricted("reduce_only") == ["1001"]

    act(risk, "stop")
    assert act(cm, "lift").status_code == 403
    act(cm, "stop")
    act(cm, "lift")
    assert restricted() == ["1001"]
    page = text(login("TRU", "1001").get("/risk/members/1001/"))
    assert "Stopped by the house" in page
    assert "The house limits it to 30,000.00 USD" in page
    assert [row["action"] for row in cm.rows("risk/house/")] == ["stop", "limit"]
    assert api("CRU", "7001").rows("risk/house/") == []

    act(cm, "stop")
    act(risk, "lift")
    assert "until its clearer lifts" in why_stopped(member())


def test_a_whole_clearer_is_limited_over_all_its_pools(book, risk, login):
    """28,005.20 in the house pool and 4,000 in another. Five rupees need 5 x 60 x 1.6261."""
    used = D("28005.20") + 4000 + D("487.83")
    unpaid = due("pay_in", category="segregated").amount_usd
    act(risk, "limit", "3001", amount_usd=str(used + unpaid + D("0.01")))
    review()
    assert restricted("reduce_only") == []
    act(risk, "limit", "3001", amount_usd=str(used + unpaid))
    review()
    assert restricted("reduce_only") == ["1001", "50002"]
    assert "which is 100.0%" in text(login("CRU", "3001").get("/risk/members/3001/"))
    assert (
        "cannot take on a member" in refusal(change_clearer, book, "3001", member="5001").details[0]
    )

    desk = Desk(book)
    line = long_gold(1, from_account="H2", to_member="1001", to_account="H1")
    (request,) = desk.ask(line, user=desk.taker, member="5001").requests
    requests.accept(request=request, user=desk.asker, now=NOW)
    assert refusal(requests.approve, request=request, user=desk.staff, now=NOW).code == "over_limit"


def test_tightening_is_immediate_and_loosening_takes_two(book, risk):
    turn_on()
    second, pk = book.user("RISK"), member().pk
    assert [act(risk, "limit", amount_usd=usd).status_code for usd in ("900", "800")] == [201, 201]
    higher, none = act(risk, "limit", amount_usd="801"), act(risk, "limit", amount_usd=None)
    assert (none.status_code, limits_in_force()) == (202, {pk: 800})
    assert approve(higher, risk.user).status_code >= 400
    assert approve(higher, second).status_code == 200
    assert limits_in_force() == {pk: 801}

    assert act(risk, "stop").status_code == 200
    lifting = act(risk, "lift")
    act(risk, "stop", reason="Something worse")
    assert approve(lifting, second).json()["code"] == "request_stale"
    assert restricted() == ["1001"]
    approve(act(risk, "lift"), second)
    assert restricted() == []


@pytest.mark.parametrize("stopped", ["1001", "3001"])
def test_a_change_of_clearer_lifts_nothing(book, risk, api, stopped):
    act(risk, "limit", amount_usd="30000")
    act(risk, "stop", stopped)
    change_clearer(book)
    settle(book, EVE, "1353.00")
    new = api("CRU", "7001")
    act(new, "limit", amount_usd=None)
    assert (clearer(), act(new, "lift").status_code) == ("7001", 403)
    assert "1001" in restricted()
    assert limits_in_force() == {member().pk: 30_000}


def test_nothing_changes_pool_into_or_within_a_stopped_member(book, risk):
    change_clearer(book, "3001", member="5001")
    change_category(book)
    act(risk, "stop", "3001")
    assert not ClearerChange.objects.standing().exists()
    assert "cannot take on a member" in str(refusal(change_clearer, book, "3001", member="5001"))
    assert "keep their categories" in str(refusal(change_category, book))
    settle(book, EVE, "1353.00")
    assert (clearer("5001"), member().accounts.get(code="H1").category) == ("7001", "house")


@pytest.mark.parametrize("cause", ["clearer", "house", "whole clearer", "suspension"])
def test_a_stopped_member_gains_no_lots_by_any_road(book, risk, api, cause):
    desk, parties = Desk(book), Parties(api)
    desk.trade("SOLD", 2, "1353.00", buyer="5001/H1", seller="1001/H1")
    desk.trade("BOUGHT", 2, "1353.00", buyer="1001/H1", seller="5001/H1")
    inward = long_gold(1, from_account="H2", to_member="1001", to_account="H2")
    accepted, asked = (desk.ask(inward, user=desk.taker, member="5001").requests[0] for _ in "12")
    requests.accept(request=accepted, user=desk.asker, now=NOW)
    block = parties.confirmed()
    {
        "clearer": lambda: act(api("CRU", "3001"), "stop"),
        "house": lambda: act(risk, "stop"),
        "whole clearer": lambda: act(risk, "stop", "3001"),
        "suspension": lambda: risk.send("members/3001/suspend/", WHY),
    }[cause]()

    override = {"reason": "A test", "override": True}
    assert parties.staff.send(f"requests/{accepted.pk}/approve/", override).json()["code"] == (
        "member_stopped"
    )
    assert parties.staff.send(f"{block}approve/", override).json()["code"] == "member_stopped"
    assert parties.report().json()["code"] == "member_stopped"
    assert (
        refusal(requests.accept, request=asked, user=desk.asker, now=NOW).code == "member_stopped"
    )
    ends = {"buyer": "1001/H1", "seller": "5001/H1", "quantity": 1, "price": "1353.00"}
    inserted = api("MARKET").send(
        "interventions/insert-trade/", WHY | ends | {"instrument": two_days.GOLD}
    )
    answer = api("MARKET").send(f"requests/{inserted.json()['id']}/approve/", override)
    assert answer.json()["code"] == "member_stopped"
    # Without its sale H1 would be long 8, and a flat account would go short.
    book.load("accounts", "1001,H3,Test H3,house")
    for where in ({"to_account": "H3"}, {"to_member": "5001", "to_account": "H1"}):
        assert refusal(desk.ask, TradeLine(trade_id="SOLD", **where)).code == "member_stopped"

    assert desk.ask(TradeLine(trade_id="BOUGHT", to_account="H3")).moves
    desk.see_through(long_gold(1, to_member="5001", to_account="H1"))
    notes = book.trade(f"{two_days.OPEN_DAY} 11:00", two_days.GOLD, 1, "1353.00").notes
    assert [note for note in notes if "Member 1001" in note and "1 trade(s) name it" in note]


def test_the_house_stops_a_clearer_with_the_market_down_and_then_closes_it_out(market):
    house, sibling = market.house, market.trader("50002/H1")
    risk, second = Api(house.user("RISK")), house.user("RISK")
    house.load("base-prices", f"{FAR_GOLD},2410.00")
    house.trade(f"{DAY} 09:00", GOLD, 450, "2400.00")
    house.trade(f"{DAY} 09:00", FAR_GOLD, 5, "2410.00", "5001/H2", "1001/H1")
    house.trade(f"{DAY} 09:00", GOLD, 3, "2400.00", "50002/H1")
    working = [market.place(user, "buy", 1, "2390.00") for user in (market.broker, sibling)]
    bids = [market.place(market.dealer, "buy", 200, "2399.00") for _ in range(2)]

    market.stop()
    assert act(risk, "stop", "3001").json() == {"member": "3001", "cancelled": 2, "problem": ""}
    (outcome, *_) = act(risk, "square-off", "3001").json()["orders"]
    assert outcome["refusal"] == "market_down"
    market.start()
    for order in (*working, *bids):
        order.refresh_from_db()
    assert [order.is_working for order in (*working, *bids)] == [False, False, True, True]
    assert refusal(market.place, sibling, "buy", 1, "2390.00").code == "member_blocked"

    # One leg of a spread, for a member that is over its limit, and twice the same button.
    act(risk, "limit", amount_usd="1")
    review()
    account, pages = market.account("1001/H1"), client_of(risk.user)
    market.place(market.dealer, "sell", 5, "2411.00", instrument=FAR_GOLD)
    page = pages.get(f"/risk/accounts/{account.pk}/square-off/?instrument={FAR_GOLD}")
    far = market.instrument(FAR_GOLD).pk
    preview = press(pages, page, "Preview", **{f"{far}__lots": "2"})
    assert "closed 2 of 2 lot(s)" in text(press(pages, preview, "Send 1 order"))
    press(pages, preview, "Send 1 order")
    assert sorted(open_positions(account).values()) == [-3, 450]

    stamp = Stamp("test", clock.now())
    set_status(member=member("3001"), status="in_default", reason="A test", stamp=stamp)
    own = {"actor": house.user("TRU", "1001"), "account": account}
    assert refusal(orders.square_off, **own, instrument=market.instrument()).code == (
        "member_in_default"
    )

    turn_on()
    one = risk.send(
        f"risk/accounts/{account.pk}/square-off/", {"lines": [{"instrument": FAR_GOLD}]}
    )
    whole = act(risk, "square-off", "3001")
    assert sorted(open_positions(account).values()) == [-3, 450]
    assert [approve(each, second).status_code for each in (one, whole)] == [200, 200]
    # The largest order is 200 lots, and only 400 were bid for.
    assert list(open_positions(account).values()) == [50]
    told = risk.user.notifications.values_list("text", flat=True)
    assert "The house has closed 400 lot(s) of 3001. 2 order(s) did not fill in full." in told
    assert refusal(market.place, market.broker, "sell", 1, "2390.00").code == "member_blocked"
    assert market.place(market.dealer, "buy", 1, "2390.00").is_working
