from datetime import datetime
from decimal import Decimal

import pytest

from accounts.models import Account
from approvals.models import Request
from clearing.models import Trade
from clearing.wholesale.deals import Deal
from clearing.wholesale.services import report_trade
from contracts.models import Instrument
from core import clock
from core.models import AuditEntry
from core.refusals import Refusal
from margin.live.limits import set_stopped
from matching import controls, sending
from matching.models import OrderEvent
from tests.clearing.moves.desk import press
from tests.clearing.wholesale.deals import BLOCK, Parties
from tests.clients import Api
from tests.margin.live.desk import limit
from tests.web.book import DAY, GOLD, OPEN_DAY, RUPEE
from tests.web.reading import csv_rows, error_beside, pdf_pages, rows, text


@pytest.fixture
def parties(book, api):
    return Parties(api)


def settle(house):
    house.price(OPEN_DAY, RUPEE, "114.25")
    house.load("spot", f"{OPEN_DAY} 23:55,GBP,1.31")
    house.settle(OPEN_DAY)
    assert house.command("audit").startswith("Audit clean")


def on_the_day():
    return Trade.objects.filter(day=OPEN_DAY)


def test_all_three_kinds_clear_and_count_in_volume_but_set_no_price(book, parties, redis):
    book.trade(f"{OPEN_DAY} 10:00", GOLD, 1, "1360.00", "50002/H1", "50002/H2")
    url = parties.booked(executed_at=f"{OPEN_DAY}T23:54:00")
    parties.booked(kind="efp", side="sell", quantity=4, price="1370.00", related="Bars")
    parties.booked(kind="efs", quantity=1, price="1350.00", related="A swap")
    assert parties.staff.send(f"{url}approve/").status_code == 200
    assert [t.get_kind_display() for t in on_the_day().order_by("id")] == [
        *("regular", "block", "efp", "efs")
    ]
    assert AuditEntry.objects.filter(action="wholesale trade booked").count() == 3

    settle(book)
    assert book.price_of(OPEN_DAY, GOLD) == ("1360.00", "vwap_day")
    # 11 lots were long, with 5001/H2's 3. It is now short, and 1001/S1 and 50002/H1 are long.
    assert book.report("prices", OPEN_DAY, "open_interest", instrument=GOLD) == ["56"]
    buyer = {"member": "1001", "account": "S1"}
    assert book.report("positions", OPEN_DAY, "quantity", **buyer) == ["47"]
    # (50 x 20 + 4 x 10 + 1 x 10) x 32, and 55 lots at 0.35.
    assert book.report("variation", OPEN_DAY, "amount_usd", **buyer) == ["33600.00"]
    assert book.report("fees", OPEN_DAY, "amount_usd", fee="trade", **buyer) == ["19.25"]
    lines = parties.staff.rows(f"market/price-list/?day={OPEN_DAY}")
    (line,) = (each for each in lines if each["instrument"] == GOLD)
    assert (line["volume"], line["last"], line["average"]) == (56, "1360.00", "1360.00")


def test_a_report_is_refused_with_its_cause(parties):
    cases = [
        ("below_minimum", {"quantity": 49}),
        ("related_needed", {"kind": "efp", "related": " "}),
        ("off_tick", {"price": "1340.05"}),
        ("spread", {"instrument": f"{GOLD}-20160928"}),
        ("expired_instrument", {"instrument": "DG-20160527"}),
        ("unknown_account", {"account": "X9"}),
        ("unknown_member", {"other_member": "1999"}),
        ("wrong_member_type", {"other_member": "7001"}),
        ("outside_hours", {"executed_at": f"{DAY}T11:00:00"}),
        ("outside_hours", {"executed_at": f"{OPEN_DAY}T23:55:01"}),
        ("time_needed", {"executed_at": None}),
        ("forbidden", {"member": "5001"}),
    ]
    assert [parties.report(**changes).json()["code"] for _, changes in cases] == [
        code for code, _ in cases
    ]
    assert not Request.objects.exists()
    first = parties.report().json()["id"]
    mirror = BLOCK | {"side": "sell", "other_member": "1001"}
    assert f"confirm R{first}" in parties.other.send("wholesale-trades/", mirror).json()["message"]


def test_a_trade_is_stamped_now_or_at_the_open_and_never_later(parties):
    user = parties.reporter.user

    def at(time):
        return datetime.fromisoformat(f"{OPEN_DAY}T{time}+04:00")

    def stamped(now, given=None):
        values = BLOCK | {"price": Decimal(1340), "executed_at": given}
        return Deal.of(report_trade(member=user.member, **values, user=user, now=now)).executed_at

    assert (stamped(at("12:30")), stamped(at("05:00"))) == (at("12:30"), at("07:00"))
    with pytest.raises(Refusal, match="has not come yet"):
        stamped(at("12:30"), at("12:31"))


