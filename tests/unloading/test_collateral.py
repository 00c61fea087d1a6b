"""Collateral that never came."""

from decimal import Decimal

from accounts.models import CollateralDeposit
from core import clock
from margin.collateral.payments import record_payment
from margin.collateral.standing import read_standing
from members.models import Member
from tests.approvals.controls import approve, turn_on
from tests.clearing.moves.desk import press
from tests.margin.collateral.pools import due
from tests.unloading.slips import loaded, run, unload
from tests.web.book import DAY, OPEN_DAY

REASON = {"reason": "The wire bounced"}


def standing():
    return read_standing(Member.objects.get(code="3001"), "house", now=clock.now())


def test_a_file_comes_off_on_the_open_day_though_that_leaves_a_shortfall(book):
    short = standing().shortfall
    path = loaded(book, "collateral", f"{DAY},3001,house,USD,90000", "2016-07-20,3001,house,USD,5")
    assert short > standing().shortfall == 0
    told = unload("collateral", path)
    assert f"90,005.00 USD. It now is short by {short:,} USD." in told
    assert standing().cover.amount_of("USD") == 0
    undoing = CollateralDeposit.objects.exclude(undoes=None).order_by("id")
    assert [(str(u.day), u.amount, u.undoes.amount, u.actor, u.reason) for u in undoing] == [
        (OPEN_DAY, -90000, 90000, "command line", "The wrong file"),
        ("2016-07-20", -5, 5, "command line", "The wrong file"),
    ]
    book.load("collateral", f"{DAY},3001,house,USD,9000")
    assert standing().cover.amount_of("USD") == 9000


def test_one_deposit_is_taken_off_on_its_page(book, login):
    rows = f"{OPEN_DAY},3001,house,USD,500", f"{OPEN_DAY},3001,house,AED,70"
    path, staff = loaded(book, "collateral", *rows), login("RISK")
    url = f"/collateral/movements/{CollateralDeposit.objects.get(amount=500).pk}/take-off/"
    assert url in staff.get("/collateral/movements/").text
    assert url not in login("CRU", "3001").get("/collateral/movements/").text
    page = press(staff, staff.get(url), "Take it off", **REASON).text
    assert f"Undoes the deposit of {OPEN_DAY}: The wire bounced" in page
    assert url not in page
    assert "taken off already" in staff.post(url, REASON, follow=True).text
    assert run("load", "collateral", path).startswith("collateral: 1 added")
    assert unload("collateral", path).startswith("collateral: 2 undone")
    assert standing().cover.holdings == ()


def test_it_takes_two_with_the_control_on(book, api):
    book.load("collateral", f"{OPEN_DAY},3001,house,USD,500")
    turn_on()
    path = f"collateral/movements/{CollateralDeposit.objects.get().pk}/take-off/"
    asked = api("RISK").send(path, REASON)
    assert standing().cover.amount_of("USD") == 500
    assert approve(asked, book.user("RISK")).status_code == 200
    assert standing().cover.amount_of("USD") == 0


def test_the_payment_of_a_call_is_reversed_instead(book, api):
    paid = {"amount_usd": Decimal(1), "bank_reference": "A"}
    record_payment(due=due("night_call"), **paid, user=book.user("RISK"), now=clock.now())
    path = f"collateral/movements/{CollateralDeposit.objects.get().pk}/take-off/"
    assert "reverse the payment" in api("RISK").send(path, REASON).text
