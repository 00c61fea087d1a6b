"""One wire that two files, or a file and staff, tell of in different words."""

from decimal import Decimal

import pytest

from accounts.models import CollateralDeposit
from banking.payouts.references import cash_withdrawals, withdrawal_reference
from banking.payouts.withdrawals import mark_paid
from banking.statements.services import book_to_house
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
from tests.banking.statements.test_matching import lodged, usd_held
from tests.margin.collateral.pools import due
from tests.web.book import DAY, OPEN_DAY

LONG = "FT-2016-07-13-000451"


def test_a_later_table_does_not_credit_the_wire_again(book):
    call, pay_in = due("night_call").reference, due("pay_in").reference
    load(book, table(Wire("100", "W1", call, day=DAY)))
    for again in Wire("100", "W1", call), Wire("110", "w1", call), Wire("100", "W1", pay_in, DAY):
        assert "may be the same wire as bank line" in load(book, table(again)).notes[0]
    assert (usd_held(), due("pay_in").paid_usd, *cash_and_suspense()) == (100, 0, 410, 310)


def test_nor_does_a_statement_that_corrects_a_tables_amount(book):
    call = due("night_call").reference
    load(book, table(Wire("100", "W1", call)))
    load(book, camt053(Wire("110", "W1", call)))
    assert (usd_held(), *cash_and_suspense()) == (100, 210, 110)


def test_a_reference_can_rightly_come_again(book):
    """On two statements, from another member, or as the due's own for want of the bank's."""
    call, other = due("night_call").reference, due("night_call", "7001").reference
    load(book, camt053(Wire("1", "W1", call, day=DAY), day=DAY))
    load(book, camt053(Wire("2", "W1", call), opening="1"))
    load(book, table(Wire("4", "W1", other), Wire("8", call)))
    load(book, table(Wire("16", call)))
    assert (usd_held(), usd_held("7001"), *cash_and_suspense()) == (27, 4, 31, 0)


def test_a_table_that_gives_the_payers_words_as_references_is_a_repeat(book):
    wires = Wire("100", "W1", f"part {due('night_call').reference}"), Wire("-15", "W2", "Charges")
    load(book, camt053(*wires))
    load(book, table(*(Wire(each.amount, each.text) for each in wires)))
    assert (usd_held(), *cash_and_suspense()) == (100, 85, -15)


def test_other_lines_under_the_same_balances_draw_a_warning(book):
    load(book, camt053(Wire("100", "W1", due("night_call").reference)))
    assert load(book, mt940(Wire("100", "W1", due("night_call").reference))).notes == []
    (note,) = load(book, camt053(Wire("100", "W2", due("night_call", "7001").reference))).notes
    assert "1 of its line(s) differ" in note
    assert (usd_held(), usd_held("7001")) == (100, 0)


def test_a_reference_that_mt940_cuts_short_still_names_the_deposit(book):
    lodged(book, Deposit, "40000", LONG)
    load(book, mt940(Wire("40000", LONG, due("night_call").reference)))
    assert (usd_held(), *cash_and_suspense()) == (40000, 40000, 0)


@pytest.mark.parametrize("reference", [LONG, "THEIRS-77"])
def test_a_line_that_came_first_is_known_by_a_cut_or_quoted_reference(book, reference):
    load(book, mt940(Wire("300", LONG, f"{due('night_call').reference} our ref theirs-77")))
    assert refused(lodged, book, Deposit, "300", reference).code == "already_credited"
    assert refused(by_hand, book, due("night_call"), "300", reference).code == "already_credited"
    assert (usd_held(), *cash_and_suspense()) == (300, 300, 0)


@pytest.fixture
def withdrawal(book):
    book.load("collateral", f"{DAY},3001,house,USD,90000")
    load(book, camt053(opening="90000", day=DAY))
    lodged(book, Withdrawal, "1000", "")
    return CollateralDeposit.objects.get(amount=-1000)


def test_a_withdrawal_paid_by_hand_is_known_by_the_banks_reference(book, withdrawal):
    mark_paid(withdrawal=withdrawal, bank_reference="out 1", stamp=stamp())
    load(book, camt053(Wire("-1000", "OUT1"), opening="90000"))
    assert cash_and_suspense() == (89000, 0)
    assert reconciled().is_clean


def test_a_withdrawal_that_comes_back_is_known_by_its_text(book, withdrawal):
    text = withdrawal_reference(withdrawal.pk)
    wires = Wire("-1000", "P1", text), Wire("1000", "R1", f"RETURN/{text}", is_reversal=True)
    load(book, mt940(*wires, opening="90000"))
    assert (usd_held(), *cash_and_suspense()) == (90000, 90000, 0)


def test_unloading_the_return_of_a_withdrawal_leaves_it_paid(book, withdrawal):
    text = withdrawal_reference(withdrawal.pk)
    load(book, camt054(Wire("-1000", "P1", text)))
    load(book, returned := camt054(Wire("1000", "R1", text, is_reversal=True)))
    assert usd_held() == 90000
    unload(book, returned)
    assert (usd_held(), *cash_and_suspense()) == (89000, 89000, 0)
    assert not cash_withdrawals().exists()  # So no payment file pays it again.


def test_unloading_a_recall_restores_what_staff_had_recorded_and_matched(book):
    by_hand(book, due("pay_in"), "5.20", "W1")
    lodged(book, Deposit, "700", "W2")
    amounts = {"W1": "5.20", "W2": "700", "W3": "30"}
    load(book, camt054(*(Wire(usd, reference) for reference, usd in amounts.items())))
    book_to_house(line=line("W3"), kind="interest", reason="July", stamp=stamp())
    recall = camt054(*(Wire(f"-{usd}", name, is_reversal=True) for name, usd in amounts.items()))
    load(book, recall)
    assert (due("pay_in").paid_usd, usd_held(), *cash_and_suspense()) == (0, 0, 0, 0)
    unload(book, recall)
    assert (due("pay_in").outstanding_usd, usd_held(), held("bank interest")) == (0, 700, 30)
    assert cash_and_suspense() == (Decimal("735.20"), 0)


@pytest.mark.parametrize("is_line_first", [True, False])
@pytest.mark.parametrize(("reference", "iban"), [("W1", ""), ("", IBANS["3001", "house"])])
def test_a_fund_balance_and_its_wire_count_once(book, reference, iban, is_line_first):
    book.load("bank-accounts", *ROWS)
    header = "date,clearing_member,amount,reference"
    path = book.file("default-fund", f"{OPEN_DAY},3001,90,{reference}", header=header)
    statement = camt053(Wire("90", "W0", iban=IBANS["7001", "house"]), Wire("90", "W1", iban=iban))
    steps = [lambda: book.load_path("default-fund", path), lambda: load(book, statement)]
    for step in reversed(steps) if is_line_first else steps:
        step()
    assert (line("W1").suspense_usd, *cash_and_suspense()) == (0, 180, 90)
    book.command("unload", "default-fund", path, "--reason", "Wrong")
    assert (reconciled().differences, *cash_and_suspense()) == ([], 180, 180)


def test_an_equal_instalment_in_a_later_table_draws_a_warning_and_can_be_added(book):
    instalment = Wire("100", due("night_call").reference)
    assert load(book, table(instalment)).notes == []
    for again in table(instalment), table(Wire("-15", "W9"), instalment):
        assert "100.00 USD on 2016-07-13 is taken for a repeat" in load(book, again).notes[0]
    assert load(book, table(instalment, instalment)).notes == []
    assert (usd_held(), *cash_and_suspense()) == (200, 185, -15)
