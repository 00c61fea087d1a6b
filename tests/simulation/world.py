"""What the parts of the simulation share: the dice, the time, the people and the record."""

from collections import Counter
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from random import Random

from approvals import services as requests
from core.clock import DUBAI
from tests.simulation.record import CLEARERS, Record

# Each product in play expires within ten business days of this one.
FIRST_DAY = date(2017, 3, 17)
HOLIDAYS = [date(year, *day) for year in range(2017, 2030) for day in ((1, 1), (12, 25))]


def decimal(fraction):
    return Decimal(fraction.numerator) / fraction.denominator


class World:
    def __init__(self, house, seed):
        self.house, self.random = house, Random(seed)
        self.record = Record(FIRST_DAY, HOLIDAYS)
        self.happened = Counter()
        self.outrights, self.spreads = [], []  # Those that trade today.
        self.fair = {}  # The price around which each of them does.
        self.risk_users = {member: house.user("TRU", member) for member in CLEARERS}
        self.clearing_staff = house.user("CLEARING")
        self.market_staff, self.second_market_staff = house.user("MARKET"), house.user("MARKET")
        self.set_time("06:00")

    def set_time(self, dubai_time):
        self.now = datetime.combine(self.record.day, time.fromisoformat(dubai_time), DUBAI)

    def wait(self, minutes):
        self.now += timedelta(minutes=minutes)

    def load(self, kind, *rows, **options):
        if rows:
            self.house.load(kind, *rows, now=self.now, **options)

    def see_through(self, request, *, approver=None, answers=None):
        if request.counterparty:
            taker = self.risk_users[request.counterparty.code]
            requests.accept(request=request, user=taker, now=self.now, answers=answers)
        requests.approve(request=request, user=approver or self.clearing_staff, now=self.now)
