"""Seeded random flows, given to the engine and to the naive book side by side."""

import random
from datetime import date, timedelta

from matching.engine import Engine, commands, events
from tests.matching.engine.naive_book import NaiveBook
from tests.matching.engine.naive_limits import CLEARER_OF, TICK_USD

MONTHS = ["A", "B", "C"]
SPREADS = {"AB": ("A", "B"), "BC": ("B", "C"), "AC": ("A", "C")}
TRADERS = [
    (member, account, member + user) for member in CLEARER_OF for account, user in ("xp", "yq")
]
WARY = {"1003"}
MAX_LOTS = 20


def told(event):
    """An event in the naive book's words, or None for one that it has no word for."""
    match event:
        case events.Accepted():
            return "accepted", event.order_id
        case events.Rejected():
            return "rejected", event.reason, event.level
        case events.Amended():
            return "amended", event.order_id, event.open_lots, event.price_ticks, event.kept_place
        case events.Triggered():
            return "triggered", event.order_id
        case events.Priced():
            return "priced", event.order_id, event.price_ticks
        case events.Cancelled():
            return "cancelled", event.order_id, event.removed_lots, event.reason
        case events.Flagged():
            return "flagged", event.side, event.limit, event.level
        case events.Trade():
            sides = [(f.order_id, f.open_lots, f.filled_lots) for f in (event.buy, event.sell)]
            return "trade", event.instrument, event.lots, event.price_ticks, event.kind, *sides
    return None


