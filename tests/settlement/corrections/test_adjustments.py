from datetime import date
from decimal import Decimal

import pytest
from django.db import Error, IntegrityError, transaction

from accounts.models import Account
from contracts.models import Instrument
from core import clock
from core.audit_log import Stamp
from margin.collateral.models import Due
from members.models import Member
from settlement.corrections.adjustments import (
    Cause,
    Difference,
    book_differences,
    book_manual,
    charge_bust_fee,
)
from settlement.corrections.models import Adjustment
from tests.settlement.corrections.correcting import correct

MONDAY, TUESDAY, WEDNESDAY, GOLD = "2016-07-11", "2016-07-12", "2016-07-13", "DG-20160727"
THURSDAY = "2016-07-14"


def book(*sides):
    gold, day = Instrument.objects.get(name=GOLD).pk, date.fromisoformat(MONDAY)
    differences = [
        Difference(Account.objects.get(member__code=member, code="S1").pk, gold, day, ticks)
        for member, ticks in sides
    ]
    return book_differences(
        kind=Adjustment.Kind.BUST_DIFFERENCE,
        cause=Cause("bust 1", "B1", "A trade was repriced."),
        differences=differences,
        stamp=Stamp("test", clock.now()),
    )


def charge(amount):
    return charge_bust_fee(
        cause=Cause("fee 1", "B1", "The request was admitted."),
        member=Member.objects.get(code="1001"),
        amount_usd=Decimal(amount),
        day=date.fromisoformat(MONDAY),
        stamp=Stamp("test", clock.now()),
    )


@pytest.fixture
def adjusted(house):
    """Nothing is held after Monday, so Tuesday's run has only the adjustments to post."""
    house.trade(f"{MONDAY} 10:00", GOLD, 2, 1300, "1001/S1", "5001/S1")
    house.trade(f"{MONDAY} 10:01", GOLD, 2, 1300, "5001/S1", "1001/S1")
    house.settle(MONDAY)
    for _ in range(2):
        book(("1001", 20), ("5001", -20))
        charge(500)
    house.settle(WEDNESDAY)
    return house


def test_the_next_run_posts_them_once_on_their_own_line(adjusted):
    columns = ("clearing_member", "category", "variation_usd", "adjustments_usd", "net_usd")
    assert adjusted.report("obligations", TUESDAY, *columns) == [
        ("3001", "house", "0.00", "-500.00", "-500.00"),
        ("3001", "segregated", "0.00", "64.00", "64.00"),
        ("7001", "segregated", "0.00", "-64.00", "-64.00"),
    ]
    assert adjusted.report("ledger", TUESDAY, "amount_usd", account="bust fees") == ["500.00"]
    assert sorted(
        Due.objects.filter(day=TUESDAY, kind__startswith="pay").values_list("amount_usd", flat=True)
    ) == [64, 64, 500]
    assert adjusted.report("obligations", WEDNESDAY) == []
    assert adjusted.command("audit").startswith("Audit clean")


def test_the_database_keeps_them_as_they_are(adjusted):
    rows = Adjustment.objects.all()
    for change in (
        rows.delete,
        lambda: rows.update(amount_usd=0),
        lambda: rows.update(posted_on=None),
    ):
        with pytest.raises(Error), transaction.atomic():
            change()


def test_one_side_alone_cannot_be_booked(adjusted):
    with pytest.raises(AssertionError, match="do not net to zero"):
        book(("1001", 20))


def test_a_manual_one_is_paid_from_the_houses_own_account(adjusted):
    account = Account.objects.get(member__code="5001", code="S1")
    book_manual(
        cause=Cause("manual 1", "M1", "Interest for June."),
        member=account.member,
        category=account.category,
        account=account,
        amount_usd=Decimal("12.34"),
        day=date.fromisoformat(THURSDAY),
        stamp=Stamp("test", clock.now()),
    )
    adjusted.settle(THURSDAY)
    assert sorted(adjusted.report("ledger", THURSDAY, "account", "amount_usd")) == [
        ("7001 segregated", "12.34"),
        ("manual adjustments", "-12.34"),
    ]
    assert adjusted.command("audit").startswith("Audit clean")


@pytest.mark.parametrize(
    "name", ["member", "account", "instrument", "correction", "repair", "amends"]
)
def test_the_database_refuses_one_that_points_at_nothing(operator, name):
    operator.house.trade("2016-07-22 10:00", "DINR-20160727", 2, "148.00")
    operator.house.settle("2016-07-22")
    correct(operator.house, "2016-07-22", "DINR-20160727", "148.05")
    copy = Adjustment.objects.first()
    copy.pk, copy.key = None, "another"
    setattr(copy, f"{name}_id", 987_654)
    with pytest.raises(IntegrityError, match=f"unknown {name}_id"):
        copy.save()
