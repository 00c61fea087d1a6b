"""With every fill at the mark, no flow of orders takes a member over its limit.

The margin here is worked out from the trades alone, by the published formula, in fractions.
"""

import json
from collections import Counter
from fractions import Fraction
from itertools import product as every_choice
from math import floor, lcm

from hypothesis import given, settings
from hypothesis import strategies as st

from matching.engine import Engine, commands, decode_command, encode, events

MARK, LIMITED, FREE = 1000, "1001", "1002"
ACCOUNTS, MONTHS = ("H", "C"), (1, 2, 3)
# Rate in cents, the spread benefit, extra margin in cents, and USD for one of the currency.
TERMS = {
    "GOLD": (4000, Fraction(1), 0, Fraction(1)),
    "OIL": (2500, Fraction(1, 4), 300, Fraction(1)),
    "EURO": (1999, Fraction(9, 10), 0, Fraction(12597, 10000)),
}
SPREADS = {"12": (1, 2), "13": (1, 3)}
KINDS = {
    "limit": {},
    "overnight": {"validity": "gtc"},
    "iceberg": {"display_lots": 1},
    "fill or kill": {"validity": "fok"},
    "market": {"price_ticks": None, "order_type": "market"},
    "to limit": {"price_ticks": None, "order_type": "mtl"},
    "stop": {"order_type": "stop", "trigger_ticks": MARK},
    "on close": {"price_ticks": None, "order_type": "moc"},
}

ORDERS = st.tuples(
    st.just("order"),
    st.sampled_from([(LIMITED, "H"), (LIMITED, "H"), (LIMITED, "C"), (FREE, "H"), (FREE, "H")]),
    st.sampled_from(list(TERMS)),
    st.sampled_from(["1", "1", "2", "3", *SPREADS]),
    st.sampled_from([1, -1]),
    st.integers(1, 5),
    st.sampled_from(["limit", "overnight", *KINDS]),
)
CHANGES = st.tuples(st.just("change"), st.integers(0, 20), st.integers(0, 9))
STEPS = st.one_of(*[ORDERS] * 6, CHANGES, st.sampled_from([("night",), ("restart",)]))


def margin_cents(symbol, lots):
    rate, benefit, extra, usd = TERMS[symbol]
    long, short = sum(n for n in lots if n > 0), -sum(n for n in lots if n < 0)
    spreads = 2 * min(long, short) * (1 - benefit)
    exact = rate * (abs(long - short) + spreads) + extra * (long + short)
    return floor(exact * usd + Fraction(1, 2))


class House:
    def __init__(self, limit_cents):
        self.engine, self.log, self.events, self.held = Engine(), [], [], Counter()
        self.day = 1
        for symbol, (rate, benefit, extra, usd) in TERMS.items():
            self.do(commands.DefineProduct, symbol, "1", "USD", 0, 0, 99, 99)
            for month in MONTHS:
                self.do(commands.DefineOutright, f"{symbol} {month}", symbol, f"2031-0{month}-01")
            for name, legs in SPREADS.items():
                self.do(commands.DefineSpread, f"{symbol} {name}", *(f"{symbol} {n}" for n in legs))
            per_lot = rate * benefit, rate * (1 - benefit) + extra
            scale = lcm(*((each * usd).denominator for each in per_lot))
            scaled = (int(each * usd * scale) for each in per_lot)
            self.do(commands.SetMarginRates, symbol, *scaled, scale)
        for member in LIMITED, FREE:
            self.do(commands.DefineMember, member, "3001")
        self.do(commands.SetCeilings, {LIMITED: limit_cents})
        self.open()

    def do(self, kind, *fields, **named):
        command = kind(0, *fields, **named)
        happened = self.engine.apply(command)
        self.log.append(json.dumps(encode(command)))
        self.events += happened
        for trade in (each for each in happened if isinstance(each, events.Trade)):
            assert trade.price_ticks == MARK
            for fill, side in (trade.buy, 1), (trade.sell, -1):
                owner = fill.request.member, fill.request.account
                self.held[*owner, trade.instrument] += side * trade.lots
        return happened

    def open(self):
        self.day += 1
        marks = {f"{symbol} {month}": MARK for symbol in TERMS for month in MONTHS}
        self.do(commands.StartDay, f"{2000 + self.day // 9}-01-0{self.day % 9 + 1}", marks)
        self.do(commands.TrackAccounts, LIMITED, dict.fromkeys(ACCOUNTS, "house"))
        self.do(commands.SetState, "open")

    def night(self):
        self.do(commands.Close)
        for symbol, month in every_choice(TERMS, MONTHS):
            self.do(commands.Settle, f"{symbol} {month}", MARK)
        self.open()

    def restart(self):
        self.engine = Engine.restore(json.loads(json.dumps(self.engine.snapshot())))

    def order(self, owner, symbol, book, side, lots, kind):
        terms = {"price_ticks": 0 if book in SPREADS else MARK} | KINDS[kind]
        self.do(commands.NewOrder, "", *owner, "U", f"{symbol} {book}", side, lots, **terms)

    def change(self, index, lots):
        if working := self.engine.working_orders():
            order_id = working[index % len(working)].order_id
            self.do(commands.Amend, order_id, lots) if lots else self.do(commands.Cancel, order_id)

    def margins(self):
        """Now, and at the worst over every choice of books and sides whose orders fill."""
        now = worst = 0
        working = Counter()
        for order in self.engine.working_orders():
            request = order.request
            if request.member == LIMITED:
                working[request.account, *request.instrument.split(), request.side] += (
                    order.open_lots
                )
        for account, symbol in every_choice(ACCOUNTS, TERMS):
            outcomes = {tuple(self.held[LIMITED, account, f"{symbol} {n}"] for n in MONTHS)}
            now += margin_cents(symbol, *outcomes)
            for (*holding, book, side), lots in working.items():
                if holding == [account, symbol]:
                    ways = dict(zip(SPREADS.get(book, [int(book)]), (side, -side), strict=False))
                    outcomes |= {
                        tuple(held[n - 1] + ways.get(n, 0) * lots for n in MONTHS)
                        for held in outcomes
                    }
            worst += max(margin_cents(symbol, each) for each in outcomes)
        return now, worst, any(book in SPREADS for _, _, book, _ in working)


@settings(max_examples=100, deadline=None, derandomize=True, database=None)
@given(st.integers(0, 60_000), st.lists(STEPS, min_size=30, max_size=80))
def test_no_flow_of_orders_takes_a_member_over_its_limit(limit_cents, steps):
    house = House(limit_cents)
    for action, *details in steps:
        getattr(house, action)(*details)
        now, worst, has_spreads = house.margins()
        counted = limit_cents - house.engine.allowances()[LIMITED].headroom_cents
        assert now <= worst <= counted <= limit_cents
        # Only a spread order, whose legs are taken one by one, can be counted too dear.
        assert has_spreads or counted == worst
    standby = Engine()
    replayed = [
        each for line in house.log for each in standby.apply(decode_command(json.loads(line)))
    ]
    assert replayed == house.events
