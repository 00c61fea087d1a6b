"""3001 buys 100 lots of gold from 7001 at 1000.00, which falls to 990.00. Nobody pays anything.

A lot is 32 ounces, needs 4,000 USD of margin, and costs 0.52 in fees. Metals move 15% in a stress.

    day   CM     stress loss   unpaid   beyond the margin of 400,000
    11    both       480,000       52       80,052
    12    3001       475,200   32,052      107,252    its average is 93,652
    12    7001       475,200       52       75,252    its average is 77,652
"""

from decimal import Decimal

from accounts import ledger
from core import clock
from core.audit_log import Stamp
from defaults.fund import reading
from defaults.fund.services import call_sizing, size_fund
from defaults.fund.sizing import Terms
from margin.collateral.dues import pay_due
from members.models import Member
from members.statuses import set_status
from tests.web.book import DAY, FIRST_DAY, GOLD

DOWN, UP = "Metals down 15%", "Metals up 15%"


def gold_falls(house):
    house.trade(f"{FIRST_DAY} 10:00", GOLD, 100, 1000)
    house.price(DAY, GOLD, 990)
    house.settle(DAY)
    return house


def stamp():
    return Stamp("test", clock.now())


def member(code):
    return Member.objects.get(code=code)


def become(code, status):
    set_status(member=member(code), status=status, reason="A test", stamp=stamp())


def paid(day=None):
    return {str(holder or ""): usd for holder, usd in reading.paid_balances(day).items()}


def bank():
    return ledger.balance(ledger.house_account("bank"))


def open_dues():
    """By member: what it is called for or, below zero, is to be repaid."""
    dues = reading.fund_dues().outstanding().order_by("clearing_member__code", "id")
    return [(d.clearing_member.code, d.outstanding_usd * (-1) ** d.is_outgoing) for d in dues]


def pay(dues, amount=None):
    return [
        pay_due(
            due=due,
            amount_usd=Decimal(amount or due.outstanding_usd),
            reference=f"W{due.pk}-{due.paid_usd}",
            stamp=stamp(),
        )
        for due in list(dues)
    ]


def called(minimum=0):
    sizing = size_fund(terms=Terms(minimum_usd=Decimal(minimum)), stamp=stamp())
    call_sizing(sizing=sizing, stamp=stamp())
    return sizing
