"""Loading a bank's files into `book`, whose dues tests/margin/collateral/pools.py works out."""

from decimal import Decimal

import pytest

from accounts import ledger
from banking.statements.audit import bank_differences
from banking.statements.models import BankLine
from banking.statements.reconciliation import latest_day, reconcile
from core import clock
from core.audit_log import Stamp
from core.refusals import Refusal
from margin.collateral.payments import record_payment
from tests.banking.statements.files import saved


def load(house, content):
    outcome = house.load_path("bank", saved(house.folder, content))
    assert list(bank_differences()) == []
    return outcome


def unload(house, content):
    told = house.command("unload", "bank", saved(house.folder, content), "--reason", "Wrong")
    assert list(bank_differences()) == []
    return told


def refused(action, *arguments, **keywords):
    with pytest.raises(Refusal) as refusal:
        action(*arguments, **keywords)
    return refusal.value


def stamp():
    return Stamp("test", clock.now())


def line(reference):
    return BankLine.objects.standing().with_state().get(bank_reference=reference)


def held(code):
    return ledger.balance(ledger.house_account(code))


def cash_and_suspense():
    return -held("bank"), held("suspense")


def reconciled():
    return reconcile(latest_day(clock.now().date()))


def by_hand(house, due, amount, reference):
    return record_payment(
        due=due,
        amount_usd=Decimal(amount),
        bank_reference=reference,
        user=house.user("CLEARING"),
        now=clock.now(),
    )
