"""The two settled days of `book`, seen from its open day. Gold is margined at 4,000 USD a lot.

Gold was settled at 1353.00, and a lot gains 32 USD for each 1.00. 1001 is long 6 in H1, 1 in H2 and
1 in N1, which is 32,000 of margin. It owes 5.20 of fees for the first day.
"""

from decimal import Decimal

from core import clock
from margin.live.alerts import review_alerts
from margin.live.follower import Follower
from margin.live.limits import set_limit
from margin.live.models import Alert
from members.models import Member
from tests.web.book import GOLD, OPEN_DAY


def member(code="1001"):
    return Member.objects.get(code=code)


def limit(user, amount, code="1001"):
    amount = amount and Decimal(amount)
    return set_limit(member=member(code), amount_usd=amount, user=user, now=clock.now())


def gold_trades_at(house, price, time="10:00", kind=""):
    """Between two accounts of another member."""
    house.trade(f"{OPEN_DAY} {time}", GOLD, 1, price, "50002/H1", "50002/H2", kind)


def review(now=None):
    review_alerts(Follower(now=now or clock.now()).figures)


def open_levels(code="1001", category=""):
    alerts = Alert.objects.open().filter(member__code=code, category=category)
    return sorted(alerts.values_list("level", flat=True))
