"""The simulation's own record of the true days, and the rules that turn it into lots and prices.

Like the auditor it imports nothing from the product. An account is a name such as `1001/H1`.
"""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

BUY, SELL = 1, -1
CENT = Fraction(1, 100)
FEES = ("trade", "clearing", "sca")
CLEARERS = {"1001": "3001", "50002": "3001", "5001": "7001"}
CATEGORIES = {"H1": "house", "H2": "house", "S1": "segregated", "N1": "non-segregated"}
ACCOUNTS = [f"{member}/{code}" for member in CLEARERS for code in CATEGORIES]
# Stands in for the instrument, in cash that is booked by hand.
BY_HAND = ""


class Contract(NamedTuple):
    tick: Fraction
    size: int  # What a lot gains when the price rises by one.
    margin: int
    fees: str
    no_cancel_ticks: int
    currency: str = "USD"


CONTRACTS = {
    "DG": Contract(Fraction(1, 10), 32, 4000, "0.35 0.14 0.03", 100),
    "DINRGBP": Contract(CENT, 40, 60, "0.03 0.03 0.03", 50, "GBP"),
    "DWTI": Contract(CENT, 1000, 7500, "0.35 0.14 0.03", 100),
    "DBRC": Contract(CENT, 1000, 7200, "0.35 0.14 0.03", 100),
    "DWTIM": Contract(CENT, 100, 750, "0.15 0.05 0.006", 100),
    "DICO": Contract(Fraction(1), 3, 600, "0.35 0.10 0.03", 100),
}
# Only tests/simulation/options plays these.
RUPEES = dict.fromkeys(("DINR", "DINRO"), Contract(CENT, 200, 375, "0.35 0.14 0.03", 50))
_ALL_CONTRACTS = CONTRACTS | RUPEES
DELIVERED, BY_LAST_TRADE, ENTERED_FINAL = {"DG"}, {"DINRGBP"}, {"DG", "DWTI", "DBRC"}


def symbol_of(instrument):
    return instrument.partition("-")[0]


def contract_of(instrument):
    return _ALL_CONTRACTS[symbol_of(instrument)]


def last_day_of(instrument):
    return date.fromisoformat(instrument.split("-")[1])


def member_of(account):
    return account.partition("/")[0]


def rounded(amount, step):
    """A tie goes away from zero."""
    steps = int(abs(amount) / step + Fraction(1, 2))
    return step * (steps if amount > 0 else -steps)


@dataclass(eq=False)
class Deal:
    """A trade. One made on the close has no price of its own, and follows the day's."""

    name: str
    day: date
    instrument: str
    kind: str
    price: Fraction | None
    holders: Counter  # Lots by account and side.
    is_error: bool = False
    is_busted: bool = False
    later_price: Fraction | None = None  # From a bust that was carried out on a later day.

    @property
    def lots(self):
        return sum(self.holders.values()) // 2

    def hand_over(self, source, destination, side, lots):
        self.holders[source, side] -= lots
        self.holders[destination, side] += lots


class Entry(NamedTuple):
    """Lots into an account at the settlement price of `priced_on`: a transfer, or an expiry."""

    day: date
    account: str
    instrument: str
    lots: int
    priced_on: date


@dataclass(eq=False)
class Touch:
    """What one slip may have made wrong, until it is repaired. It has no wrong figure."""

    lots: set = field(default_factory=set)  # Instruments.
    prices: set = field(default_factory=set)  # Instruments.
    rates: set = field(default_factory=set)  # The days whose rate for GBP it has changed.
    by_hand: set = field(default_factory=set)  # Accounts.
    is_impossible: bool = False  # It can hold a run, and once confirmed make true figures do so.


