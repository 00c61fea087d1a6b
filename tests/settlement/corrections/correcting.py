"""Correcting prices as two members of staff do, and adding up what each account was paid."""

from collections import Counter
from datetime import date
from decimal import Decimal

from approvals.services import approve
from contracts.models import BusinessDay
from core import clock
from members.models import User
from settlement.corrections.request_kinds import CorrectPrice


def staff(house, code):
    house.load("users", f"{code},Test user,,CLEARING")
    return User.objects.get(code=code)


def ask(house, day, instrument, price):
    return CorrectPrice().ask(
        day=date.fromisoformat(day),
        instrument=instrument,
        price=Decimal(price),
        reason="Mistyped",
        user=staff(house, "ASKER"),
        now=clock.now(),
    )


def correct(house, day, instrument, price):
    request = ask(house, day, instrument, price)
    approve(request=request, user=staff(house, "APPROVER"), now=clock.now())
    return request


def cash(house):
    """All that the runs have paid: by account and instrument, and by clearer and category."""
    paid = Counter()
    for day in BusinessDay.objects.exclude(settled_at=None):
        for row in house.report("variation", str(day)) + house.report("adjustments", str(day)):
            holding = (row["member"], row["account"], row["instrument"])
            paid[*holding, "amount"] += Decimal(row["amount"])
            paid[*holding, "usd"] += Decimal(row["amount_usd"])
        for row in house.report("obligations", str(day)):
            paid[row["clearing_member"], row["category"]] += Decimal(row["net_usd"])
    return {key: amount for key, amount in paid.items() if amount}
