"""On the book of `tests.defaults.fund.book`."""

from datetime import date, time
from decimal import Decimal

import pytest

from approvals.models import Notification
from core import clock
from core.audit_log import Stamp
from core.clock import dubai_moment
from core.refusals import Refusal
from defaults.fund.models import Sizing
from defaults.fund.reading import fund_dues
from defaults.fund.services import call_sizing, size_fund, size_monthly, undo_sizing
from defaults.fund.sizing import Terms, split
from defaults.fund.tasks import size_fund_monthly
from margin.collateral.models import Due
from margin.collateral.payments import record_payment
from tests.approvals.controls import approve, turn_on
from tests.defaults.fund.book import (
    DOWN,
    bank,
    become,
    called,
    gold_falls,
    open_dues,
    paid,
    pay,
    stamp,
)
from tests.web.book import DAY, FIRST_DAY
from tests.web.reading import error_beside, rows, text

D = Decimal
FIRST, SECOND = D("60873.80"), D("50473.80")  # 65% of each average


@pytest.fixture
def fallen(house):
    return gold_falls(house)


def shares(sizing):
    return [(s.clearing_member.code, s.average_usd, s.amount_usd) for s in sizing.shares.all()]


def test_the_fund_covers_the_two_largest_and_the_house_puts_in_35_percent():
    averages = {"3001": D(9_000_000), "3002": D(4_000_000), "3003": D(7_000_000), "3004": D(0)}
    parts = {"3001": 4_680_000, "3002": 2_080_000, "3003": 3_640_000, "3004": 0}
    assert split(averages, Terms()) == (16_000_000, 16_000_000, 5_600_000, parts)


def test_members_with_no_stress_loss_share_the_minimum_equally():
    parts = {"3001": D("2166666.67"), "3002": D("2166666.67"), "3003": D("2166666.66")}
    assert split(dict.fromkeys(parts, D(0)), Terms()) == (0, 10_000_000, 3_500_000, parts)


def test_shares_follow_average_losses_beyond_margin_whatever_collateral_is_spare(house):
    house.load("collateral", f"{FIRST_DAY},3001,house,USD,9000000")
    with pytest.raises(Refusal, match="No day is settled"):
        size_fund(stamp=stamp())
    gold_falls(house)
    # 6,500,000 x 93,652 / 171,304 = 3,553,553.9158...
    assert shares(size_fund(stamp=stamp())) == [
        ("3001", 93_652, D("3553553.92")),
        ("7001", 77_652, D("2946446.08")),
    ]
    last_day = size_fund(terms=Terms(D(0), D(0), most_days=1), stamp=stamp())
    assert shares(last_day) == [("3001", 107_252, 107_252), ("7001", 75_252, 75_252)]
    assert (open_dues(), paid()) == ([], {})


def test_a_sizing_calls_or_repays_the_difference(fallen):
    fallen.load("default-fund", f"{DAY},7001,60000")
    sizing = called()
    assert open_dues() == [("3001", FIRST), ("7001", SECOND - 60_000)]
    with pytest.raises(Refusal, match="called already"):
        call_sizing(sizing=sizing, stamp=stamp())
    before = list(fund_dues())
    called()
    assert list(fund_dues()) == before
    pay(before)
    assert (paid(), bank()) == ({"3001": FIRST, "7001": SECOND}, -FIRST - SECOND)
    assert fallen.command("audit").startswith("Audit clean")


def test_a_repayment_waits_while_its_member_is_overdue_or_any_default_is_open(fallen):
    fallen.load("default-fund", f"{DAY},7001,60000")
    called()
    repayment, risk = fund_dues().outgoing().get(), fallen.user("RISK")
    terms = {"amount_usd": D(1), "bank_reference": "OUT", "user": risk, "now": repayment.due_at}
    with pytest.raises(Refusal, match="overdue"):
        record_payment(due=repayment, **terms)
    pay(Due.objects.outstanding().incoming().filter(clearing_member__code="7001"))
    become("3001", "in_default")
    with pytest.raises(Refusal, match="A default is open"):
        record_payment(due=repayment, **terms)
    become("3001", "active")
    record_payment(due=repayment, **terms)
    assert paid() == {"7001": 59_999}


def test_undoing_a_mistyped_sizing_cancels_what_is_unpaid_and_returns_the_rest(fallen):
    right = called()
    pay(fund_dues().filter(clearing_member__code="3001"))
    wrong = called(minimum=1_713_040)
    assert open_dues() == [("3001", 9 * FIRST), ("7001", SECOND), ("7001", 9 * SECOND)]
    pay(fund_dues().outstanding().filter(clearing_member__code="3001"), 1000)
    with pytest.raises(Refusal, match="not in force"):
        undo_sizing(sizing=right, reason="Not this one", stamp=stamp())
    undo_sizing(sizing=wrong, reason="A digit too many", stamp=stamp())
    assert open_dues() == [("3001", -1000), ("7001", SECOND)]
    assert Sizing.objects.in_force() == right
    with pytest.raises(Refusal, match="not in force"):
        undo_sizing(sizing=wrong, reason="Twice", stamp=stamp())


