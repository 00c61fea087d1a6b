"""Cash booked by hand, and files of collateral."""

from collections import Counter
from datetime import date
from decimal import Decimal
from fractions import Fraction

from contracts.days import current_day
from margin.adequacy.stress import StressTest
from margin.collateral.models import ClosingHolding
from settlement.corrections.manual import adjust_by_hand, reverse_by_hand
from tests.fixtures import HEADERS
from tests.simulation.record import ACCOUNTS, CATEGORIES, CENT, CLEARERS, Touch
from tests.simulation.world import decimal

POOLS = sorted({(each, kind) for each in CLEARERS.values() for kind in CATEGORIES.values()})


def book_true_cash(world):
    account, usd, _ = _book(world)
    world.record.by_hand.append((world.record.day, account, usd))
    world.happened["manual adjustment"] += 1


def wrong_adjustment(world):
    account, _, adjustment = _book(world)
    yield Touch(by_hand={account})
    reverse_by_hand(adjustment=adjustment, reason="The wrong member", stamp=world.stamp)
    world.happened["manual adjustment reversed"] += 1


def _book(world):
    account, random = world.random.choice(ACCOUNTS), world.random
    usd = random.choice([-1, 1]) * random.randint(1, 500_000) * CENT
    member, code = account.split("/")
    asked = {"member": member, "account": code, "reason": "Interest", "stamp": world.stamp}
    return account, usd, adjust_by_hand(amount_usd=decimal(usd), **asked).adjustment


class Collateral:
    """What each pool has truly deposited."""

    def __init__(self, world, each_usd, bank):
        self.world, self._loaded, self._wrong_files = world, set(), 0
        self._bank, self._never_came = bank, {}
        self._true = Counter({(*pool, "USD"): each_usd for pool in POOLS})
        self._load(self._true, world.record.day)

    def wrong_file(self):
        deposits = self._any_deposits(day := self.world.record.day)
        path = self._load(deposits, day, has_come=False)
        usd = sum(amount for (*_, asset), amount in deposits.items() if asset == "USD")
        self._wrong_files += 1
        self._never_came[path] = usd, date.max
        yield Touch()
        self.world.unload("collateral", path)
        self._wrong_files -= 1
        self._never_came[path] = usd, current_day()
        self.world.happened["collateral unloaded"] += 1

    def never_came_usd(self, day):
        """Until the day that was open at the unloading, which a holiday may have put forward."""
        return sum(usd for usd, until in self._never_came.values() if day < until)

    def back_date(self):
        world = self.world
        if not world.record.closed_days:
            return
        day, _ = world.random.choice(world.record.closed_days)
        deposits, before = self._any_deposits(day), StressTest(day).results
        self._load(deposits, day)
        self._true.update(deposits)
        assert StressTest(day).results == before, f"A deposit changed the stress results of {day}."
        world.happened["back-dated collateral"] += 1

    def check(self):
        if not self._wrong_files:
            columns = "clearing_member__code", "category", "asset", "amount"
            rows = ClosingHolding.objects.filter(day=self.world.day).values_list(*columns)
            held = {tuple(key): Fraction(amount) for *key, amount in rows}
            assert held == self._true, f"The day closed with {held}, not {self._true}."

    def _any_deposits(self, day):
        """A day takes one row for each pool and asset."""
        keys = [(*pool, asset) for pool in POOLS for asset in ("USD", "AED", "guarantee")]
        free = [key for key in keys if (day, key) not in self._loaded]
        return {
            key: self.world.random.randint(1, 10**7) for key in self.world.random.sample(free, 2)
        }

    def _load(self, deposits, day, has_come=True):
        self._loaded |= {(day, key) for key in deposits}
        rows = []
        for key, amount in deposits.items():
            reference = self._bank.next_reference()
            rows.append(f"{day},{','.join(key)},{amount},{reference}")
            if has_come and key[-1] == "USD":
                self._bank.book(Decimal(amount), "Collateral", self.world.day, reference)
        return self.world.load("collateral", *rows, header=f"{HEADERS['collateral']},reference")