class Record:
    def __init__(self, first_day, holidays):
        self.day, self.previous_day, self.holidays = first_day, None, set(holidays)
        self.deals, self.entries = [], []
        self.opening = Counter()
        self.closed_days = []  # Each with the lots that it opened with.
        self.awaited = Counter()  # Lots that have expired, and are still to be delivered.
        self.changes = []  # From when, a member and its clearer, or an account and its category.
        self.by_hand = []  # Day, account and USD.
        self.outstanding = []  # A `Touch` for each slip that is not repaired yet.
        self.fee_changes = []  # From when, product, fee and rate.
        self.bust_fees = Counter()  # By day and member.
        self.spot, self.rbi = {}, {}  # By day: GBP in USD, and rupees for each currency.
        self.entered, self.prices = {}, {}  # By day and instrument. `prices` are as corrected.
        self.expired_on = {}
        self._reversed = {}  # The deal whose price a reversal has, by the reversal's name.
        self._formulas = {}  # For a price that follows another: that one, and the factor.

    def day_after(self, day):
        day += timedelta(1)
        return self.day_after(day) if day.weekday() > 4 or day in self.holidays else day

    def clearer_of(self, member, day=None):
        return self._as_changed(member, CLEARERS[member], day)

    def category_of(self, account, day=None):
        return self._as_changed(account, CATEGORIES[account.partition("/")[2]], day)

    def pool_of(self, account, day):
        return f"{self.clearer_of(member_of(account), day)} {self.category_of(account, day)}"

    def _as_changed(self, whose, value, day):
        for since, its, new in self.changes:
            if its == whose and since <= (day or self.day):
                value = new
        return value

    def touched(self, part):
        return set().union(*(getattr(each, part) for each in self.outstanding))

    def doubted_prices(self):
        """Lots make prices, and a price makes the final ones that follow it."""
        names = self.touched("lots") | self.touched("prices")
        return names | {key[1] for key, (of, _) in self._formulas.items() if of[1] in names}

    def ends_today(self, instrument):
        return last_day_of(instrument) < self.day_after(self.day)

    def todays_deals(self):
        return [deal for deal in self.deals if deal.day == self.day]

    def price_forming(self, instrument):
        deals = (deal for deal in self.todays_deals() if deal.instrument == instrument)
        return [deal for deal in deals if deal.kind == "regular" and not deal.is_error]

    def carried(self):
        lots = Counter(self.opening)
        for entry in self.entries:
            if entry.day == self.day:
                lots[entry.account, entry.instrument] += entry.lots
        return lots

    def held(self):
        """Has a key for each holding that was open or moved today, even if it is flat now."""
        lots = self.carried()
        for deal in self.todays_deals():
            for (account, side), count in deal.holders.items():
                lots[account, deal.instrument] += side * count
        return lots

    def price_of(self, deal):
        deal = self._reversed.get(deal.name, deal)
        return self.prices[deal.day, deal.instrument] if deal.price is None else deal.price

    def fee_rate(self, instrument, fee):
        symbol = symbol_of(instrument)
        rate = Fraction(contract_of(instrument).fees.split()[FEES.index(fee)])
        for since, *which, new_rate in sorted(self.fee_changes, key=lambda change: change[0]):
            if since <= self.day and which == [symbol, fee]:
                rate = new_rate
        return rate

    def transfer(self, source, destination, instrument, lots):
        for account, change in ((source, -lots), (destination, lots)):
            self.entries.append(Entry(self.day, account, instrument, change, self.previous_day))

    def cancel(self, deal, reversal_name):
        """Whatever becomes of the day's price, a cancelled trade leaves no cash behind."""
        if deal.day == self.day:
            self.deals.remove(deal)
            return
        deal.is_busted = True
        holders = Counter({(account, -side): n for (account, side), n in deal.holders.items()})
        self._reversed[reversal_name] = deal
        self.deals.append(Deal(reversal_name, self.day, deal.instrument, "reversal", None, holders))

    def sources(self):
        """The prices that others follow."""
        return sorted({of for of, _ in self._formulas.values()})

    def correct(self, day, instrument, price):
        """Returns how many other prices follow it."""
        self.prices[day, instrument] = price
        self._formulas.pop((day, instrument), None)
        followers = [key for key, (of, _) in self._formulas.items() if of == (day, instrument)]
        for key in followers:
            self.prices[key] = rounded(price * self._formulas[key][1], contract_of(key[1]).tick)
        return len(followers)

    def fix_prices(self, instruments):
        self.expired_on |= {name: self.day for name in instruments if self.ends_today(name)}
        for name in sorted(instruments, key=lambda name: symbol_of(name) not in ENTERED_FINAL):
            self.prices[self.day, name] = rounded(self._price(name), contract_of(name).tick)

    def close(self):
        """Close what expires. Returns the lots that expired open."""
        self.closed_days.append((self.day, self.opening))
        expired = {key: n for key, n in self.held().items() if n and key[1] in self.expired_on}
        self.entries += [Entry(self.day, *key, -n, self.day) for key, n in expired.items()]
        self.awaited.update(
            {key: n for key, n in expired.items() if symbol_of(key[1]) in DELIVERED}
        )
        return expired

    def open_next_day(self):
        self.opening = Counter({key: lots for key, lots in self.held().items() if lots})
        self.previous_day, self.day = self.day, self.day_after(self.day)

    def _price(self, instrument):
        if (self.day, instrument) in self.entered:
            return self.entered[self.day, instrument]
        if instrument in self.expired_on:
            return self._by_formula(instrument)
        # Nothing trades in the last ten minutes, so no closing window applies.
        deals = self.price_forming(instrument)
        if symbol_of(instrument) in BY_LAST_TRADE:
            return deals[-1].price
        return sum(deal.lots * deal.price for deal in deals) / sum(deal.lots for deal in deals)

    def _by_formula(self, instrument):
        symbol, rbi = symbol_of(instrument), self.rbi[self.day]
        if symbol == "DINRGBP":
            return 10_000 / rbi["GBP"]
        same_month = f"DWTI-{last_day_of(instrument):%Y%m}"
        source = max(key for key in self.prices if key[1].startswith(same_month))
        factor = rbi["USD"] if symbol == "DICO" else 1
        self._formulas[self.day, instrument] = source, factor
        return self.prices[source] * factor
