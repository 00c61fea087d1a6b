"""Statements one after another: repeats, gaps, the first one, and unloading."""

from datetime import date
from decimal import Decimal
from itertools import pairwise

import pytest
from django.core.management import CommandError

from accounts.models import LedgerAccount
from banking.statements.cash_book import open_records
from banking.statements.models import BankLine
from banking.statements.reconciliation import reconcile
from banking.statements.services import book_to_house, tie_to_record
from tests.access.test_routes import undone
from tests.banking.payouts.accounts import ROWS, SPARE_IBAN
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
from tests.fixtures import everything_stored
from tests.margin.collateral.pools import due
from tests.web.book import DAY, OPEN_DAY

NEXT, THIRD = "2016-07-14", "2016-07-15"


def test_the_same_lines_in_any_other_format_change_nothing_and_equal_ones_are_two(book):
    part = Wire("100", "A-REFERENCE-OF-MORE-THAN-SIXTEEN", due("night_call").reference)
    wires = (part, part, Wire("7"), Wire("7"), Wire("-3", "FEE"))
    for first, second in pairwise((camt053, mt940, camt054, camt053, table, mt940)):
        with undone():
            assert str(load(book, first(*wires))) == "5 added, 0 changed, 0 unchanged"
            assert str(load(book, second(*wires))) == "0 added, 0 changed, 5 unchanged"
            assert (due("night_call").paid_usd, *cash_and_suspense()) == (200, 211, 11)
    load(book, camt053(*wires))
    before = everything_stored()
    for write in (camt053, camt054, mt940, table):
        load(book, write(*wires))
    assert everything_stored() == before


def test_equal_wires_in_two_notifications_are_two_and_the_statement_adds_the_rest(book):
    one, other = (Wire("100", name, due("night_call").reference) for name in ("W1", "W2"))
    load(book, camt054(one))
    load(book, camt054(other))
    assert str(load(book, camt053(other, Wire("100", "W3"), one))).startswith("1 added")
    assert (due("night_call").paid_usd, line("W3").suspense_usd) == (200, 100)
    assert not BankLine.objects.unconfirmed().exists()


@pytest.mark.parametrize("order", [1, -1])
def test_a_batch_can_come_as_its_payments_and_as_its_sum(book, order):
    batch = Wire("100", "B1", parts=(Wire("30", "P1"), Wire("70", "P2")))
    for content in [camt054(batch), mt940(batch)][::order]:
        load(book, content)
    assert cash_and_suspense() == (100, 100)
    assert not BankLine.objects.unconfirmed().exists()


def test_a_wrong_statement_is_refused_with_its_cause(book):
    book.load("bank-accounts", *ROWS)
    load(book, camt053(Wire("100", "W1")))
    wire, before = Wire("5", "W2", day=NEXT), everything_stored()
    later = {"opening": "100", "day": NEXT}
    for content, code, cause in [
        (
            camt053(wire, closing="106", **later),
            "does_not_add_up",
            "105.00, but it closes at 106.00",
        ),
        (camt053(wire, opening="90", day=NEXT), "statement_gap", "opens at 90.00 on 2016-07-14"),
        (camt053(Wire("101", "W1")), "statement_gap", "unload the last if that was wrong"),
        (camt053(Wire("9", day=DAY), day=DAY), "out_of_order", "unload the later statements"),
        (camt053(wire, iban=SPARE_IBAN, **later), "other_account", SPARE_IBAN),
        (mt940(wire, **later) + mt940(account=SPARE_IBAN), "other_account", "Its statement 2"),
        (camt053(wire, currency="AED", **later), "other_currency", "amounts in AED"),
        (camt053(Wire("0.001"), **later), "bad_amount", "whole cents"),
        (table(Wire("5", day=DAY)), "day_is_closed", "hold no such line"),
        (table(Wire("5", day="2116-07-14")), "in_the_future", "2116-07-14"),
        (camt053(Wire("5", day="0001-01-01"), **later), "bad_statement", "0001-01-01"),
    ]:
        refusal = refused(load, book, content)
        assert (refusal.code, cause in str(refusal)) == (code, True), str(refusal)
    assert everything_stored() == before


def test_several_statements_an_overlap_and_a_table_between_two(book):
    first, second, third = Wire("1", "W1"), Wire("2", "W2", day=NEXT), Wire("4", "W3", day=THIRD)
    with undone():
        load(book, mt940(second, opening="1", day=NEXT) + mt940(first))
        assert str(load(book, camt053(first, second, day=NEXT))).startswith("0 added")
        assert str(load(book, camt053(first, second, third, day=THIRD))).startswith("1 added")
        assert cash_and_suspense() == (7, 7)
    load(book, mt940(first))
    load(book, table(second))
    told = load(book, mt940(third, opening="3", day=THIRD, number=3)).notes
    assert "Statement 3 follows number 1" in told[0]
    assert (reconciled().bank_usd, reconciled().differences) == (7, [])


