"""`load default-fund`, and what a default does to the balances."""

from datetime import date
from decimal import Decimal

import pytest

from accounts import ledger
from banking.payouts.files import release_file
from core import clock
from core.refusals import Refusal
from defaults.fund.audit import fund_differences
from defaults.fund.contributions import call_refill, draw, release, restore
from defaults.fund.reading import fund_dues, resources
from margin.adequacy.stress import fund_on, set_default_fund
from margin.collateral.models import Due
from margin.collateral.payments import reverse_payment
from settlement.audit import find_differences
from tests.banking.payouts.accounts import ROWS
from tests.defaults.fund.book import bank, become, member, open_dues, paid, pay, stamp
from tests.web.book import DAY, FIRST_DAY, OPEN_DAY

D = Decimal


def amounts(**by_code):
    return {member(code[1:]) if code[1:] else None: D(usd) for code, usd in by_code.items()}


def take(**by_code):
    to = ledger.house_account("a default")
    draw(amounts=amounts(**by_code), to=to, key=str(by_code), reason="A default", stamp=stamp())


def test_a_row_gives_the_balance_from_its_date_in_whatever_order_rows_come(house):
    house.load("default-fund", f"{DAY},3001,150", f"{FIRST_DAY},3001,100", f"{FIRST_DAY},,70")
    assert paid(date(2016, 7, 10)) == {}
    assert paid(date(2016, 7, 11)) == {"3001": 100, "": 70}
    assert (paid(), bank()) == ({"3001": 150, "": 70}, -220)
    assert str(house.load("default-fund", f"{FIRST_DAY},3001,90")).startswith("0 added, 1 changed")
    assert (paid(date(2016, 7, 11))["3001"], paid()["3001"]) == (90, 150)
    house.load("default-fund", f"{OPEN_DAY},3001,0")
    assert (paid(), bank()) == ({"": 70}, -70)
    assert list(fund_differences()) == []


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (f"{DAY},1001,5", "1001 is a trading member"),
        (f"{DAY},3999,5", "there is no member 3999"),
        (f"{DAY},3001,0.005", "in whole cents"),
        (f"{DAY},,9", "line 2 gives another value"),
    ],
)
def test_a_bad_row_is_named(house, row, cause):
    assert cause in house.refusal("default-fund", f"{DAY},,7", row)
    assert paid() == {}


def test_a_settled_day_keeps_its_fund_and_a_later_balance_waits(book):
    day, open_day = date.fromisoformat(DAY), date.fromisoformat(OPEN_DAY)
    set_default_fund(amount_usd=D(999), effective_from=day, stamp=stamp())
    assert fund_on(open_day) == 999
    outcome = book.load("default-fund", f"{FIRST_DAY},3001,100", "2016-07-20,3001,300")
    assert f"They count from {OPEN_DAY}." in outcome.notes[0]
    assert "wait for their day" in outcome.notes[1]
    assert [fund_on(each) for each in (day, open_day, date(2016, 7, 20))] == [999, 100, 300]
    take(_3001=100)
    assert fund_on(open_day) == 0
    assert book.command("audit").startswith("Audit clean")


def test_loading_again_after_a_draw_puts_nothing_back(book):
    row = f"{OPEN_DAY},7001,100"
    book.load("default-fund", row)
    take(_7001=60)
    assert not book.load("default-fund", row).changed_anything
    assert paid() == {"7001": 40}


def test_a_slip_in_an_earlier_balance_is_corrected_under_what_came_after(book):
    book.load("default-fund", f"{DAY},7001,1000")
    take(_7001=60)
    assert "would have -10.00 USD" in book.refusal("default-fund", f"{DAY},7001,50")
    right = book.file("default-fund", f"{DAY},7001,100")
    book.load_path("default-fund", right)
    assert (paid(), bank()) == ({"7001": 40}, -100)
    book.command("unload", "default-fund", right, "--reason", "It was right before")
    assert (paid(), bank()) == ({"7001": 940}, -1000)


def test_a_draw_is_refilled_and_a_recovery_shrinks_the_call_or_is_repaid(book):
    book.load("members", "3002,Test Clearer C,clearing,")
    book.load("default-fund", *(f"{DAY},{code},100" for code in ("3001", "3002", "7001", "")))
    become("3001", "in_default")
    assert resources(member("3001")) == ({"3001": 100, "3002": 100, "7001": 100}, 100)
    assert resources(member("3002")) == ({"3002": 100, "7001": 100}, 100)
    with pytest.raises(Refusal, match=r"7001 has only 100\.00 USD"):
        take(_7001="100.01")
    take(_3001=100, _=100, _3002=60, _7001=60)
    call_refill(amounts=amounts(_3001=100, _3002=60, _7001=60), reason="Refill", stamp=stamp())
    assert open_dues() == [("3002", 60), ("7001", 60)]
    pay(fund_dues().filter(clearing_member__code="3002"))
    deadline = fund_dues().outstanding().get().due_at

    back, source = amounts(_3002=25, _7001=25), ledger.house_account("a default")
    restore(amounts=back, source=source, key="recovery", reason="Recovery", stamp=stamp())
    release(amounts=back, reason="Recovery", stamp=stamp())
    assert open_dues() == [("3002", -25), ("7001", 35)]
    assert fund_dues().outstanding().incoming().get().due_at == deadline
    pay(fund_dues().outstanding())
    assert (paid(), bank()) == ({"3002": 100, "7001": 100}, -400 - 60 - 35 + 25)
    assert list(fund_differences()) == []


def test_what_a_default_has_used_is_not_repaid_and_is_owed_if_it_never_came(book):
    (payment,) = pay(call_refill(amounts=amounts(_7001=100), reason="Call", stamp=stamp()))
    release(amounts=amounts(_7001=80), reason="Less is needed", stamp=stamp())
    take(_7001=70)
    assert open_dues() == [("7001", -30)]
    reverse_payment(payment=payment, reason="Slip", user=book.user("RISK"), now=clock.now())
    assert (paid(), open_dues()) == ({}, [("7001", -30), ("7001", 30)])
    assert Due.objects.get(kind="default_in").outstanding_usd == 70
    assert list(fund_differences()) == []


def test_a_repayment_in_a_payment_file_is_neither_cancelled_nor_drawn_on(book):
    book.load("bank-accounts", *ROWS)
    book.load("default-fund", f"{DAY},7001,100")
    pay(Due.objects.outstanding().incoming())
    release(amounts=amounts(_7001=80), reason="Less is needed", stamp=stamp())
    release_file(day=date.fromisoformat(DAY), stamp=stamp())
    assert resources(member("3001")).contributions == {"7001": 20}
    call_refill(amounts=amounts(_7001=5), reason="More is needed", stamp=stamp())
    assert open_dues() == [("7001", -80), ("7001", 5)]


@pytest.mark.parametrize(
    ("key", "usd", "found"),
    [
        ("stray", 5, "has 5.00 USD from calls less repayments, which come to 0.00"),
        ("fund balance 0", 5, "has 105.00 USD from loaded balances, which come to 100.00"),
        ("stray", -101, "is -1.00 USD, which is below zero"),
    ],
)
def test_the_audit_finds_a_posting_that_nothing_explains(book, key, usd, found):
    book.load("default-fund", f"{DAY},3001,100")
    legs = {ledger.fund_account(member("3001")): D(usd), ledger.house_account("bank"): D(-usd)}
    ledger.post_entry(key=key, kind="fund", value_date=date(2016, 7, 13), amounts=legs)
    assert f"The contribution of 3001 {found}." in find_differences()