def test_neither_side_learns_the_account_of_the_other(book, parties, api, login):
    book.load("accounts", "1001,OURS,A client,segregated", "5001,THEIRS,A client,segregated")
    url = f"requests/{parties.report(account='OURS').json()['id']}/"
    parties.other.send(f"{url}accept/", {"account": "THEIRS"})

    def seen_by(roles, member):
        pages, client = login(roles, member), api(roles, member)
        shown = [pages.get(f"/{path}") for path in (url, "wholesale/", "notifications/")]
        shown += [client.get(url), client.get("wholesale-trades/")]
        words = "".join(each.content.decode() for each in shown)
        words += f"{csv_rows(pages.get('/wholesale/?export=csv'))}"
        words += f"{pdf_pages(pages.get(f'/{url}pdf/'))}"
        return "OURS" in words, "THEIRS" in words

    assert [seen_by("TRU", "1001"), seen_by("CRU", "7001")] == [(True, False), (False, True)]
    parties.staff.send(f"{url}approve/")
    assert [seen_by("CRU", "3001"), seen_by("TRU", "5001")] == [(True, False), (False, True)]
    assert seen_by("AUDITOR", "") == (True, True)
    assert api("TRU", "50002").rows("wholesale-trades/") == []


def test_each_step_is_its_own_party_s_and_comes_in_order(parties):
    url = f"requests/{parties.report().json()['id']}/"
    assert parties.reporter.send(f"{url}accept/", {"account": "H1"}).status_code == 403
    assert parties.staff.send(f"{url}approve/").json()["code"] == "wrong_status"
    assert parties.other.send(f"{url}accept/").json()["code"] == "account_needed"
    assert parties.other.send(f"{url}accept/", {"account": "X"}).json()["code"] == "unknown_account"

    cross = f"requests/{parties.report(account='H1', other_member='1001').json()['id']}/accept/"
    answers = [
        parties.reporter.send(cross, {"account": code}).json() for code in ("H1", "H2", "S1")
    ]
    assert [each.get("code") for each in answers] == ["same_owner", "same_owner", None]
    assert not on_the_day()


def test_a_report_that_the_run_overtakes_lapses_and_never_clears(book, parties):
    confirmed, reported = parties.confirmed(), f"requests/{parties.report().json()['id']}/"
    book.price(OPEN_DAY, GOLD, "1360.00")
    settle(book)
    assert parties.staff.send(f"{confirmed}approve/").json()["code"] == "wrong_status"
    late = parties.other.send(f"{reported}accept/", {"account": "H2"})
    assert late.json()["code"] == "wrong_status"
    assert len(parties.other.rows("wholesale-trades/?status=lapsed")) == 2
    assert "is lapsed" in parties.other.user.notifications.latest("id").text
    assert parties.report().json()["code"] == "outside_hours"
    assert not Trade.objects.filter(day__gte=OPEN_DAY)


def test_approval_checks_the_size_the_accounts_and_the_price_again(parties, api):
    url, market = parties.confirmed(account="S1"), api("MARKET")
    for sizes, code in (({"block": 51}, "below_minimum"), ({"block": None}, "not_offered")):
        assert market.send("wholesale-sizes/DG/", sizes).json()["efp"] == 1
        assert parties.staff.send(f"{url}approve/").json()["code"] == code
    market.send("wholesale-sizes/DG/", {"block": 50})
    Account.objects.filter(member__code="5001", code="S1").update(closed_at=clock.now())
    obstacles = parties.reporter.get(url).json()["outlook"]["obstacles"]
    assert obstacles == ["The account that member 5001 named is closed."]
    assert parties.staff.send(f"{url}approve/").json()["code"] == "account_closed"

    # Gold's static band is 50.00.
    parties.booked(price="1303.00")
    url = parties.confirmed(price="1302.90")
    assert parties.staff.send(f"{url}approve/").json()["code"] == "off_market"
    parties.staff.send(f"{url}approve/", {"override": True, "reason": "Both confirmed it"})
    assert on_the_day().count() == 2


def test_approval_needs_headroom_on_both_sides_or_an_override(book, parties, redis):
    # 5001 holds 14 lots of gold, and would add 50 at 4,000 a lot.
    limit(book.user("CRU", "7001"), "200000", "5001")
    url = parties.confirmed(account="S1")
    assert parties.reporter.get(url).json()["outlook"]["objections"] == []
    assert "margin limit of 200,000" in parties.other.get(url).json()["outlook"]["objections"][0]
    assert parties.staff.send(f"{url}approve/").json()["code"] == "over_limit"
    assert not on_the_day()
    parties.staff.send(f"{url}approve/", {"override": True, "reason": "Cash is on its way"})
    # Now over its limit, it can still buy back.
    parties.booked(side="sell", account="S1")
    assert on_the_day().count() == 2

    limit(book.user("CRU", "3001"), "200000")
    (warning,) = parties.report().json()["outlook"]["objections"]
    assert warning.startswith("1001 would need")