def test_new_resigned_and_defaulted_members(fallen):
    fallen.load("members", "3002,Test Clearer C,clearing,")
    fallen.load("default-fund", f"{DAY},3001,700", f"{DAY},3002,500")
    replaced, stale = size_fund(stamp=stamp()), size_fund(stamp=stamp())
    fallen.load("members", "3003,Test Clearer D,clearing,")
    become("3002", "resigned")
    become("3001", "in_default")
    with pytest.raises(Refusal, match="has taken its place"):
        call_sizing(sizing=replaced, stamp=stamp())
    with pytest.raises(Refusal, match="3001, 3002, 3003 joined or left"):
        call_sizing(sizing=stale, stamp=stamp())
    assert shares(called()) == [("3003", 0, 0), ("7001", 77_652, SECOND)]
    assert open_dues() == [("3002", -500), ("7001", SECOND)]


def test_it_is_sized_once_a_month_after_the_month_before_is_settled(house, monkeypatch):
    risk = house.user("RISK")
    house.trade("2016-07-28 10:00", "DG-20160928", 1, 1000)
    house.settle("2016-07-28")
    august = Stamp("scheduler", dubai_moment(date(2016, 8, 1), time(1)))
    assert size_monthly(stamp=august) is None
    house.price("2016-07-29", "DG-20160928", 1000)
    house.settle("2016-07-29")
    monkeypatch.setattr(clock, "now", lambda: august.at)
    size_fund_monthly()
    size_fund_monthly()
    sizing = Sizing.objects.get()
    assert (sizing.status, sizing.last_day) == ("proposed", date(2016, 7, 29))
    assert Notification.objects.get(user=risk, path=sizing.get_absolute_url())


def test_a_member_sees_why_its_share_is_what_it_is_and_nothing_of_another_s(fallen, login, api):
    risk, own, client = login("RISK"), login("CRU", "3001"), api("CRU", "3001")
    terms = {"minimum_usd": "0", "house_percent": "35", "most_days": "60"}
    for field, bad in (("minimum_usd", "-1"), ("house_percent", "101"), ("most_days", "0")):
        assert error_beside(risk.post("/fund/size/", terms | {field: bad}), field)
    url = risk.post("/fund/size/", terms).url
    assert "Sizing" not in text(own.get("/fund/")).partition("Latest sizings")[2]
    assert rows(risk.get(f"{url}call/"), "changes")[0] == ["3001", "0.00", *["60,873.80"] * 2]
    risk.post(f"{url}call/")
    pay(fund_dues(), 100)

    page = own.get("/fund/members/3001/")
    assert "111,347.60 \N{MULTIPLICATION SIGN} 93,652.00 / 171,304.00 = 60,873.80" in text(page)
    assert rows(page, "losses")[:2] == [[FIRST_DAY, DOWN, "80,052.00"], [DAY, DOWN, "107,252.00"]]
    assert [row[2] for row in rows(page, "movements")] == ["100.00"]
    assert client.get("fund/").json()["contributions"] == [
        {
            "clearing_member": "3001",
            "required_usd": "60873.80",
            "paid_usd": "100.00",
            "called_usd": "60773.80",
            "repayable_usd": "0.00",
        }
    ]
    assert [each["amount_usd"] for each in client.rows("fund/members/3001/movements/")] == [
        "100.00"
    ]
    seen = [text(page), text(own.get("/fund/")), text(own.get(url)), client.get(url[1:]).text]
    for theirs in ("7001", "77652", "50473"):
        assert theirs not in " ".join(seen).replace(",", "")
        assert theirs in text(risk.get(url)).replace(",", "")


def test_with_the_control_on_the_approver_sees_the_call_and_a_stale_one_is_refused(fallen, api):
    turn_on()
    risk, second = api("RISK"), fallen.user("RISK")
    path = f"fund/sizings/{risk.send('fund/sizings/', {'minimum_usd': '0'}).json()['id']}/call/"
    asked = risk.send(path)
    assert open_dues() == []
    fallen.load("default-fund", f"{DAY},7001,400")
    assert approve(asked, second).json()["code"] == "request_stale"
    risk.send(f"requests/{asked.json()['id']}/withdraw/", {"reason": "Stale"})
    assert approve(risk.send(path), second).status_code == 200
    assert open_dues() == [("3001", FIRST), ("7001", SECOND - 400)]


def test_the_house_s_share_comes_from_its_capital(book, api):
    risk = api("RISK")
    answer = risk.send("fund/house-share/", {"amount_usd": "350", "reason": "Sized"}).json()
    assert "capital is now -350.00 USD" in answer["warnings"][0]
    answer = risk.send("fund/house-share/", {"amount_usd": "35", "reason": "A slip"}).json()
    assert (answer, paid(), bank()) == ({"amount_usd": "35.00", "warnings": []}, {"": 35}, 0)
