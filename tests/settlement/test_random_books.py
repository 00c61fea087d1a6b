"""Seeded books over several days and three expiries, against arithmetic done lot by lot."""

from collections import Counter
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from random import Random

import pytest

DAYS = ("2016-07-18", "2016-07-19", "2016-07-20", "2016-07-21", "2016-07-22", "2016-07-25")
DAYS += ("2016-07-26", "2016-07-27", "2016-07-28")
# Tick, tick value, the three fees, and a price in ticks to wander around.
TERMS = {
    "DG-20160928": ("0.10", "3.20", "0.35 0.14 0.03", 13_000),
    "DWTIM-20160719": ("0.01", "1", "0.15 0.05 0.006", 0),
    "DINREUR-20160727": ("0.01", "0.40", "0.03 0.03 0.03", 13_400),
    "DINREUR-20160829": ("0.01", "0.40", "0.03 0.03 0.03", 13_400),
    "DICO-20160719": ("1", "3", "0 0.10 0.03", 3_000),
}
CLEARERS = {"1001": "3001", "50002": "3001", "5001": "7001"}
CATEGORIES = {"H": "house", "S": "segregated", "N": "non-segregated"}
ACCOUNTS = [(member, code) for member in CLEARERS for code in ("H1", "H2", "S1", "N1")]
CROSS_RATE = Decimal("1.1125")  # 71.2 / 64, which often leaves half a cent


def cents(amount, rounding=ROUND_HALF_UP):
    return amount.quantize(Decimal("0.01"), rounding)


class PlainBook:
    """Keeps every fill for ever, with the price that it was last marked at."""

    def __init__(self):
        self.fills = []

    def settle(self, day, prices, spot):
        gains, traded, lots_held = Counter(), Counter(), Counter()
        for fill in self.fills:
            account, name, lots, marked_at, traded_on = fill
            if name in prices:
                tick, tick_value = map(Decimal, TERMS[name][:2])
                gains[account, name] += lots * (prices[name] - marked_at) / tick * tick_value
                traded[account, name] += abs(lots) * (traded_on == day)
                lots_held[*account, name] += lots * (not expires(name, day))
                fill[3] = prices[name]
        variation, net = {}, Counter()
        for (account, name), gain in gains.items():
            if name.startswith("DINREUR"):
                is_final = expires(name, day)
                gain = cents(gain * CROSS_RATE) if is_final else cents(gain * spot, ROUND_HALF_EVEN)
            fees = sum(cents(traded[account, name] * Decimal(f)) for f in TERMS[name][2].split())
            variation[*account, name] = gain
            net[CLEARERS[account[0]], CATEGORIES[account[1][0]]] += gain - fees
        return [{k: v for k, v in found.items() if v} for found in (lots_held, variation, net)]


def expires(name, day):
    return name.endswith(day.replace("-", ""))


def reported(house, name, day, *columns):
    rows = house.report(name, day, *columns)
    return {row[:-1]: Decimal(row[-1]) for row in rows if Decimal(row[-1])}


@pytest.mark.parametrize("seed", range(3))
def test_a_random_book_settles_as_plain_arithmetic_says(house, seed):
    random, plain, expected = Random(seed), PlainBook(), {}
    rows = {"trades": [], "prices": [], "spot": [], "rbi": ["2016-07-27,64,71.2,"]}

    def some_price(name):
        return Decimal(TERMS[name][0]) * (TERMS[name][3] + random.randint(-40, 40))

    for day in DAYS:
        live = [name for name in TERMS if name[-8:] >= day.replace("-", "")]
        for _ in range(random.randint(1, 40)):
            name, lots, sides = (
                random.choice(live),
                random.randint(1, 9),
                random.sample(ACCOUNTS, 2),
            )
            price = some_price(name)
            trade = house.trade_row(f"{day} 12:00", name, lots, price, *map("/".join, sides))
            rows["trades"].append(trade)
            plain.fills += [[sides[0], name, lots, price, day], [sides[1], name, -lots, price, day]]
        prices = {name: some_price(name) for name in live}
        spot = Decimal("1.1") + Decimal("0.0025") * random.randint(0, 20)
        rows["prices"] += [f"{day},{name},{price},test" for name, price in prices.items()]
        rows["spot"].append(f"{day} 23:55,EUR,{spot}")
        expected[day] = plain.settle(day, prices, spot)
    random.shuffle(rows["trades"])
    for kind, lines in rows.items():
        house.load(kind, *lines)
    house.settle(DAYS[-1])

    holding = ("member", "account", "instrument")
    for day, (positions, variation, net) in expected.items():
        assert reported(house, "positions", day, *holding, "quantity") == positions
        assert reported(house, "variation", day, *holding, "amount_usd") == variation
        assert reported(house, "obligations", day, "clearing_member", "category", "net_usd") == net
        (residue,) = house.report("rounding", day, "amount_usd")
        assert Decimal(residue) == -sum(variation.values())
    assert house.command("audit").startswith("Audit clean")
