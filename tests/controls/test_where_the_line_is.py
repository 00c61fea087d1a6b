"""Actions that take a second person only sometimes, or whose figures are fixed when asked."""

from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest

from approvals.actions.pending import lapsing_with_run
from approvals.models import Request
from approvals.services import approve as approve_at
from contracts.models import BusinessDay
from core import clock
from margin.collateral.models import Due, DueKind, HaircutChange
from matching.models import MockClock
from settlement.busts.models import Bust
from tests.approvals.controls import approve, turn_on
from tests.web.book import GOLD, OPEN_DAY, RUPEE
from tests.web.reading import text


@pytest.fixture(autouse=True)
def control_on(book):
    turn_on()


@pytest.mark.parametrize(
    ("calendar", "day", "status"),
    [
        ("exchange", OPEN_DAY, 200),
        ("exchange", "2016-07-26", 200),
        ("exchange", "2016-07-27", 202),  # gold that is held ends then
        ("mumbai", "2016-07-20", 202),
    ],
)
def test_a_holiday_takes_one_person_unless_it_changes_an_expiry(api, calendar, day, status):
    holiday = {"calendar": calendar, "date": day, "name": "Mourning"}
    assert api("MARKET").send("holidays/", holiday).status_code == status


def test_so_does_the_day_before_a_last_day_that_is_a_holiday_already(book, api):
    market, holiday = api("MARKET"), {"calendar": "exchange", "name": "Mourning"}
    approve(market.send("holidays/", holiday | {"date": "2016-07-27"}), book.user("MARKET"))
    assert market.send("holidays/", holiday | {"date": "2016-07-26"}).status_code == 202


@pytest.mark.parametrize(("hours_on", "status"), [(23, 200), (25, 202)])
def test_a_holiday_for_a_day_that_has_passed_takes_two(api, monkeypatch, hours_on, status):
    market, midnight = api("MARKET"), datetime.fromisoformat(OPEN_DAY).replace(tzinfo=clock.DUBAI)
    BusinessDay.objects.filter(date=OPEN_DAY).update(opened_at=midnight)
    monkeypatch.setattr(clock, "now", lambda: midnight + timedelta(hours=hours_on))
    holiday = {"calendar": "exchange", "date": OPEN_DAY, "name": "Mourning"}
    assert market.send("holidays/", holiday).status_code == status


def test_one_person_can_call_a_plain_holiday_off(api):
    market, holiday = api("MARKET"), {"calendar": "exchange", "date": "2016-07-20", "name": "Eid"}
    market.send("holidays/", holiday)
    assert market.send("holidays/remove/", holiday).json()["changed"] == 1


def test_a_haircut_for_the_open_day_lapses_with_its_run(book, api):
    haircut = {"term": "gold", "percent": "20", "effective_from": OPEN_DAY, "reason": "Volatile"}
    asked = api("RISK").send("collateral/haircuts/changes/", haircut)
    assert list(lapsing_with_run(date.fromisoformat(OPEN_DAY))) == [Request.objects.get()]
    book.price(OPEN_DAY, GOLD, "1353.00")
    book.price(OPEN_DAY, RUPEE, "114.25")
    book.load("spot", f"{OPEN_DAY} 23:55,GBP,1.62")
    book.settle(OPEN_DAY)
    assert "is lapsed" in approve(asked, book.user("RISK")).json()["message"]
    assert not HaircutChange.objects.exists()


def test_a_call_for_the_whole_shortfall_is_for_the_amount_that_the_approver_read(book, api):
    book.trade(f"{OPEN_DAY} 10:00", GOLD, 100, "1353.00")
    asked = api("RISK").send("dues/calls/", {"clearing_member": "3001", "category": "house"})
    amount = Decimal(asked.json()["summary"].split()[0].replace(",", ""))
    book.trade(f"{OPEN_DAY} 10:01", GOLD, 100, "1353.00")
    approve(asked, book.user("RISK"))
    assert Due.objects.get(kind=DueKind.INTRADAY_CALL).amount_usd == amount > 0


def test_the_approver_of_a_call_beyond_the_shortfall_is_told_the_shortfall(book, api, login):
    book.load("collateral", f"{OPEN_DAY},3001,house,USD,9000000")
    call = {"clearing_member": "3001", "category": "house", "amount_usd": "50000000"}
    asked = api("RISK").send("dues/calls/", call | {"beyond_shortfall": True, "reason": "Nerves"})
    page = login("RISK").get(f"/requests/{asked.json()['id']}/")
    assert "only 0.00 USD is short" in text(page)


def test_the_wait_for_approval_does_not_make_a_paper_bust_late(book, api):
    book.load(
        "trades",
        f"FAIR,{OPEN_DAY} 09:59,{GOLD},1,1353.00,50002,H1,5001,H2,",
        f"ERR,{OPEN_DAY} 10:00,{GOLD},1,1368.00,1001,H1,5001,H1,",
    )
    now, at = clock.now(), datetime.fromisoformat(f"{OPEN_DAY} 10:25").replace(tzinfo=clock.DUBAI)
    MockClock.objects.create(day=OPEN_DAY, wall_at=now, market_at=at)
    api("MARKET").send("busts/", {"member": "1001", "trade_ids": ["ERR"], "reason": "Mistyped"})
    assert not Bust.objects.exists()
    later = now + timedelta(minutes=20)
    approve_at(request=Request.objects.get(), user=book.user("CLEARING"), now=later)
    assert Bust.objects.get().received_at - at < timedelta(minutes=1)


def test_many_lines_are_one_request_and_are_done_together(book, api):
    dues = Due.objects.filter(kind=DueKind.PAY_IN).order_by("id")[:2]
    lines = [{"due": d.pk, "amount_usd": "0.10", "bank_reference": f"W{d.pk}"} for d in dues]
    asked = api("CLEARING").send("payments/batches/", {"lines": lines})
    assert asked.json()["summary"] == "2 lines"
    shown = approve(asked, book.user("RISK")).json()
    assert [line["bank_reference"] for line in shown["lines"]] == [f"W{d.pk}" for d in dues]
    assert [Due.objects.get(pk=d.pk).paid_usd for d in dues] == [Decimal("0.10")] * 2
