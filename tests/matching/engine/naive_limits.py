"""The naive book's protection limits, counted afresh for every order. A tick is worth 2 USD."""

from collections import Counter
from fractions import Fraction

TICK_USD = 2
CLEARER_OF = {"1001": "3001", "1002": "3001", "1003": "3002"}


def owners_of(order):
    member = order.member
    return [("user", order.user), ("tm", member), ("cm", CLEARER_OF[member]), ("global", "")]


class NaiveLimits:
    def __init__(self):
        self.settings = {}  # By level and owner.
        self.member_net, self.user_net = Counter(), Counter()

    def broken_at(self, owners, name, amount):
        """The level of the strictest limit, if the amount is above it."""
        given = [(self.settings.get(owner, {}).get(name), owner[0]) for owner in owners]
        broken = [(most, level) for most, level in given if most is not None and amount > most]
        return min(broken, key=lambda each: each[0])[1] if broken else None

    def refusal(self, order, others, own_best, opposite_best):
        owners = owners_of(order)
        tests = [
            ("order_volume", owners, "order_lots", order.lots),
            ("order_turnover", owners, "order_usd", order.lots * order.worth * TICK_USD),
        ]
        for reason, name, best, sign in (
            ("better_than_opposite", "better_basis_points", opposite_best, order.side),
            ("worse_than_same", "worse_basis_points", own_best, -order.side),
        ):
            if best is not None and (distance := sign * (order.price - best)) > 0:
                share = Fraction(distance, abs(best)) * 10_000 if best else 10**20
                tests.append((reason, owners, name, share))
        for index in range(3):
            held = [order, *(o for o in others if owners_of(o)[index] == owners[index])]
            usd = sum(o.lots * o.worth * TICK_USD for o in held)
            tests.append(("open_volume", owners[index:], "open_lots", sum(o.lots for o in held)))
            tests.append(("open_turnover", owners[index:], "open_usd", usd))
        for reason, *test in tests:
            if level := self.broken_at(*test):
                return reason, level
        return None

    def count_fill(self, order, lots):
        user, member, clearer, _ = owners_of(order)
        self.user_net[user] += order.side * lots
        self.member_net[member] += order.side * lots
        self.member_net[clearer] += order.side * lots

    def flags(self, order, price):
        owners = owners_of(order)
        nets = [self.user_net[owners[0]], self.member_net[owners[1]], self.member_net[owners[2]]]
        for limit, name, unit in (
            ("net_volume", "net_lots", 1),
            ("net_turnover", "net_usd", price * TICK_USD),
        ):
            levels = [self.broken_at(owners[i:], name, abs(nets[i] * unit)) for i in range(3)]
            if any(levels):
                yield limit, next(filter(None, levels))
