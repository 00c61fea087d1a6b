"""The three parties to a bust. 1001 makes the errors, and 5001 is on the other side.

The rupee moves 2 USD a tick of 0.01, and its ranges end 50 and 100 ticks from the reference.
"""

from collections import Counter
from datetime import datetime
from decimal import Decimal

import pytest

from approvals import services as requests
from clearing.models import BustedTrade, Position
from clearing.moves.services import ask_for_moves
from core.clock import DUBAI
from core.refusals import Refusal
from matching.desk.models import Broadcast
from settlement.busts import asking, deciding
from settlement.busts.models import Line
from settlement.corrections.models import Adjustment
from tests.fixtures import everything_stored

DAY, NEXT_DAY = "2016-12-20", "2016-12-21"
RUPEE, FAR_RUPEE = "DINR-20161228", "DINR-20170127"


def at(time, day=DAY):
    return datetime.fromisoformat(f"{day} {time}").replace(tzinfo=DUBAI)


def refusal(action, *args, **options):
    before = everything_stored()
    with pytest.raises(Refusal) as refused:
        action(*args, **options)
    assert everything_stored() == before
    return refused.value


class Desk:
    def __init__(self, house):
        self.house, self.day, self.instrument = house, DAY, RUPEE
        self.loser, self.gainer = house.user("TRU", "1001"), house.user("TRU", "5001")
        self.staff = house.user("MARKET")

    def at(self, time):
        return at(time, self.day)

    def trade(self, name, time, price, lots=10, buyer="1001/H1", seller="5001/H1", **more):
        terms = f"{self.day} {time},{more.get('instrument', self.instrument)},{lots},{price}"
        sides = f"{buyer},{seller}".replace("/", ",")
        self.house.load("trades", f"{name},{terms},{sides},{more.get('kind', '')}")

    def fair(self, time="09:59", price="147.55", name="FAIR", **more):
        self.trade(name, time, price, 1, "50002/H1", "50002/H2", **more)

    def error(self, price, lots=10, time="10:00"):
        """1001 loses on it, whichever side of 147.55 it is."""
        sides = ("1001/H1", "5001/H1")[:: 1 if Decimal(price) > Decimal("147.55") else -1]
        self.trade("ERR", time, price, lots, *sides)

    def ask(self, *names, time="10:05", user=None, **more):
        details = {"trade_ids": names or ["ERR"], "reason": "A digit too many"} | more
        return asking.request_bust(**details, user=user or self.loser, now=self.at(time))

    def verify(self, bust, time="10:10"):
        deciding.verify(bust=bust, user=self.staff, now=self.at(time))
        return bust

    def agree(self, bust, price, time="10:20", user=None, name="ERR"):
        prices = {name: Decimal(price)}
        deciding.agree(bust=bust, prices=prices, user=user or self.gainer, now=self.at(time))

    def move(self, *lines, user=None, time="10:01"):
        user, now = user or self.loser, self.at(time)
        for request in ask_for_moves(member=user.member, lines=lines, user=user, now=now).requests:
            if request.counterparty:
                taker = self.house.user("TRU", request.counterparty.code)
                requests.accept(request=request, user=taker, now=now)
            requests.approve(request=request, user=self.house.user("CLEARING"), now=now)

    def settle(self, day, price=None):
        if price:
            self.house.price(day, self.instrument, price)
        self.house.settle(day)


def statuses(bust):
    return [line.status for line in Line.objects.filter(bust=bust).with_trades()]


def new_price(name="ERR"):
    return str(BustedTrade.objects.get(trade__reference=name).price)


def broadcasts():
    return list(Broadcast.objects.order_by("id").values_list("text", flat=True))


def fees_charged():
    return [str(-fee.amount_usd) for fee in Adjustment.objects.filter(kind="bust_fee")]


def cash():
    """All that the runs have paid each account, in the trading currency and with no fees."""
    paid = Counter()
    for position in Position.objects.select_related("account__member", "instrument__product"):
        paid[str(position.account)] += position.variation
    for each in Adjustment.objects.filter(kind="bust_difference").exclude(posted_on=None):
        paid[str(each.account)] += each.amount
    return {name: amount for name, amount in paid.items() if amount}
