"""The margin check with options, against trying every way in which the working orders can fill."""

import json
from collections import Counter
from fractions import Fraction
from math import ceil, floor, lcm
from random import Random

import pytest

from matching.engine import Engine, commands, decode_command, encode, events

LIMITED, FREE, MARK, PREMIUM = "1001", "1002", 1000, 20
RATE, MINIMUM, TICK, UNPRICED_SHORT = 6000, 400, 50, 7000  # In cents of the currency.
MOVES = [Fraction(thirds, 3) for thirds in (0, 1, -1, 2, -2, 3, -3) for _ in "ud"]
MOVES += [Fraction(7, 10), Fraction(-7, 10)]
FUTURES, SPREAD, UNPRICED = ("1", "2"), "12", "2 U"
SERIES = {"1 C": "C", "1 P": "P", "1 far out C": "C", "2 C": "C", "2 P": "P", UNPRICED: "P"}


def made_up_risk(random, name):
    """The check must hold for any arrays, so these are only roughly an option's."""
    delta = random.randint(0, 300 if "far out" in name else 10_000) * (1 if "C" in name else -1)
    value = random.randint(1, 40 if "far out" in name else 3000)
    losses = [int(-m * RATE * delta / 10_000 + random.randint(-value, value) / 4) for m in MOVES]
    return value, delta, [min(loss, value) for loss in losses]


class House:
    def __init__(self, seed, limit_cents, *, spread=0, extra=0, usd=Fraction(1)):
        self.random, self.spread, self.extra, self.usd = Random(seed), spread, extra, usd
        self.engine, self.log, self.events = Engine(), [], []
        self.held, self.paid, self.limit = Counter(), 0, limit_cents
        for symbol in "F", "O":
            self.do(commands.DefineProduct, symbol, "0.50", "USD", 0, 0, 99, 99)
        for month in FUTURES:
            self.do(commands.DefineOutright, month, "F", f"2031-0{month}-01")
            self.do(
                commands.DefineSeries,
                "O",
                month,
                {n: r for n, r in SERIES.items() if n[0] == month},
            )
        self.do(commands.DefineSpread, SPREAD, *FUTURES)
        per_lot = (RATE - Fraction(spread, 2)) * usd, (Fraction(spread, 2) + extra) * usd
        unit = lcm(*(each.denominator for each in per_lot))
        self.do(commands.SetMarginRates, "F", *(int(each * unit) for each in per_lot), unit)
        unit, cent = usd.denominator * 10_000, usd.numerator * 10_000
        losses = [int(-move * RATE * cent) for move in MOVES]
        charges = spread * usd.numerator, extra * usd.numerator
        self.do(commands.SetScanRates, "F", losses, cent, TICK * cent, *charges, unit)
        self.revalue()
        for member in LIMITED, FREE:
            self.do(commands.DefineMember, member, "3001")
        self.do(commands.SetCeilings, {LIMITED: limit_cents})
        references = dict.fromkeys(FUTURES, MARK) | dict.fromkeys(SERIES, PREMIUM)
        self.do(commands.StartDay, "2030-01-01", references)
        self.do(commands.TrackAccounts, LIMITED, {"H": "house"})
        self.do(commands.SetState, "open")

    def do(self, kind, *fields, **named):
        command = kind(0, *fields, **named)
        happened = self.engine.apply(command)
        self.log.append(json.dumps(encode(command)))
        self.events += happened
        for trade in (each for each in happened if isinstance(each, events.Trade)):
            for fill, side in (trade.buy, 1), (trade.sell, -1):
                if fill.request.member == LIMITED:
                    self.held[trade.instrument] += side * trade.lots
                    if side == 1 and trade.instrument in SERIES:
                        self.paid += ceil(trade.lots * trade.price_ticks * TICK * self.usd)
        return next((each.reason for each in happened if isinstance(each, events.Rejected)), "")

    def revalue(self):
        self.risks = {name: made_up_risk(self.random, name) for name in SERIES if name != UNPRICED}
        arrays = {
            n: [value, MINIMUM, delta, *losses] for n, (value, delta, losses) in self.risks.items()
        }
        self.do(commands.SetRiskArrays, arrays | {UNPRICED: [0, UNPRICED_SHORT, 0]})

    def order(self, member, book, side, lots, ticks, **terms):
        return self.do(commands.NewOrder, "", member, "H", "U", book, side, lots, ticks, **terms)

    def move(self, book, lots):
        self.held[book] += lots
        self.do(commands.MovePosition, LIMITED, "H", book, lots)

    def margin(self, held):
        """The published formula, in cents of the currency."""
        options = [(held[name], *risk, name[0]) for name, risk in self.risks.items()]
        net = sum(held[month] for month in FUTURES)
        scan = max(
            -move * RATE * net + sum(lots * losses[n] for lots, _, _, losses, _ in options)
            for n, move in enumerate(MOVES)
        )
        deltas = [
            held[month] + Fraction(sum(n * d for n, _, d, _, m in options if m == month), 10_000)
            for month in FUTURES
        ]
        long, short = sum(d for d in deltas if d > 0), -sum(d for d in deltas if d < 0)
        risk = max(scan, 0) + self.spread * min(long, short) + self.extra * (long + short)
        minimum = MINIMUM * sum(max(-lots, 0) for lots, *_ in options)
        value = sum(lots * each for lots, each, *_ in options)
        return max(max(risk, minimum) - value, 0) + UNPRICED_SHORT * max(-held[UNPRICED], 0)

    def working(self):
        orders = (each for each in self.engine.working_orders() if each.request.member == LIMITED)
        return {
            o.order_id: (o.request.instrument, o.request.side, o.open_lots, o.price_ticks)
            for o in orders
        }

    def worst(self, orders):
        outcomes = [(self.held, 0)]
        for book, side, lots, ticks in orders:
            legs = {"1": side, "2": -side} if book == SPREAD else {book: side}
            premium = lots * ticks * TICK if book in SERIES and side == 1 else 0
            outcomes += [
                (
                    Counter({n: held[n] + lots * legs.get(n, 0) for n in (*FUTURES, *SERIES)}),
                    paid + premium,
                )
                for held, paid in outcomes
            ]
        return floor(
            max(self.margin(held) + paid for held, paid in outcomes) * self.usd + Fraction(1, 2)
        )

    @property
    def staked(self):
        return self.limit - self.paid - self.engine.allowances()[LIMITED].headroom_cents

    def try_something(self):
        """Returns the orders that would work if the check passed it, and the refusal."""
        random, working = self.random, self.working()
        book = random.choice([*FUTURES, SPREAD, *SERIES, *SERIES])
        side, lots, kind = random.choice((1, -1)), random.randint(1, 4), random.random()
        ticks = random.randint(1, 2 * PREMIUM) if book in SERIES else 0 if book == SPREAD else MARK
        if kind < 0.3 and working:
            order_id = random.choice(list(working))
            book, side, _, old_ticks = working[order_id]
            ticks = random.randint(1, 2 * PREMIUM) if book in SERIES else old_ticks
            wanted = working | {order_id: (book, side, lots, ticks)}
            return wanted.values(), lambda: self.do(commands.Amend, order_id, lots, ticks)
        if len(working) > 3:
            self.do(commands.Cancel, random.choice(list(working)))
        elif kind < 0.7:
            wanted = [*working.values(), (book, side, lots, ticks)]
            return wanted, lambda: self.order(LIMITED, book, side, lots, ticks)
        elif kind < 0.88:
            book, side, _, ticks = random.choice([*working.values(), (book, side, lots, ticks)])
            self.order(FREE, book, -side, lots, ticks)
        elif kind < 0.93 and book != SPREAD:
            self.move(book, side * lots)
        elif kind < 0.96:
            self.revalue()
        else:
            self.engine = Engine.restore(json.loads(json.dumps(self.engine.snapshot())))
        return None


