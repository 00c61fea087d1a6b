"""A file's payments, as the bank's statement then shows them."""

from decimal import Decimal

from accounts.models import CollateralDeposit
from banking.payouts.files import release_file, take_back
from banking.payouts.progress import awaiting_the_bank, doubts_about
from banking.payouts.references import withdrawal_reference
from banking.payouts.waiting import waiting_for
from banking.statements.suggestions import Suggester
from margin.collateral.movements import undo_movement
from margin.collateral.request_kinds import Deposit
from tests.banking.payouts.paying import ALL_THREE, SETTLED, amounts_in, pay_out, stamp, withdraw
from tests.banking.statements.books import held, line, load
from tests.banking.statements.files import Wire, camt054, table
from tests.banking.statements.test_matching import lodged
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
    reasons = dict(banked.report("payments", DAY, "reference", "reason"))
    assert [key for key, text in reasons.items() if "undone" in text] == [pay_out().reference]
    (doubt,) = doubts_about(awaiting_the_bank(), stamp().at)
    assert f"{pay_out().reference} was paid. Its payment was undone" in doubt
    take_back(file=file, reason="Returned", stamp=stamp())
    assert amounts_in(release_file(day=SETTLED, stamp=stamp())) == [Decimal("701.40")]
    assert doubts_about(awaiting_the_bank(), stamp().at) == []


def test_a_pay_out_that_comes_back_less_a_charge_is_suggested_as_a_return(banked, login):
    quoted = pay_out().reference
    load(banked, table(Wire("-701.40", "OUT", quoted), Wire("676.40", "BACK", f"Closed {quoted}")))
    (only,) = Suggester().of(line("BACK"))
    assert (only.action, only.values["other_line"]) == ("return", str(line("OUT").pk))
    ops = login("CLEARING")
    assert ops.get(only.url).context["form"]["unwind"].value()
    assert ops.post(only.url, only.values | {"reason": "Account closed"}).status_code == 302
    assert (pay_out().outstanding_usd, held("suspense")) == (Decimal("701.40"), -25)


def test_a_withdrawal_that_a_statement_shows_enters_no_file(banked):
    (withdrawal,) = withdraw(banked, "7")
    load(banked, camt054(Wire("-7.00", "BYHAND", withdrawal_reference(withdrawal.pk))))
    assert amounts_in(release_file(day=SETTLED, stamp=stamp())) == ALL_THREE


def test_a_withdrawal_of_a_deposit_that_is_taken_off_is_held(banked):
    def statuses():
        return [each.status for each in waiting_for(SETTLED, stamp().at) if each.withdrawal]

    withdraw(banked, "40000")
    file = release_file(day=SETTLED, stamp=stamp())
    deposit = CollateralDeposit.objects.get(amount=900000)
    undo_movement(movement=deposit, reason="Recalled by the bank", stamp=stamp())
    (doubt,) = doubts_about(awaiting_the_bank(), stamp().at)
    assert "taken back after the withdrawal was approved" in doubt
    take_back(file=file, reason="Never sent", stamp=stamp())
    assert statuses() == ["held"]
    lodged(banked, Deposit, "800000", "W2")
    assert statuses() == ["ready"]
