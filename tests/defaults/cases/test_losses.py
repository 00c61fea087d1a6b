"""Losses that change after the waterfall, and slips in what was received."""

from decimal import Decimal

import pytest

from accounts import ledger
from accounts.models.collateral import Asset, DepositSource
from core import clock
from core.locks import changing_book
from defaults.cases.audit import case_differences
from defaults.cases.bearing import claim_of
from defaults.cases.book import read_book
from defaults.cases.closing import call_refill, close_case, reopen
from defaults.cases.losses import apply_waterfall
from defaults.cases.posting import account_of
from defaults.cases.progress import needs_reopening
from defaults.cases.receipts import undo_receipt
from margin.collateral.dues import obstacles_to_paying
from margin.collateral.models import Due, Payment
from margin.collateral.movements import Movement, book
from margin.collateral.payments import reverse_payment
from settlement.corrections.manual import adjust_by_hand
from tests.defaults.cases import failing as f
from tests.defaults.cases.failing import check_books, last_round, outstanding, stamp


def apply(case):
    return apply_waterfall(case=case, stamp=stamp())


def close_out(house, case, /, **prices):
    f.sell_off(case, **{"house": 0, "segregated": 0, "non_segregated": 0} | prices)
    f.settle(house, f.OPEN_DAY, "1300")


def adjust_later(house, /, **by_category):
    for category, usd in by_category.items():
        terms = {"category": category, "amount_usd": Decimal(usd), "reason": "A test"}
        adjust_by_hand(member="1001", stamp=stamp(), **terms)
    f.settle(house, f.NEXT_DAY, "1300")


@pytest.fixture
def drawn(house, case):
    """The house loses 160,000 + 88,000 against 163,000, so 30,000 falls on the survivors."""
    close_out(house, case, house=-88_000)
    f.sell_gold(case)
    apply(case)
    assert claim_of(case) == 35_000 + 30_000
    call_refill(case=case, stamp=stamp())
    return case


def test_a_loss_that_grows_after_the_close_stops_at_the_first_contributions(house, drawn):
    f.pay(kind="fund_call")
    close_case(case=drawn, stamp=stamp())
    f.pay(kind="default_out")
    adjust_later(house, house=-200_000)
    assert needs_reopening(drawn, read_book(drawn, clock.now()))
    assert f.refused(apply, drawn) == "wrong_state"
    assert f.refused(f.declare) == "has_defaulted"
    reopen(case=drawn, reason="A late loss", stamp=stamp())
    # The fund is full again, but this default has had 30,000 of its 90,000.
    assert "50,000.00 USD" in apply(drawn).notes[-1]
    assert last_round(drawn) == {
        **{"fund 3002": 20_000, "fund 7001": 40_000},
        **{"assessment 3002": 30_000, "assessment 7001": 60_000, "uncovered": 50_000},
    }
    f.recover(drawn, 50_003)
    assert last_round(drawn) == {"uncovered": -50_000, "assessment 3002": -1, "assessment 7001": -2}
    check_books()


def test_a_later_gain_goes_to_those_who_bore_the_loss(house, drawn):
    close_case(case=drawn, stamp=stamp())
    adjust_later(house, house=40_000, segregated=500)
    gains = Due.objects.filter(kind="pay_out", day=f.NEXT_DAY, clearing_member__code="3001")
    is_held = {due.category: bool(obstacles_to_paying(due, clock.now())) for due in gains}
    assert is_held == {"house": True, "segregated": False}
    reopen(case=drawn, reason="A late gain", stamp=stamp())
    apply(drawn)
    assert last_round(drawn) == {"fund 3002": -10_000, "fund 7001": -20_000, "house_share": -10_000}
    assert outstanding(kind="fund_call") == {}
    close_case(case=drawn, stamp=stamp())
    assert outstanding(clearing_member__code="3001") == {
        "3001 segregated default_out": 200_000 - 64_000 + 500,
        "3001 non-segregated default_out": 40_000 - 16_000,
    }
    check_books()


def test_a_client_gain_repays_only_what_was_borne_for_its_category(house, case):
    # The segregated clients lose 64,000 + 140,000 against 200,000, and the house gains 50,000.
    close_out(house, case, segregated=-140_000, house=210_000)
    apply(case)
    assert last_round(case)["collateral 3001 house"] == 4_000
    assert (f.held("3001", "house"), f.held("3001", "house", "gold")) == (146_000, 50)
    adjust_later(house, segregated=10_000)
    apply(case)
    assert (f.held("3001", "house"), f.held("3001", "segregated")) == (150_000, 6_000)
    assert "50.00 gold" in close_case(case=case, stamp=stamp()).notes[0]
    assert outstanding(clearing_member__code="3001") == {
        "3001 house default_out": 150_000,
        "3001 segregated default_out": 6_000,
        "3001 non-segregated default_out": 24_000,
        "3001 house fund_repayment": 20_000,
    }
    surplus = Due.objects.outstanding().filter(clearing_member__code="3001")
    assert not any(obstacles_to_paying(due, clock.now()) for due in surplus)
    check_books()


def test_a_mistyped_sale_is_doubted_and_can_be_undone_after_it_was_used(house, case):
    close_out(house, case, house=-88_000)
    bank = -f.balance("bank")
    assert "worth 65,000.00 USD" in f.sell_gold(case, 630_000).notes[0]
    apply(case)
    assert claim_of(case) == 0
    undo_receipt(receipt=case.receipts.get(), reason="A zero too many", stamp=stamp())
    assert f.held("3001", "house", "gold") == 50
    assert outstanding(clearing_member__code="3001") == {"3001 house default_in": 148_000}
    check_books(bank)
    f.sell_gold(case, 63_000)
    apply(case)
    assert claim_of(case) == 65_000
    check_books(bank + 63_000)


def test_a_recovery_that_never_came_is_borne_again(house, drawn):
    bank = -f.balance("bank")
    f.recover(drawn, 30_000)
    receipt = drawn.receipts.get(asset="")
    undo_receipt(receipt=receipt, reason="It never came", stamp=stamp())
    assert (
        f.refused(undo_receipt, receipt=receipt, reason="Again", stamp=stamp()) == "already_undone"
    )
    apply(drawn)
    assert last_round(drawn) == {"fund 3002": 10_000, "fund 7001": 20_000}
    check_books(bank)

    payment = Payment.objects.filter(due__kind="pay_in").first()
    terms = {"reason": "A test", "user": house.user("CLEARING"), "now": clock.now()}
    assert f.refused(reverse_payment, payment=payment, **terms) == "not_by_hand"


def test_the_audit_names_a_stray_posting_to_the_case(drawn):
    amounts = {account_of(drawn): Decimal(5), ledger.house_account("rounding"): Decimal(-5)}
    ledger.post_entry(key="stray", kind="default", value_date=drawn.day, amounts=amounts)
    assert list(case_differences()) == [
        f"ledger of default D{drawn.pk} is 5.00 USD, but its unpaid dues give 0.00"
    ]


def test_a_withdrawal_that_has_not_left_meets_the_loss(house):
    with changing_book():
        taken = Movement(f.member("3001"), "house", Asset.USD, Decimal(-30_000), "")
        book(taken, DepositSource.REQUEST, stamp())
    case = f.declare()
    close_out(house, case, house=60_000)
    assert "of 30,000.00 USD, is not recorded as paid" in apply(case).notes[0]
    assert last_round(case)["collateral 3001 house"] == 100_000
    assert (f.held("3001", "house"), claim_of(case)) == (0, 0)
    check_books(4_585_000)
