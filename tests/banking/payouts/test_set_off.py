from decimal import Decimal

import pytest

from accounts import ledger
from banking.payouts.files import release_file
from banking.payouts.set_off import set_off, undo_set_off
from margin.collateral.models import Due
from tests.banking.payouts.paying import SETTLED, amounts_in, pay_out, refusal, stamp
from tests.margin.collateral.pools import due
from tests.web.book import DAY
from tests.web.reading import find, rows


def balances(*codes):
    return [ledger.balance(ledger.house_account(code)) for code in codes]


def test_the_house_category_meets_a_clients_debt_and_it_can_be_undone(book):
    # 5 lots of the rupee cost 0.45 in fees on the first day.
    debt = due("pay_in", category="segregated")
    accounts = ("3001 house", "3001 segregated", "bank")
    done = set_off(pay_out=pay_out(), pay_in=debt, stamp=stamp())
    assert (pay_out().outstanding_usd, debt.outstanding_usd) == (Decimal("700.95"), 0)
    assert balances(*accounts) == [Decimal("695.75"), Decimal("81.30"), 0]
    undo_set_off(set_off=done, reason="A slip", stamp=stamp())
    assert balances(*accounts) == [Decimal("696.20"), Decimal("80.85"), 0]
    assert due("pay_in", category="segregated").outstanding_usd == Decimal("0.45")
    assert refusal(undo_set_off, set_off=done, reason="Again").code == "already_reversed"
    assert book.command("audit").startswith("Audit clean")


@pytest.mark.parametrize(
    ("category", "debt", "amount", "code"),
    [
        ("segregated", {}, None, "clients_money"),
        ("non-segregated", {"category": "segregated"}, None, "clients_money"),
        ("house", {"member": "7001"}, None, "other_member"),
        ("house", {"kind": "pay_out", "day": DAY}, None, "not_a_pay_in"),
        ("house", {}, Decimal("5.21"), "overpayment"),
        ("house", {}, Decimal(-1), "bad_amount"),
    ],
)
def test_what_cannot_be_set_off(book, category, debt, amount, code):
    pair = {"pay_out": pay_out(category), "pay_in": due(**{"kind": "pay_in"} | debt)}
    assert refusal(set_off, **pair, amount_usd=amount).code == code


def test_it_catches_up_an_overdue_member_whose_rest_is_then_paid(banked):
    late = stamp(hours_later=30)
    Due.objects.filter(kind="night_call").update(cancelled_at=late.at)
    for debt in Due.objects.filter(kind="pay_in", clearing_member__code="3001"):
        assert refusal(release_file, day=SETTLED, stamp=late).code == "nothing_to_pay"
        set_off(pay_out=pay_out(debt.category), pay_in=debt, stamp=late)
    paid = amounts_in(release_file(day=SETTLED, stamp=late))
    assert paid == [Decimal("696.20"), Decimal("415.48"), Decimal("80.85")]


def test_the_page_offers_only_pairs_that_are_allowed(book, ops):
    page = ops.get("/payouts/set-offs/")
    pairs = {tuple(cell.partition(", ")[2] for cell in row[1:3]) for row in rows(page, "possible")}
    assert {pair for pair in pairs if pair[0] != pair[1]} == {
        ("house", "segregated"),
        ("house", "non-segregated"),
    }
    form = ops.get(find(page, "//*[@id='possible']//a[. = 'Set off']/@href")[0])
    values = dict(find(form, "//main//form")[0].form_values())
    assert rows(ops.post("/payouts/set-offs/new/", values, follow=True))[0][4] == "5.20"
