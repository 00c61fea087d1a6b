"""A default that is small enough to work out by hand.

Gold moves 32 USD a lot for each dollar, and takes 4,000 of margin. On DAY it falls from 1350 to
1300, which costs 1,600 a lot, and 3001 pays nothing.

    category        long lots                      pay-in    collateral
    house           1001/H1 100                   160,000    100,000 USD and 50 ounces of gold
    segregated      1001/S1 30, 50002/S1 10        64,000    200,000 USD
    non-segregated  1001/N1 10                     16,000     40,000 USD

5001, of 7001, is short all 150. The fund has 20,000 from 3001, 30,000 from 3002, 60,000 from 7001
and 35,000 from the house.
"""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db.models import Sum

from accounts.models import Account, CollateralDeposit, Posting
from clearing.models import OpenPosition
from core import clock
from core.audit_log import Stamp
from core.locks import changing_book
from core.refusals import Refusal
from defaults.cases import auctions, declaring, receipts
from defaults.cases.models import Case
from defaults.fund.balances import state_balance
from margin.collateral.dues import pay_due
from margin.collateral.models import Due
from members.models import Member
from settlement.audit import find_differences

FIRST_DAY, DAY, OPEN_DAY, NEXT_DAY = "2016-07-11", "2016-07-12", "2016-07-13", "2016-07-14"
GOLD = "DG-20160727"
FUND = {"3001": 20_000, "3002": 30_000, "7001": 60_000, "": 35_000}


def miss_a_payment(house):
    house.load("members", "3002,Test Clearer C,clearing,", "1002,Test Trader D,trading,3002")
    house.load("accounts", "1002,H1,Test H1,house", "1002,S1,Test S1,segregated")
    held = {"1001,H1": 100, "1001,S1": 30, "50002,S1": 10, "1001,N1": 10, "5001,H1": -150}
    house.price(FIRST_DAY, GOLD, "1350")
    house.load("positions", *(f"{FIRST_DAY},{each},{GOLD},{n}" for each, n in held.items()))
    lodged = (
        *("3001,house,USD,100000", "3001,house,gold,50"),
        *("3001,segregated,USD,200000", "3001,non-segregated,USD,40000"),
        *("3002,house,USD,2000000", "3002,segregated,USD,50000"),
        *("7001,house,USD,2000000", "7001,segregated,USD,50000"),
    )
    house.load("collateral", *(f"{DAY},{each}" for each in lodged))
    with changing_book():
        for code, usd in FUND.items():
            holder, day = member(code) if code else None, date.fromisoformat(DAY)
            state_balance(member=holder, day=day, amount_usd=Decimal(usd), stamp=stamp())
    settle(house, DAY, "1300")
    return house


def settle(house, day, price):
    house.price(day, GOLD, price)
    house.settle(day)


def stamp(minutes=0):
    return Stamp("test", clock.now() + timedelta(minutes=minutes))


def member(code):
    return Member.objects.get(code=code)


def account(name):
    code, _, its = name.partition("/")
    return Account.objects.get(member__code=code, code=its)


def declare(code="3001"):
    return declaring.declare(member=code, reason="It has not paid.", stamp=stamp()).case


def open_case():
    return Case.objects.in_state("open").get()


def open_auction(case, category="house", minutes=0):
    """It opens so many minutes from now, and takes bids for five."""
    terms = {"category": category, "minutes": 5, "stamp": stamp(minutes)}
    return auctions.open_auction(case=case, **terms).auction


def bid(auction, name, usd, minutes=0):
    taker = account(name)
    return auctions.place_bid(
        auction=auction,
        bidder=taker.member.cleared_by,
        account=taker,
        price_usd=Decimal(usd),
        stamp=stamp(minutes),
    )


def award(auction, **options):
    return auctions.award(auction=auction, stamp=stamp(6), **options)


def sell_off(case, **prices):
    """Each category goes to 1002/H1, at its price."""
    for category, usd in prices.items():
        auction = open_auction(case, category.replace("_", "-"))
        bid(auction, "1002/H1", usd)
        award(auction)


def sell_gold(case, usd=63_000, reference="VAULT-1"):
    return receipts.sell_collateral(
        case=case,
        category="house",
        asset="gold",
        amount=Decimal(50),
        proceeds_usd=Decimal(usd),
        bank_reference=reference,
        stamp=stamp(),
    )


def recover(case, usd, reference="ESTATE-1"):
    return receipts.record_recovery(
        case=case, amount_usd=Decimal(usd), bank_reference=reference, stamp=stamp()
    )


def pay(**where):
    with changing_book():
        for due in Due.objects.outstanding().filter(**where):
            pay_due(due=due, amount_usd=due.outstanding_usd, reference=f"W{due.pk}", stamp=stamp())


def outstanding(**where):
    sums = {}
    for due in Due.objects.outstanding().filter(**where):
        key = f"{due.clearing_member} {due.category} {due.kind}"
        sums[key] = sums.get(key, 0) + due.outstanding_usd
    return sums


def balance(code):
    return Posting.objects.filter(account__code=code).aggregate(usd=Sum("amount_usd"))["usd"] or 0


def held(code, category, asset="USD"):
    rows = CollateralDeposit.objects.filter(clearing_member__code=code, category=category)
    return rows.filter(asset=asset).aggregate(amount=Sum("amount"))["amount"] or 0


def positions():
    return {str(each.account): each.net for each in OpenPosition.objects.exclude(net=0)}


def last_round(case):
    shares = case.rounds.last().shares.exclude(used_usd=0)
    return {
        " ".join(filter(None, (each.layer, each.member and each.member.code, each.category))): (
            each.used_usd
        )
        for each in shares
    }


def refused(action, *args, **options):
    with pytest.raises(Refusal) as refusal:
        action(*args, **options)
    return refusal.value.code


def check_books(bank=None):
    assert find_differences() == []
    assert Posting.objects.aggregate(usd=Sum("amount_usd"))["usd"] == 0
    assert sum(each.net for each in OpenPosition.objects.all()) == 0
    assert bank is None or balance("bank") == -bank