def test_a_halt_holds_up_approval_until_it_is_lifted_or_overridden(book, parties, redis):
    url, gold = parties.confirmed(), Instrument.objects.get(name=GOLD)
    given = {"actor": book.user("MARKET"), "reason": "News", "now": clock.now()}
    controls.halt(**given, subject=Instrument.objects.get(name=RUPEE))
    for subject in (gold, gold.product, None):
        assert parties.staff.get(url).json()["outlook"]["objections"] == []
        controls.halt(**given, subject=subject)
        assert parties.staff.send(f"{url}approve/").json()["code"] == "market_halted"
        controls.resume(**given, subject=subject)
    controls.halt(**given, subject=gold)
    objections = parties.staff.get(url).json()["outlook"]["objections"]
    assert objections == [f"Trading in {GOLD} is halted."]
    parties.staff.send(f"{url}approve/", {"override": True, "reason": "Agreed before the halt"})
    assert on_the_day().count() == 1


def test_a_stopped_member_trades_nothing_and_the_other_side_is_not_told(book, parties, redis):
    confirmed, reported = parties.confirmed(), f"requests/{parties.report().json()['id']}/"
    override = {"override": True, "reason": "Both confirmed it"}
    for stopped, other, clearer, own_step in (
        (parties.reporter, parties.other, "3001", ("wholesale-trades/", BLOCK)),
        (parties.other, parties.reporter, "7001", (f"{reported}accept/", {"account": "H2"})),
    ):
        given = {"member": stopped.user.member, "user": book.user("CRU", clearer), "reason": "Risk"}
        set_stopped(**given, stopped=True, now=clock.now())
        assert stopped.send(*own_step).json()["code"] == "member_stopped"
        refused = parties.staff.send(f"{confirmed}approve/", override)
        assert refused.json()["code"] == "member_stopped"
        told = ["stopped" in each.get(confirmed).text for each in (stopped, parties.staff, other)]
        assert told == [True, True, False]
        set_stopped(**given, stopped=False, now=clock.now())
    assert parties.staff.send(f"{confirmed}approve/").json()["status"] == "approved"


def test_a_wholesale_trade_fires_no_stop_and_moves_no_price_on_the_screen(market):
    parties = Parties(lambda *who: Api(market.house.user(*who)))
    name = market.instrument().name
    stop = market.place(market.dealer, "buy", 1, order_type="stop", trigger="2405.00")
    market.place(market.broker, "sell", 2, "2400.00")
    market.place(market.dealer, "buy", 1, "2400.00")
    parties.booked(instrument=name, price="2410.00", executed_at=None)
    sending.catch_up()
    assert not OrderEvent.objects.fills().filter(order=stop).exists()
    shown = parties.staff.get(f"market/depth/{name}/").json()
    figures = [shown[each] for each in ("last", "average", "high", "volume", "open_interest")]
    assert figures == ["2400.00", "2400.00", "2400.00", 51, 51]


def test_from_the_form_to_the_trade_on_pages(book, login):
    reporter, other, staff = login("TRU", "1001"), login("TRU", "5001"), login("CLEARING")
    form = reporter.get("/wholesale/new/")
    page = press(reporter, form, "Report the trade", **BLOCK | {"quantity": 5})
    assert error_beside(page, "quantity") == "Block trades in DG start at 50 lots."
    url = press(reporter, page, "Report the trade", quantity=60).request["PATH_INFO"]
    page = other.get(url)
    assert rows(page, "effect")[0][:2] == ["5001", "Not named yet"]
    assert "-60" in rows(page, "effect")[0]
    page = press(other, page, "Accept", account="nope")
    assert "Member 5001 has no account NOPE." in text(page)
    press(other, page, "Accept", account="h2")
    press(staff, staff.get(url), "Approve")
    assert rows(other.get("/wholesale/?kind=block&instrument=dg&sort=quantity"))[0][2:] == [
        *("Block", GOLD, "60", "1,340.00", "1001", "5001/H2", "Approved"),
        on_the_day().get().reference,
    ]

    market = login("MARKET")
    page = press(market, market.get("/wholesale/sizes/DG/"), "Save", block=100, efs="")
    assert ["DG", "Gold", "100", "1", "Not offered", "Change"] in rows(page)
