"""After 12 July, `book` owes 3001 701.40 (house), 415.48 (non-segregated) and 81.30 (segregated).

3001 still owes the pay-ins and calls of 11 July, which fall due an hour after the book was made.
"""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from lxml import etree

from accounts.models import CollateralDeposit
from approvals.services import approve
from banking.payouts.pain001 import NAMESPACE
from core import clock
from core.audit_log import Stamp
from core.refusals import Refusal
from margin.collateral.dues import pay_due
from margin.collateral.models import Due
from margin.collateral.request_kinds import Withdrawal
from tests.margin.collateral.pools import ask, due
from tests.web.book import DAY, OPEN_DAY

SETTLED = date.fromisoformat(DAY)
ALL_THREE = [Decimal("701.40"), Decimal("415.48"), Decimal("81.30")]


def stamp(hours_later=0):
    return Stamp("test", clock.now() + timedelta(hours=hours_later))


def pay_out(category="house"):
    return due("pay_out", day=DAY, category=category)


def pay_what_is_owed():
    for each in Due.objects.incoming().outstanding():
        pay_due(due=each, amount_usd=each.outstanding_usd, reference=f"W{each.pk}", stamp=stamp())


def withdraw(house, *amounts):
    house.load("collateral", f"{OPEN_DAY},3001,house,USD,900000")
    asker, staff = house.user("CRU", "3001"), house.user("RISK")
    for amount in amounts:
        approve(request=ask(Withdrawal, asker, amount, reference=""), user=staff, now=clock.now())
    return list(CollateralDeposit.objects.filter(amount__lt=0).order_by("id"))


def amounts_in(file):
    return [item.amount_usd for item in file.items.all()]


def texts_in(content, path):
    found = "//" + "/".join(f"p:{step}" for step in path.split("/"))
    return [
        each.text for each in etree.fromstring(content).xpath(found, namespaces={"p": NAMESPACE})
    ]


def refusal(service, **arguments):
    with pytest.raises(Refusal) as refused:
        service(**{"stamp": stamp()} | arguments)
    return refused.value