class Flow:
    """Each step moves the naive book on, and returns the commands that do the same to an engine.

    The seed also picks the market: its price level, its bands, its convention, and whether spread
    orders are common, rare or absent.
    """

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.level = (1000, 1000, 0, -300)[seed % 4]
        self.spread_share = (0.35, 0.0, 0.35, 0.03, 0.5)[seed % 5]
        self.plain_share = (0.3, 0.7, 0.5)[seed % 3]
        self.naive = NaiveBook(
            months=MONTHS,
            spreads=SPREADS,
            static=18,
            dynamic=0 if seed % 11 == 10 else 8,
            flat=5 if seed % 7 == 6 else None,
            max_lots=MAX_LOTS,
            wary=WARY,
        )
        self.now, self.day = 0, date(2013, 3, 1)

    def opened_engine(self):
        naive, engine = self.naive, Engine()
        terms = str(TICK_USD), "USD", naive.static, naive.dynamic, MAX_LOTS, MAX_LOTS
        convention = ("buys_far", naive.flat) if naive.flat else ()
        prices = {month: self.level + index for index, month in enumerate(MONTHS)}
        for command in [
            commands.DefineProduct(0, "P", *terms, *convention),
            *(commands.DefineOutright(0, m, "P", f"202{i}-01-01") for i, m in enumerate(MONTHS)),
            *(commands.DefineSpread(0, name, *legs) for name, legs in SPREADS.items()),
            *(commands.DefineMember(0, m, c, False, m in WARY) for m, c in CLEARER_OF.items()),
            commands.StartDay(0, str(self.day), prices),
            commands.SetState(0, "open"),
        ]:
            engine.apply(command)
        naive.next_day(str(self.day), prices)
        return engine

    def step(self):
        self.now += 1
        self.naive.told.clear()
        self.naive.pass_time(self.now)
        kinds = {
            self.new: 700,
            self.amend: 120,
            self.cancel: 130,
            self.set_limits: 12,
            self.halt: 100 if self.naive.halted else 12,
            self.cancel_all: 4,
            self.next_day: 5,
        }
        return self.chance.choices(list(kinds), list(kinds.values()))[0]()

    def price(self, book, side):
        near, far = SPREADS.get(book, (book, None))
        middle = self.naive.latest(near) - (self.naive.latest(far) if far else 0)
        if far and self.naive.flat:
            middle = 0
        reach = self.chance.choice((3, 3, 3, 10, 16 if far else 6))
        return middle - side + self.chance.randint(-reach, reach)

    def new(self):
        chance = self.chance
        book = chance.choice(list(SPREADS) if chance.random() < self.spread_share else MONTHS)
        side, kind, validity = chance.choice((1, -1)), "limit", chance.choice(("day", "gtc"))
        is_plain = chance.random() < self.plain_share
        if not is_plain:
            kind = chance.choice(["limit"] * 4 + ["stop"] * 3 + ["market", "mtl", "moc"])
            validity = chance.choice(("day", "day", "gtc", "gtd", "gtt", "fak", "fok"))
        if kind == "moc" and book in SPREADS:
            kind = "limit"
        if kind == "moc" or (book in SPREADS and self.naive.flat and validity in ("gtc", "gtd")):
            validity = "day"
        has_price = kind == "limit" or (kind == "stop" and chance.random() < 0.5)
        hides = not is_plain and (has_price or kind == "mtl") and chance.random() < 0.5
        terms = (
            *chance.choice(TRADERS),
            book,
            side,
            chance.randint(1, chance.choice((5, MAX_LOTS + 1))),
            self.price(book, side) if has_price else None,
            kind,
            validity,
            self.price(book, -2 * side) if kind == "stop" else None,
            chance.randint(1, 4) if hides else None,
            str(self.day + timedelta(chance.randint(0, 1))) if validity == "gtd" else None,
            self.now + chance.randint(1, 40) if validity == "gtt" else None,
        )
        self.naive.new(*terms)
        return [commands.NewOrder(self.now, f"c{self.now}", *terms)]

    def amend(self):
        if not self.naive.orders:
            return self.cancel()
        chance = self.chance
        order = chance.choice(self.naive.orders)
        changes = [
            self.price(order.book, order.side)
            if now is not None and chance.random() < 0.5
            else None
            for now in (order.price, order.trigger)
        ]
        size = chance.randint(1, order.filled + order.lots + 3)
        lots, total = chance.choice(((None, None), (size, None), (None, size)))
        self.naive.amend(order.number, lots, *changes, total)
        return [commands.Amend(self.now, order.number, lots, *changes, total_lots=total)]

    def cancel(self):
        number = self.chance.choice([0, *(order.number for order in self.naive.orders)])
        self.naive.cancel(number)
        return [commands.Cancel(self.now, number)]

    def cancel_all(self):
        member = self.chance.choice(list(CLEARER_OF))
        self.naive.cancel_all(member)
        return [commands.CancelAll(self.now, member)]

    def set_limits(self):
        chance = self.chance
        member, _, user = chance.choice(TRADERS)
        owner = chance.choice(
            [("user", user), ("tm", member), ("cm", CLEARER_OF[member]), ("global", "")]
        )
        lot_usd = TICK_USD * max(abs(self.level), 10)
        usual = {
            "order_lots": 12,
            "order_usd": 12 * lot_usd,
            "better_basis_points": 50,
            "worse_basis_points": 50,
            "open_lots": 60,
            "open_usd": 60 * lot_usd,
            "net_lots": 15,
            "net_usd": 15 * lot_usd,
        }
        limits = {n: chance.randint(v, 2 * v) for n, v in usual.items() if chance.random() < 0.25}
        self.naive.limits.settings[owner] = limits
        return [commands.SetLimits(self.now, "P", *owner, **limits)]

    def halt(self):
        book = self.chance.choice(sorted(self.naive.halted) or [*MONTHS, *SPREADS])
        is_halted = book not in self.naive.halted
        self.naive.halt(book, is_halted)
        return [commands.SetState(self.now, "halted" if is_halted else "open", instrument=book)]

    def next_day(self):
        prices = {m: self.naive.latest(m) + self.chance.randint(-4, 4) for m in MONTHS}
        self.day += timedelta(1)
        self.naive.next_day(str(self.day), prices)
        return [
            commands.Close(self.now),
            *(commands.Settle(self.now, month, price) for month, price in prices.items()),
            commands.StartDay(self.now, str(self.day), {}),
            commands.SetState(self.now, "open"),
        ]
