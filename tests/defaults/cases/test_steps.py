"""Declaring, porting and closing out, as the people concerned do it."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from threading import Barrier

from django.db import connection

from approvals.models import Request
from approvals.services import approve
from core import clock
from core.refusals import Refusal
from defaults.cases.declaring import withdraw
from defaults.cases.losses import apply_waterfall
from defaults.cases.market import close_out
from defaults.cases.models import Case
from defaults.cases.porting import port_account, port_member
from margin.collateral.dues import obstacles_to_paying
from margin.collateral.models import Due
from margin.live.in_force import why_stopped
from margin.live.models import MarginLimit
from settlement.corrections.manual import adjust_by_hand
from tests.clients import Api
from tests.defaults.cases import failing as f
from tests.defaults.cases.failing import account, member, refused, stamp


def port(case, name, to, **options):
    terms = {"account": account(name), "destination": account(to)}
    return port_account(case=case, stamp=stamp(), **terms, **options)


def test_a_declaration_takes_two_and_can_be_withdrawn(house, api):
    first, second = api("RISK"), api("RISK")
    asked = first.send("defaults/declare/", {"member": "7001", "reason": "A slip"}).json()
    assert asked["warnings"] == ["Warning: 7001 has no payment overdue."]
    assert "own_request" in first.send(f"requests/{asked['id']}/approve/").text
    assert not Case.objects.exists()
    second.send(f"requests/{asked['id']}/approve/")
    case, pay_out = Case.objects.get(), Due.objects.get(kind="pay_out")
    assert why_stopped(member("5001"))
    assert obstacles_to_paying(pay_out, clock.now())
    assert refused(f.declare, "7001") == "already_in_default"

    auction = f.open_auction(case)
    offer = first.send(f"defaults/{case.pk}/port/", {"what": "5001", "to": "3002"}).json()
    asked = first.send(f"defaults/{case.pk}/withdraw/", {"reason": "Wrong member"}).json()
    second.send(f"requests/{asked['id']}/approve/")
    assert (case.state, member("7001").status) == ("withdrawn", "active")
    assert not why_stopped(member("5001"))
    assert not obstacles_to_paying(pay_out, clock.now())
    assert auction.state(clock.now()) == "cancelled"
    assert Request.objects.get(pk=offer["id"]).status == "lapsed"


def test_a_port_needs_the_new_clearer_and_a_second_person(house, case, api):
    first, second, taker, other = api("RISK"), api("RISK"), api("CRU", "7001"), api("CRU", "3002")
    offer = first.send(f"defaults/{case.pk}/port/", {"what": "50002", "to": "7001"}).json()
    url = f"requests/{offer['id']}/"
    assert other.get(url).status_code == 404
    assert "wrong_status" in second.send(f"{url}approve/").text
    assert taker.get(url).json()["outlook"]["effect"] == [
        {
            "category": "segregated",
            "asset": "USD",
            "amount": "50000.00",
            "its_margin_usd": "40000.00",
        }
    ]
    taker.send(f"{url}accept/", {"limit_usd": "70000"})
    assert "own_request" in first.send(f"{url}approve/").text
    assert member("50002").cleared_by.code == "3001"
    for _ in range(2):
        assert second.send(f"{url}approve/").status_code == 200
    assert member("50002").cleared_by.code == "7001"
    assert not why_stopped(member("50002"))
    assert MarginLimit.objects.filter(member__code="50002").last().amount_usd == 70_000
    assert f.held("7001", "segregated") == 100_000
    assert refused(withdraw, case=case, reason="Too late", stamp=stamp()) == "irreversible"

    # What was accepted is what goes.
    offer = first.send(f"defaults/{case.pk}/port/", {"what": "1001/S1", "to": "1002/S1"}).json()
    other.send(f"requests/{offer['id']}/accept/")
    house.trade(f"{f.OPEN_DAY} 10:00", f.GOLD, 1, "1300", "1001/S1")
    assert "changed_since" in second.send(f"requests/{offer['id']}/approve/").text


def test_what_cannot_be_ported(case):
    assert refused(port, case, "1001/H1", "1002/H1") == "not_a_client"
    assert refused(port, case, "1001/N1", "1002/S1") == "category_differs"
    assert refused(port, case, "1001/S1", "50002/S1") == "not_a_survivor"
    assert refused(port, case, "5001/S1", "1002/S1") == "not_its_member"
    port(case, "1001/S1", "1002/S1")
    assert refused(port, case, "1001/S1", "5001/S1") == "already_ported"


def test_a_share_does_not_grow_when_another_account_is_closed_out(house, case):
    house.trade(f"{f.OPEN_DAY} 10:00", f.GOLD, 30, "1300", "5001/H1", "1001/S1")
    house.load("collateral", f"{f.OPEN_DAY},3001,segregated,silver,100.03")
    port(case, "50002/S1", "1002/S1")
    assert f.held("3002", "segregated") == 50_000 + 50_000
    assert f.held("3002", "segregated", "silver") == Decimal("25.01")


def test_a_port_that_leaves_the_new_clearer_short_needs_an_override(house, case):
    house.trade(f"{f.OPEN_DAY} 10:00", f.GOLD, 600, "1300", "1001/H1", "5001/H1")
    terms = {"case": case, "trader": member("1001"), "to": member("3002"), "stamp": stamp()}
    assert refused(port_member, **terms) == "over_limit"
    assert (member("1001").cleared_by.code, f.held("3001", "house")) == ("3001", 100_000)
    port_member(beyond_limits=True, **terms)
    assert (f.held("3002", "house"), f.held("3002", "house", "gold")) == (2_100_000, 50)


def test_each_member_sees_only_its_own_part(house, case, api, login):
    port(case, "1001/S1", "1002/S1")
    f.sell_off(case, house=-133_000, segregated=0, non_segregated=0)
    f.settle(house, f.OPEN_DAY, "1300")
    f.sell_gold(case)
    apply_waterfall(case=case, stamp=stamp())
    survivor, taker, defaulter = (
        api("CRU", code).get(f"defaults/{case.pk}/").json() for code in ("7001", "3002", "3001")
    )
    # 293,000 + 14,000 - 163,000 - 20,000 - 35,000 is 89,000, of which 7001 has two thirds.
    assert [(each["member"], each["used_usd"]) for each in survivor["shares"]] == [
        *(("7001", "59333.33"), ("7001", "0.00")),
    ]
    hidden = ("reason", "claim_usd", "steps", "pools", "ports", "receipts", "losses", "outlook")
    assert not any(survivor[name] for name in hidden)
    assert not any(each["bids"] or each["winner"] for each in survivor["auctions"])
    assert [each["account"] for each in taker["ports"]] == ["1001/S1"]
    assert {each["member"] for each in defaulter["shares"]} == {"3001"}
    assert defaulter["claim_usd"] == "124000.00"
    page = login("CRU", "7001").get(case.get_absolute_url()).text
    assert "59,333.33" in page
    assert not any(text in page for text in ("29,666.67", "133,000", "1001/S1", "VAULT-1"))


def test_a_request_goes_stale_when_the_loss_changes(house, case, api):
    f.sell_off(case, house=100_000, segregated=0, non_segregated=0)
    f.settle(house, f.OPEN_DAY, "1300")
    asked = api("RISK").send(f"defaults/{case.pk}/waterfall/").json()
    adjust_by_hand(member="1001", amount_usd=Decimal(-5), reason="A test", stamp=stamp())
    f.settle(house, f.NEXT_DAY, "1300")
    assert "request_stale" in api("RISK").send(f"requests/{asked['id']}/approve/").text


def test_two_approvals_at_once_apply_the_waterfall_once(live_house):
    f.miss_a_payment(live_house)
    case = f.declare()
    f.sell_off(case, house=100_000, segregated=0, non_segregated=0)
    f.settle(live_house, f.OPEN_DAY, "1300")
    users = [live_house.user("RISK") for _ in range(2)]
    asked = [Api(user).send(f"defaults/{case.pk}/waterfall/").json()["id"] for user in users]
    barrier = Barrier(2)

    def approving(pk, user):
        try:
            request = Request.objects.get(pk=pk)
            barrier.wait()
            approve(request=request, user=user, now=clock.now())
        except Refusal as refusal:
            return refusal.code
        finally:
            connection.close()
        return "approved"

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(approving, asked, users[::-1])) == ["approved", "nothing_to_apply"]
    assert f.held("3001", "house") == 100_000 - 60_000


def test_orders_are_cancelled_and_the_market_takes_what_it_will(market):
    market.place(market.dealer, "sell", 5, "2400.00")
    market.place(market.broker, "buy", 5, "2400.00")
    resting = market.place(market.broker, "buy", 1, "2390.00")
    case, risk = f.declare(), market.house.user("RISK")
    resting.refresh_from_db()
    assert resting.open_lots == 0
    terms = {"case": case, "category": "house", "user": risk}
    assert refused(close_out, now=clock.now(), **terms) == "no_market"

    market.place(market.dealer, "buy", 3, "2395.00")
    asked = Api(risk).send(f"defaults/{case.pk}/close-out/", {"category": "house"}).json()
    assert asked["warnings"][0] == "The market takes 3 lot(s), and 2 stay open."
    assert f.positions()["1001/H1"] == 5
    Api(market.house.user("RISK")).send(f"requests/{asked['id']}/approve/")
    assert f.positions()["1001/H1"] == 2
    assert refused(withdraw, case=case, reason="Too late", stamp=stamp()) == "irreversible"