def test_pages_a_value_date_and_a_day_that_nets_to_nothing_add_no_line_twice(book):
    there, back, later = Wire("9", "W1"), Wire("-9", "W2"), Wire("4", "W3", day=NEXT)
    load(book, camt053(there, back))
    assert str(load(book, mt940(there) + mt940(back, opening="9"))).startswith("0 added")
    assert str(load(book, camt053(there, back, later, day=NEXT))).startswith("1 added")
    load(book, table(Wire("7", "W4", day=NEXT)))
    told = load(book, mt940(Wire("7", "W4", day=THIRD), opening="4", day=THIRD))
    assert (str(told)[:7], *cash_and_suspense()) == ("0 added", 11, 11)


def test_an_advised_line_that_the_statement_lacks_is_a_difference_until_it_is_unloaded(book):
    advice = table(Wire("100", "W1", due("night_call").reference), Wire("5", "W2"))
    load(book, advice)
    assert "1 line(s) of a notification" in load(book, camt053(Wire("5", "W2"))).notes[-1]
    found = reconciled()
    assert (found.bank_usd, found.ledger_usd) == (5, 105)
    assert [(d.kind, d.amount_usd) for d in found.differences] == [("not_on_statement", 100)]
    unload(book, advice)
    assert (due("night_call").paid_usd, *cash_and_suspense()) == (0, 5, 5)
    assert reconciled().differences == []


@pytest.mark.parametrize(("opening", "unexplained"), [("900", 0), ("1000", 100), ("850", -50)])
def test_the_first_opening_balance_stands_for_what_was_recorded_before(book, opening, unexplained):
    book.load("collateral", f"{DAY},3001,house,USD,900")
    load(book, camt053(opening=opening))
    assert cash_and_suspense() == (Decimal(opening), unexplained)
    assert (reconciled().differences, book.report("bank", DAY)) == ([], [])
    if unexplained:
        first = BankLine.objects.get(is_opening=True)
        book_to_house(line=first, kind="own", reason="Our float", stamp=stamp())
        assert held(LedgerAccount.CAPITAL) == unexplained
    assert reconciled().is_clean


def test_a_record_that_reaches_the_bank_only_after_the_opening_is_not_credited_again(book):
    header = "date,clearing_member,category,asset,amount,reference"
    book.load("collateral", f"{DAY},3001,house,USD,900,W1", header=header)
    load(book, camt053(opening="50"))
    assert cash_and_suspense() == (50, -850)
    wire = Wire("900", "W1", due("night_call").reference, day=NEXT)
    load(book, camt053(wire, opening="50", day=NEXT))
    assert (due("night_call").paid_usd, *cash_and_suspense()) == (0, 950, 50)


def test_a_corrected_file_of_fund_balances_leaves_only_its_true_amount_to_tie(book):
    load(book, camt053(Wire("90", "W1")))
    for paid in ("100", "90"):
        book.load("default-fund", f"{OPEN_DAY},3001,{paid}")
    tie_to_record(line=line("W1"), record=open_records()[0].entry, stamp=stamp())
    assert (reconciled().is_clean, *cash_and_suspense()) == (True, 90, 0)


def test_a_past_day_shows_what_the_ledger_took_in_later(book):
    load(book, camt053(Wire("100", "W1", due("night_call").reference, day=DAY), day=DAY))
    then = reconcile(date.fromisoformat(DAY))
    assert (then.bank_usd, then.ledger_usd, then.unexplained_usd) == (100, 0, 0)
    assert [(d.kind, d.amount_usd) for d in then.differences] == [("timing", -100)]
    assert reconcile(date.fromisoformat(OPEN_DAY)).differences == []


def test_unloading_undoes_all_that_a_statement_did_the_latest_first(book):
    call, fees = due("night_call"), due("pay_in")
    by_hand(book, fees, "5.20", "W2")
    wires = (Wire("40010", "W1", call.reference), Wire("5.20", "W2"), Wire("-3", "FEE"))
    later = camt053(opening="40019.20", day=NEXT)
    load(book, camt053(*wires, opening="7"))
    load(book, later)
    book_to_house(line=line("FEE"), kind="charges", reason="Monthly", stamp=stamp())
    with pytest.raises(CommandError, match="Unload the later statements first"):
        unload(book, camt053(*wires, opening="7"))
    unload(book, later)
    assert unload(book, mt940(*wires, opening="7")).startswith("bank: 1 undone")
    assert (due("night_call").paid_usd, due("pay_in").paid_usd) == (0, Decimal("5.20"))
    assert (*cash_and_suspense(), held("bank charges")) == (Decimal("5.20"), 0, 0)
    assert book.report("bank", OPEN_DAY) == []
    assert str(load(book, camt053(*wires, opening="7"))).startswith("3 added")
    assert due("night_call").paid_usd == 40000
    assert book.command("audit").startswith("Audit clean")
