"""The two settled days of `book`, and changes that start on 14 July.

1001 is long 6 gold in H1, 1 in H2 and 1 in N1. 5001 is short 10 in H1, long 3 in H2 and short 1 in
N1. Gold stands at 1353.00. A lot gains 32 USD for each 1.00, costs 0.52 and is margined at 4,000.
No collateral is lodged, so the runs have called all of each pool's margin.
"""

from core import clock
from margin.collateral.models import Due
from margin.live.follower import Follower
from members.models import Member
from tests.fixtures import HEADERS
from tests.web.book import GOLD, OPEN_DAY, RUPEE

EVE, FIRST, LATER = OPEN_DAY, "2016-07-14", "2016-07-15"
MEMBERS, ACCOUNTS = (f"{HEADERS[kind]},effective_from" for kind in ("members", "accounts"))


def change_clearer(house, to="7001", day=FIRST, member="1001"):
    name = Member.objects.get(code=member).name
    return house.load("members", f"{member},{name},trading,{to},{day}", header=MEMBERS)


def change_category(house, to="segregated", day=FIRST):
    return house.load("accounts", f"1001,H1,Test H1,{to},{day}", header=ACCOUNTS)


def settle(house, day, gold):
    house.price(day, GOLD, gold)
    house.price(day, RUPEE, "114.25")
    house.load("spot", f"{day} 23:55,GBP,1.6261")
    house.settle(day)


def cross_over(house):
    """Gold gains 7.00 on the eve and 10.00 on the first day, when 1001/H1 buys 2 at 1365.00."""
    house.load("trades", f"NEW,{FIRST} 10:00,{GOLD},2,1365.00,1001,H1,50002,H1,")
    settle(house, EVE, "1360.00")
    settle(house, FIRST, "1370.00")


def clearer(code="1001"):
    return Member.objects.get(code=code).cleared_by.code


def cash(house, day, member, category="house"):
    columns = "variation_usd", "fees_usd", "adjustments_usd"
    return house.report("obligations", day, *columns, clearing_member=member, category=category)


def calls(day, kind="night_call"):
    found = Due.objects.filter(day=day, kind=kind)
    return {(due.clearing_member.code, due.category): due.amount_usd for due in found}


def usage(code, category="", follower=None):
    follower = follower or Follower(now=clock.now())
    follower.catch_up(clock.now())
    key = Member.objects.get(code=code).pk, category
    return next(each for each in follower.figures.usages if each.key == key)


def told(user):
    return " ".join(user.notifications.values_list("text", flat=True))