@pytest.mark.parametrize("seed", range(12))
def test_the_figure_is_the_worst_of_all_fills_and_only_a_rise_past_the_limit_is_refused(seed):
    extra, usd = (0, 300)[seed % 2], (Fraction(1), Fraction(12597, 10_000))[seed % 3 == 0]
    house, outcomes = House(seed, 20_000 + 5_000 * seed, extra=extra, usd=usd), Counter()
    for _ in range(70):
        if attempt := house.try_something():
            wanted, send = attempt
            has_spread = any(book == SPREAD for book, *_ in wanted)
            before, after, room = house.staked, house.worst(wanted), house.limit - house.paid
            refusal = send()
            outcomes[refusal] += 1
            if not (extra and has_spread):
                assert refusal == ("margin_limit" if after > max(before, room) else "")
        orders = house.working().values()
        # A spread order's legs are taken one by one, which can only count too much.
        is_exact = not (extra and any(book == SPREAD for book, *_ in orders))
        assert house.staked == house.worst(orders) or (
            not is_exact and house.staked > house.worst(orders)
        )
    assert outcomes[""] > 5
    standby = Engine()
    replayed = [e for line in house.log for e in standby.apply(decode_command(json.loads(line)))]
    assert replayed == house.events


@pytest.mark.parametrize("seed", range(4))
def test_a_calendar_charge_is_never_counted_too_low_and_is_exact_with_no_order(seed):
    house = House(seed, 90_000, spread=4000, extra=100 * seed)
    for step in range(70):
        if attempt := house.try_something():
            attempt[1]()
        assert house.staked >= house.worst(house.working().values())
        if step % 10 == 9:
            house.do(commands.CancelAll, LIMITED)
            assert house.staked == house.worst([])


def test_a_member_far_over_its_limit_can_buy_back_but_not_pay_up_for_more():
    house = House(1, 0)
    house.move("1 C", -5)
    value_ticks = house.risks["1 C"][0] // TICK
    assert house.order(LIMITED, "1 C", 1, 5, value_ticks) == ""
    assert house.order(LIMITED, "1 C", -1, 1, 2 * value_ticks) == "margin_limit"
    assert house.do(commands.Amend, 1, None, 100 * value_ticks) == "margin_limit"


def test_a_buy_at_the_market_counts_at_the_dearest_offer_that_it_reaches():
    house = House(1, 3 * 90 * TICK)
    for lots, ticks in (2, 10), (2, 90), (9, 900):
        house.order(FREE, "1 C", -1, lots, ticks)
    assert house.order(LIMITED, "1 C", 1, 4, None, order_type="market") == "margin_limit"
    assert house.order(LIMITED, "1 C", 1, 3, None, order_type="market") == ""
    assert (house.paid, house.staked) == ((2 * 10 + 90) * TICK, 0)


def test_a_series_with_no_array_can_only_be_closed():
    house = House(1, 10**9)
    house.move("1 C", -2)
    house.do(commands.SetRiskArrays, {"1 C": []})
    assert house.order(LIMITED, "1 C", -1, 1, 30) == "no_risk_array"
    assert house.order(LIMITED, "1 C", 1, 2, 10) == ""
    assert house.order(LIMITED, "1 C", 1, 1, 10) == "no_risk_array"
