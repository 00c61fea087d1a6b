"""The members, their trading and the nights, with the simulation's own tally of lots and cash."""

from collections import Counter
from datetime import datetime, time, timedelta
from decimal import Decimal
from random import Random

from schwifty import IBAN

from contracts.days import open_today
from core.audit_log import Stamp
from core.clock import DUBAI
from settlement.run import settle_next_day
from tests.banking.payouts.accounts import HOUSE_IBAN
from tests.simulation.auditor import differences
from tests.simulation.record import CATEGORIES, contract_of
from tests.simulation.treasury import Treasury
from tests.simulation.world import FIRST_DAY, decimal

TRADERS = {
    "3001": ("1001", "50002"),
    "7001": ("5001", "5002"),
    "3002": ("1002", "1003"),
    "7002": ("5003", "5004"),
}
CODES = ("H1", "S1", "N1")
POOLS = [(clearer, CATEGORIES[code]) for clearer in TRADERS for code in CODES]
FIRST_PRICES = {"DG": Decimal(1230), "DWTI": Decimal(49)}
FEES_A_LOT = Decimal("0.52")
HOUSE = ""


class Market:
    def __init__(self, house, seed):
        self.house, self.random, self.happened = house, Random(seed), Counter()
        self.day, self.clearing_staff = FIRST_DAY, house.user("CLEARING")
        self.clearers = {trader: cm for cm, traders in TRADERS.items() for trader in traders}
        self.lots, self._cash = Counter(), Counter()
        self.set_time("06:00")
        ibans = self._admit()
        open_today(now=self.now)
        listed = sorted(house.report("instruments", str(self.day), "instrument"))
        outrights = [name for name in listed if name.count("-") == 1]
        self.prices = {
            [name for name in outrights if name.startswith(f"{symbol}-")][2]: price
            for symbol, price in FIRST_PRICES.items()
        }
        self.treasury = Treasury(self, seed, ibans=ibans, opening_usd=self._pay_in())

    @property
    def stamp(self):
        return Stamp("staff", self.now)

    def set_time(self, dubai_time):
        self.now = datetime.combine(self.day, time.fromisoformat(dubai_time), DUBAI)

    def load(self, kind, *rows, **options):
        self.house.load(kind, *rows, now=self.now, **options)

    def accounts(self, clearers):
        traders = (trader for trader, cm in self.clearers.items() if cm in clearers)
        return [f"{trader}/{code}" for trader in traders for code in CODES]

    def pool_of(self, account):
        trader, code = account.split("/")
        return self.clearers[trader], CATEGORIES[code]

    def margin_of(self, account):
        held = ((name, self.lots[account, name]) for name in self.prices)
        return sum(abs(lots) * contract_of(name).margin for name, lots in held)

    def hand_over(self, source, destination):
        """At last night's price, so the day's variation margin goes along."""
        for name in self.prices:
            self.lots[destination, name] += self.lots.pop((source, name), 0)

    def book_cash(self, pool, usd):
        self._cash[pool] += usd

    def trade(self, clearers):
        random = self.random
        self.book(
            (*random.sample(self.accounts(clearers), 2), name, random.randint(1, 30))
            for name in random.choices(sorted(self.prices), k=25)
        )

    def book(self, trades):
        """Each is a buyer, a seller, an instrument and lots. They trade at last night's price."""
        rows = []
        for buyer, seller, name, lots in trades:
            at, price = f"{self.day} 10:00", self.prices[name]
            rows.append(self.house.trade_row(at, name, lots, price, buyer, seller))
            for account, side in ((buyer, 1), (seller, -1)):
                self.lots[account, name] += side * lots
                self._cash[self.pool_of(account)] -= lots * FEES_A_LOT
        self.load("trades", *rows)

    def end_day(self, *, fall_percent=0):
        """Returns what is wrong with the day's positions, obligations and books."""
        day = self.day
        self.set_time("23:40")
        self.treasury.bank_the_day()
        for name in self.prices:
            self._move(name, self.random.randint(-15, 15) * Decimal("0.1") - fall_percent)
        self.load(
            "prices", *(f"{day},{name},{price},Agreed" for name, price in self.prices.items())
        )
        self.now += timedelta(hours=1)
        settle_next_day(through=day, actor="simulation", clock=lambda: self.now)
        faults = [*self._check_day(), *self.treasury.check(day)]
        self._cash.clear()
        self.day += timedelta(3 if day.weekday() == 4 else 1)
        self.set_time("11:00")
        return [f"{day}: {fault}" for fault in faults]

    def _move(self, name, percent):
        terms, before = contract_of(name), self.prices[name]
        self.prices[name] = (before * (100 + percent) / 100).quantize(decimal(terms.tick))
        for (account, its_name), lots in self.lots.items():
            if its_name == name:
                self._cash[self.pool_of(account)] += (
                    lots * (self.prices[name] - before) * terms.size
                )

    def _check_day(self):
        report, day = self.house.report, str(self.day)
        held, net = {}, Counter()
        for row in report("positions", day):
            held[f"{row['member']}/{row['account']}", row["instrument"]] = int(row["quantity"])
            net[row["instrument"]] += int(row["quantity"])
        yield from differences("position", held, self.lots)
        yield from differences("net position", net, {})
        rows = report("obligations", day, "clearing_member", "category", "net_usd")
        owed = {(clearer, category): Decimal(usd) for clearer, category, usd in rows}
        yield from differences("obligation", owed, self._cash)

    def _admit(self):
        """Returns the IBAN of each pool."""
        new = [f"{cm},Test Clearer {cm},clearing," for cm in ("3002", "7002")]
        traders = [each for each in self.clearers if each not in ("1001", "50002", "5001")]
        self.load("members", *new, *(f"{t},Test {t},trading,{self.clearers[t]}" for t in traders))
        self.load("accounts", *(f"{t},{c},Test,{CATEGORIES[c]}" for t in traders for c in CODES))
        ibans = {pool: str(IBAN.generate("AE", "999", f"7{n:04}")) for n, pool in enumerate(POOLS)}
        rows = (f"{cm},{category},{iban},TESTAEAD,Test" for (cm, category), iban in ibans.items())
        self.load("bank-accounts", f",,{HOUSE_IBAN},TESTAEAD,Test Clearing House", *rows)
        return ibans

    def _pay_in(self):
        """Collateral and the fund. Returns the cash that this leaves at the bank."""
        random, day = self.random, self.day
        self.collateral = Counter({(*pool, "USD"): random.randint(1, 10**5) for pool in POOLS})
        self.collateral.update({(cm, "house", "guarantee"): 50_000 for cm in TRADERS})
        self.fund = {
            each: Decimal(random.randint(10**6, 10**7)) / 100 for each in (HOUSE, *TRADERS)
        }
        rows = (f"{day},{','.join(key)},{amount}" for key, amount in self.collateral.items())
        self.load("collateral", *rows)
        rows = (f"{day},{holder},{usd}" for holder, usd in self.fund.items())
        self.load("default-fund", *rows, header="date,clearing_member,amount")
        cash = (usd for (*_, asset), usd in self.collateral.items() if asset == "USD")
        return sum(cash) + sum(self.fund.values())
