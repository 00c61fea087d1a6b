"""The open day's last trades, and what its run must come to, by arithmetic of this file's own."""

import csv
from collections import defaultdict
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal

from tests.releases.stored.story import facts
from tests.releases.stored.story.facts import CRUDE, GOLD, LAST_SETTLED_DAY, OPEN_DAY, RUPEE

TRADES = (
    f"N1,{OPEN_DAY} 14:00,{GOLD},1,1333.00,5001,N1,50002,S1",
    f"N2,{OPEN_DAY} 15:00,{CRUDE},5,45.10,50002,S1,1001,H2",
    f"N3,{OPEN_DAY} 16:00,{RUPEE},11,113.07,5001,S1,1001,N1",
)
POUND_IN_USD = Decimal("1.3233")
# Gold: (3 x 1331.00 + 1333.00) / 4. Crude traded once. A currency takes its last trade.
PRICES = {GOLD: Decimal("1331.50"), CRUDE: Decimal("45.10"), RUPEE: Decimal("113.07")}
# What a lot gains when its price rises by one, and the USD value of that currency.
SIZES = {GOLD: (32, 1), CRUDE: (1000, 1), RUPEE: (40, POUND_IN_USD)}
# Trade, clearing and SCA fees for a lot. The story raised gold's clearing fee.
FEES = {GOLD: "0.35 0.16 0.03", CRUDE: "0.35 0.14 0.03", RUPEE: "0.03 0.03 0.03"}
CENT = Decimal("0.01")

FILES = {
    "trades": (facts.TRADE_COLUMNS, *TRADES),
    "spot": ("as_of,currency,usd_rate", f"{OPEN_DAY} 23:55,GBP,{POUND_IN_USD}"),
}


def rows_of(reports, name, day):
    return list(csv.DictReader(reports[name][day]))


def holding_of(row):
    return row["member"], row["account"], row["instrument"]


class Expected:
    """From the release's own reports of the days before, and the open day's trades."""

    def __init__(self, released):
        self.lots, self.variation = defaultdict(int), defaultdict(Decimal)
        self.fees, self.adjustments = defaultdict(Decimal), {}
        closes = {
            r["instrument"]: r["price"] for r in rows_of(released, "prices", LAST_SETTLED_DAY)
        }
        for row in rows_of(released, "positions", LAST_SETTLED_DAY):
            self._take(holding_of(row), int(row["quantity"]), closes[row["instrument"]])
        for trade in csv.DictReader([facts.TRADE_COLUMNS, *facts.OPEN_DAY_TRADES, *TRADES]):
            name, lots = trade["instrument"], int(trade["quantity"])
            for side, sign in (("buy", 1), ("sell", -1)):
                holding = trade[f"{side}_member"], trade[f"{side}_account"], name
                self._take(holding, sign * lots, trade["price"])
                for fee in FEES[name].split():
                    self.fees[holding] += (lots * Decimal(fee)).quantize(CENT, ROUND_HALF_UP)
        for holding, amount in self.variation.items():
            _, usd_rate = SIZES[holding[2]]
            self.variation[holding] = (amount * usd_rate).quantize(CENT, ROUND_HALF_EVEN)
        correction = Decimal(facts.CORRECTED_FINAL_PRICE) - Decimal(facts.FINAL_PRICE)
        for row in rows_of(released, "positions", facts.MONDAY):
            if row["instrument"] == facts.EXPIRED_CRUDE:
                self.adjustments[holding_of(row)] = int(row["quantity"]) * correction * 1000

    def _take(self, holding, lots, price):
        size, _ = SIZES[name := holding[2]]
        self.lots[holding] += lots
        self.variation[holding] += lots * (PRICES[name] - Decimal(price)) * size

    @property
    def obligations(self):
        net = defaultdict(Decimal)
        for amounts, sign in ((self.variation, 1), (self.fees, -1), (self.adjustments, 1)):
            for (member, account, _), amount in amounts.items():
                net[facts.CLEARERS[member], facts.CATEGORIES[account]] += sign * amount
        return net
