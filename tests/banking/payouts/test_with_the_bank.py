"""A file's payments, as the bank's statement then shows them."""

from decimal import Decimal

from banking.payouts.files import release_file, take_back
from banking.payouts.progress import awaiting_the_bank
from banking.payouts.references import withdrawal_reference
from tests.banking.payouts.paying import ALL_THREE, SETTLED, amounts_in, pay_out, stamp, withdraw
from tests.banking.statements.books import held, load
from tests.banking.statements.files import Wire, camt054
from tests.web.book import DAY


def test_the_debits_pay_a_file_and_one_that_comes_back_can_go_again(banked):
    withdraw(banked, "7")
    file = release_file(day=SETTLED, stamp=stamp())
    debits = [Wire(f"-{i.amount_usd}", f"OUT{i.pk:05}", i.reference) for i in file.items.all()]
    load(banked, camt054(*debits))
    assert banked.report("payments", DAY, "status") == ["paid"] * 4
    assert (pay_out().outstanding_usd, held("suspense"), awaiting_the_bank()) == (0, 0, [])

    load(banked, camt054(Wire("701.40", "BACK01", pay_out().reference, is_reversal=True)))
    assert [each.left_usd for each in awaiting_the_bank()] == [Decimal("701.40")]
    take_back(file=file, reason="Returned", stamp=stamp())
    assert amounts_in(release_file(day=SETTLED, stamp=stamp())) == [Decimal("701.40")]


def test_a_withdrawal_that_a_statement_shows_enters_no_file(banked):
    (withdrawal,) = withdraw(banked, "7")
    load(banked, camt054(Wire("-7.00", "BYHAND", withdrawal_reference(withdrawal.pk))))
    assert amounts_in(release_file(day=SETTLED, stamp=stamp())) == ALL_THREE
