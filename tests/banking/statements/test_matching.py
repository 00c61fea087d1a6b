"""What a line pays, what waits, and what staff do about it."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from django.db import connection

from accounts import ledger
from accounts.models import CollateralDeposit
from approvals.services import approve
from banking.payouts.references import withdrawal_reference
from banking.statements import services
from banking.statements.audit import bank_differences
from banking.statements.cash_book import open_records
from banking.statements.reading import withdrawals_shown
from banking.statements.suggestions import Suggester
from core import clock
from core.refusals import Refusal
from margin.collateral.dues import undo_payment
from margin.collateral.models import Due
from margin.collateral.payments import reverse_payment
from margin.collateral.request_kinds import Deposit, Withdrawal
from tests.banking.payouts.accounts import IBANS, ROWS
from tests.banking.statements.books import (
    by_hand,
    cash_and_suspense,
    held,
    line,
    load,
    reconciled,
    refused,
    stamp,
    unload,
)
from tests.banking.statements.files import Wire, camt053, camt054, mt940, table
from tests.margin.collateral.pools import ask, due, standing
from tests.web.book import DAY, OPEN_DAY

FEES, PAY_OUT = Decimal("5.20"), Decimal("701.40")


def lodged(house, kind, amount, reference, **terms):
    request = ask(kind, house.user("CLEARING"), amount, reference=reference, **terms)
    approve(request=request, user=house.user("RISK"), now=clock.now())


def usd_held(member="3001", category="house"):
    return standing(member, category).cover.amount_of("USD")


def test_a_line_pays_the_due_that_it_quotes_and_the_rest_waits(book):
    call, other = due("night_call").reference, due("night_call", "7001").reference
    garbled = other[:-1] + str((int(other[-1]) + 1) % 10)
    load(
        book,
        table(
            Wire("15000", "W1", f"margin/{call.lower()}/thanks"),
            Wire("25100", call),
            Wire("40000", "W3", call),
            Wire("40000", "W4", garbled),
            Wire("-40000", "W5", other),
        ),
    )
    assert book.report("bank", OPEN_DAY, "bank_reference", "status", "due", "suspense_usd") == [
        ("W1", "matched", call, "0.00"),
        (call, "matched", call, "100.00"),
        ("W3", "unmatched", "", "40000.00"),
        ("W4", "unmatched", "", "40000.00"),
        ("W5", "unmatched", "", "-40000.00"),
    ]
    assert (usd_held(), usd_held("7001"), *cash_and_suspense()) == (40000, 0, 80100, 40100)
    assert book.command("audit").startswith("Audit clean")


def test_several_references_are_paid_in_their_order(book):
    dues = [due("pay_in", "7001", DAY), due("pay_in", "7001"), due("night_call", "7001")]
    by_hand(book, dues[1], "5.20", "EARLIER")
    text = f"{'x' * 58} {' '.join(each.reference for each in dues)}"
    load(book, mt940(Wire("1000", "W1", text)))
    paid = [Due.objects.get(pk=each.pk).paid_usd for each in dues]
    assert paid == [Decimal("706.60"), FEES, Decimal("293.40")]


@pytest.mark.parametrize(
    ("shown", "paid", "open_usd"), [("300", 300, 0), ("500", 500, 0), ("200", 300, 100)]
)
def test_a_wire_recorded_by_hand_is_not_credited_again(book, shown, paid, open_usd):
    by_hand(book, due("night_call"), "300", "w 1")
    load(book, table(Wire(shown, "W1", due("night_call").reference)))
    assert (due("night_call").paid_usd, *cash_and_suspense()) == (paid, paid, 0)
    assert sum(each.amount_usd for each in reconciled().differences) == open_usd


def test_nor_is_one_that_was_lodged_as_a_deposit(book):
    lodged(book, Deposit, "40000", "THEIRS-77")
    load(book, camt053(Wire("40000", "W1", f"{due('night_call').reference} our ref theirs-77")))
    assert (usd_held(), *cash_and_suspense()) == (40000, 40000, 0)
    assert refused(by_hand, book, due("night_call"), "40000", "W1").code == "already_credited"
    assert reconciled().is_clean


def test_two_members_can_use_the_same_reference(book):
    by_hand(book, due("night_call"), "300", "W1")
    load(book, table(Wire("300", "W1", due("night_call", "7001").reference)))
    assert (usd_held(), usd_held("7001"), *cash_and_suspense()) == (300, 300, 600, 0)


def test_a_record_by_hand_draws_on_suspense_and_its_reversal_gives_it_back(book):
    load(book, camt053(Wire("1000", "W1")))
    payment = by_hand(book, due("night_call"), "600", "W1")
    assert refused(lodged, book, Deposit, "401", "W1").code == "already_credited"
    lodged(book, Deposit, "400", "w1")
    assert (usd_held(), *cash_and_suspense()) == (1000, 1000, 0)
    assert reconciled().is_clean
    reverse_payment(payment=payment, reason="Not theirs", user=book.user("RISK"), now=clock.now())
    assert (usd_held(), line("W1").suspense_usd, *cash_and_suspense()) == (400, 600, 1000, 600)
    assert (reconciled().differences, list(bank_differences())) == ([], [])


def test_reversing_a_payment_that_a_line_made_puts_the_line_back_in_suspense(book):
    load(book, camt053(Wire("5.20", "W1", due("pay_in").reference)))
    payment = due("pay_in").payments.get()
    reverse_payment(payment=payment, reason="Not theirs", user=book.user("RISK"), now=clock.now())
    assert (line("W1").suspense_usd, *cash_and_suspense()) == (FEES, FEES, FEES)


def test_debits_confirm_pay_outs_and_withdrawals_and_a_return_reopens_them(book):
    book.load("collateral", f"{DAY},3001,house,USD,90000")
    load(book, camt053(opening="90000", day=DAY))
    for kind in ("night_call", "pay_in"):
        load(book, table(Wire(due(kind).amount_usd, kind, due(kind).reference)))
    book.load("collateral", f"{OPEN_DAY},3001,segregated,gold,900", f"{OPEN_DAY},3001,house,USD,1")
    lodged(book, Withdrawal, "1000", "")
    withdrawal = CollateralDeposit.objects.get(amount=-1000)
    pay_out = due("pay_out", day=DAY)
    out = (
        Wire("-701.40", "D1", pay_out.reference),
        Wire("-1000", "D2", withdrawal_reference(withdrawal.pk)),
    )
    load(book, camt054(*out))
    assert (due("pay_out", day=DAY).paid_usd, withdrawals_shown([withdrawal.pk])) == (
        PAY_OUT,
        {withdrawal.pk},
    )
    assert (usd_held(), held("suspense")) == (129001, 0)
    back = (
        Wire("701.40", "R1", pay_out.reference, is_reversal=True),
        Wire("1000", "D2", is_reversal=True),
    )
    load(book, camt054(*back))
    assert (due("pay_out", day=DAY).paid_usd, usd_held()) == (0, 130001)
    assert cash_and_suspense() == (130001 + FEES, 0)


def test_a_credit_that_the_bank_takes_back_is_owed_again(book):
    call = due("night_call").reference
    load(book, mt940(Wire("500", "W1", call), Wire("-500", "W1", call, is_reversal=True)))
    assert (due("night_call").paid_usd, usd_held(), *cash_and_suspense()) == (0, 0, 0, 0)
    assert reconciled().is_clean


def test_unloading_a_reversal_lets_its_line_pay_again(book):
    load(book, camt054(Wire("500", "W1", due("night_call").reference)))
    load(book, recall := camt054(Wire("-500", "W1", is_reversal=True)))
    assert due("night_call").paid_usd == 0
    unload(book, recall)
    assert (due("night_call").paid_usd, *cash_and_suspense()) == (500, 500, 0)


def test_staff_empty_suspense_and_can_undo_each_step(book):
    by_hand(book, due("pay_in"), "5.20", "MISTYPED")
    amounts = {"W1": "41000", "W2": "5.20", "W3": "9", "W4": "-9", "W5": "-25", "W6": "2"}
    load(book, camt053(*(Wire(amount, name) for name, amount in amounts.items())))
    done = {"reason": "A test", "stamp": stamp()}
    matches = [
        services.apply_to_due(line=line("W1"), due=due("night_call"), stamp=stamp()),
        services.credit_as_deposit(
            line=line("W1"), clearing_member="3001", category="segregated", stamp=stamp()
        ),
        services.tie_to_record(line=line("W2"), record=open_records()[0].entry, stamp=stamp()),
        services.mark_returned(line=line("W4"), other_line=line("W3"), **done),
        services.book_to_house(line=line("W5"), kind="charges", **done),
        services.book_to_house(line=line("W6"), kind="interest", **done),
    ]
    assert (usd_held(), usd_held(category="segregated")) == (40000, 1000)
    assert (held("bank charges"), held("bank interest")) == (-25, 2)
    assert cash_and_suspense() == (Decimal("40982.20"), 0)
    assert reconciled().is_clean
    assert book.command("audit").startswith("Audit clean")
    for match in [*matches, matches[0]]:
        services.undo_match(match=match, **done)
    assert {name: line(name).suspense_usd for name in amounts} == {
        name: Decimal(amount) for name, amount in amounts.items()
    }
    assert (usd_held(), usd_held(category="segregated"), held("bank charges")) == (0, 0, 0)
    assert [each.amount_usd for each in reconciled().differences] == [FEES]
    assert book.command("audit").startswith("Audit clean")


def test_a_wrong_match_is_refused(book):
    call = due("night_call")
    load(book, table(Wire("100", "IN"), Wire("-60", "OUT"), Wire("80", "PAID", call.reference)))

    def code(service, name, **values):
        return refused(service, line=line(name), stamp=stamp(), **values).code

    pool, back = {"clearing_member": "3001", "category": "house"}, {"reason": "Recalled"}
    assert code(services.apply_to_due, "OUT", due=call) == "wrong_direction"
    assert code(services.apply_to_due, "IN", due=call, amount_usd=Decimal(101)) == "too_much"
    assert code(services.apply_to_due, "PAID", due=call) == "line_is_matched"
    assert code(services.credit_as_deposit, "OUT", **pool) == "wrong_direction"
    assert code(services.mark_returned, "IN", other_line=line("PAID"), **back) == "wrong_direction"
    assert code(services.mark_returned, "OUT", other_line=line("PAID"), **back) == "line_is_matched"
    services.mark_returned(
        line=line("OUT"), other_line=line("PAID"), unwind=True, stamp=stamp(), **back
    )
    assert (due("night_call").paid_usd, line("PAID").suspense_usd) == (0, 20)


def test_suggestions_go_by_amount_payer_and_a_garbled_reference(book):
    book.load("bank-accounts", *ROWS)
    ours, theirs = due("night_call").reference, due("night_call", "7001").reference
    by_hand(book, due("pay_in"), "5.20", "MISTYPED")
    load(
        book,
        camt053(
            Wire("40000", "IBAN", iban=IBANS["7001", "house"]),
            Wire("40000", "NAME", payer="TEST CLEARER A LLC"),
            Wire("123", "NEAR", f"for {theirs[:-1]}X"),
            Wire("5.20", "TWICE", due("pay_in").reference),
            Wire("77", "NOBODY"),
        ),
    )
    best = {
        name: [(s.action, *s.values.values()) for s in Suggester().of(line(name))[:1]]
        for name in ("IBAN", "NAME", "NEAR", "TWICE", "NOBODY")
    }
    assert best == {
        "IBAN": [("pay", theirs)],
        "NAME": [("pay", ours)],
        "NEAR": [("pay", theirs)],
        "TWICE": [("tie", str(open_records()[0].entry.pk))],
        "NOBODY": [],
    }


def test_the_audit_finds_what_went_round_the_lines(book):
    load(book, camt053(Wire("5.20", "W1", due("pay_in").reference)))
    undo_payment(payment=due("pay_in").payments.get(), reason="Behind its back", stamp=stamp())
    amounts = {ledger.house_account("suspense"): Decimal(1), ledger.house_account("x"): Decimal(-1)}
    ledger.post_entry(key="stray", kind="transfer", value_date=clock.now().date(), amounts=amounts)
    assert list(bank_differences()) == [
        f"{line('W1')} is still matched with something that was reversed.",
        "The suspense account holds 6.20 USD, but its lines make 0.00.",
    ]


def test_two_people_cannot_both_credit_a_line(live_house):
    load(live_house, table(Wire("100", "W1")))
    waiting = line("W1")

    def credit(member):
        try:
            pool = {"clearing_member": member, "category": "house"}
            return services.credit_as_deposit(line=waiting, stamp=stamp(), **pool).kind
        except Refusal as refusal:
            return refusal.code
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as threads:
        assert sorted(threads.map(credit, ("3001", "7001"))) == ["deposit", "line_is_matched"]
    assert cash_and_suspense() == (100, 0)
