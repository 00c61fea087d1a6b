"""What the parts of the simulation share: the dice, the time, the people and the record."""

from collections import Counter
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import count
from random import Random

from approvals import services as requests
from core.audit_log import Stamp
from core.clock import DUBAI
from core.refusals import Refusal
from novate.unloading.services import unload_file
from tests.simulation.record import CLEARERS, Record

# Each product in play expires within ten business days of this one.
FIRST_DAY = date(2017, 3, 17)
HOLIDAYS = [date(year, *day) for year in range(2017, 2030) for day in ((1, 1), (12, 25))]
FOUR_PLACES = Fraction(1, 10_000)


def decimal(fraction):
    return Decimal(fraction.numerator) / fraction.denominator


class World:
    def __init__(self, house, seed, is_hurried):
        self.house, self.random, self.is_hurried = house, Random(seed), is_hurried
        self.record = Record(FIRST_DAY, HOLIDAYS)
        self.happened = Counter()
        self.outrights, self.spreads = [], []  # Those that trade today.
        # Of true trades in a file that is still to be put right: all, and those that nobody can
        # give up, because the product lacks them or has other lots or accounts.
        self.unrepaired, self.unknown = set(), set()
        self.file_numbers = count(1)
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
        """Returns the file."""
        if not rows:
            return None
        path = self.house.file(kind, *rows, header=options.pop("header", None))
        self.house.load_path(kind, path, now=self.now, **options)
        return path

    def load_late(self, kind, *rows, day, **options):
        """With `--correct`, if their day has settled."""
        correction = None if day == self.record.day else "A slip"
        return self.load(kind, *rows, correction=correction, **options)

    def unload(self, kind, path):
        unload_file(kind=kind, path=path, reason="The wrong file", stamp=self.stamp)

    @property
    def day(self):
        return self.record.day

    @property
    def stamp(self):
        return Stamp("staff", self.now)

    def any_spot(self):
        return self.random.randint(12_000, 13_000) * FOUR_PLACES

    def is_time_for(self, chance, *events, hurried=0.8):
        """In a short run it is far likelier, until each of these events has happened."""
        is_unmet = self.is_hurried and not all(self.happened[each] for each in events)
        return self.random.random() < (hurried if is_unmet else chance)

    def pick(self, events):
        """Any of them, but first one that has not happened yet, so that a short run meets all."""
        return self.random.choice([each for each in events if not self.happened[each]] or events)

    @contextmanager
    def unless_refused(self, *codes, while_any):
        """An outstanding slip can stop what the true days allow. Then it is not one of them."""
        try:
            yield
        except Refusal as refusal:
            if not while_any or refusal.code not in codes:
                raise

    def accept(self, request, answers=None):
        taker = self.risk_users[request.counterparty.code]
        requests.accept(request=request, user=taker, now=self.now, answers=answers)

    def see_through(self, request, *, approver=None, answers=None):
        if request.counterparty:
            self.accept(request, answers)
        requests.approve(request=request, user=approver or self.clearing_staff, now=self.now)
