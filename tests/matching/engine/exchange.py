"""One product's open market, driven in quoted prices."""

from decimal import Decimal

from matching.engine import Engine, commands, events

NEAR, FAR, SPREAD = "near", "far", "spread"
BUY, SELL = 1, -1
TODAY, TOMORROW, NEAR_EXPIRY = "2013-03-14", "2013-03-15", "2013-03-26"
# Members 1001 and 1002 share a clearing member. 1003 is a bank, and 1004 prevents self-trades.
MEMBERS = [
    ("1001", "3001"),
    ("1002", "3001"),
    ("1003", "3002", True),
    ("1004", "3002", False, True),
]


class Exchange:
    """Gold, unless told otherwise."""

    def __init__(
        self, near=1700, far=1702, *, tick="0.10", dynamic=20, static=50, flat=None, currency="USD"
    ):
        self.engine, self.tick, self.events = Engine(), Decimal(tick), []
        bands = self.ticks(static), self.ticks(dynamic)
        convention = ("buys_far", self.ticks(flat)) if flat else ()
        self.terms = commands.DefineProduct(
            0, "DG", "3.20", currency, *bands, 200, 500, *convention
        )
        self.apply(self.terms)
        self.do(commands.DefineOutright, NEAR, "DG", NEAR_EXPIRY)
        self.do(commands.DefineOutright, FAR, "DG", "2013-05-29")
        self.do(commands.DefineSpread, SPREAD, NEAR, FAR)
        for member in MEMBERS:
            self.do(commands.DefineMember, *member)
        self.start_day(TODAY, near, far)
        self.do(commands.SetState, "open")

    def ticks(self, price):
        if price is None:
            return None
        ticks, rest = divmod(Decimal(price), self.tick)
        assert not rest
        return int(ticks)

    def quoted(self, ticks):
        return str(ticks * self.tick)

    def apply(self, command):
        self.events = self.engine.apply(command)
        return self.events

    def do(self, kind, *fields, **named):
        return self.apply(kind(self.engine.time_us, *fields, **named))

    def start_day(self, day, near=None, far=None):
        prices = {NEAR: self.ticks(near), FAR: self.ticks(far)}
        self.do(commands.StartDay, day, {k: v for k, v in prices.items() if v is not None})

    def order(self, side, lots, price=None, book=NEAR, *, trigger=None, name="", **terms):
        """Returns the order's id, or None if it was not accepted."""
        member = terms.pop("member", "1001" if side == BUY else "1002")
        owner = member, terms.pop("account", "H"), terms.pop("user", f"U{member}")
        usual_type = "stop" if trigger is not None else "market" if price is None else "limit"
        terms = {"order_type": usual_type, "trigger_ticks": self.ticks(trigger)} | terms
        self.do(commands.NewOrder, name, *owner, book, side, lots, self.ticks(price), **terms)
        return next((event.order_id for event in self.of(events.Accepted)), None)

    def buy(self, *details, **terms):
        return self.order(BUY, *details, **terms)

    def sell(self, *details, **terms):
        return self.order(SELL, *details, **terms)

    def trade_at(self, price, book=NEAR):
        self.sell(1, price, book)
        self.buy(1, price, book)
        assert self.trades

    def amend(self, order_id, lots=None, price=None, trigger=None, total=None):
        prices = self.ticks(price), self.ticks(trigger)
        return self.do(commands.Amend, order_id, lots, *prices, "", total)

    def band(self, book=NEAR):
        return tuple(map(self.quoted, self.engine.summary(book).band))

    def depth(self, book=NEAR):
        """Bids and asks, each level as price, lots and implied lots."""
        return tuple(
            [(self.quoted(ticks), *lots) for ticks, *lots in side]
            for side in self.engine.depth(book)
        )

    def working(self):
        return {order.order_id: order.open_lots for order in self.engine.working_orders()}

    # What the latest command did.

    def of(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    @property
    def trades(self):
        return [(t.instrument, t.lots, self.quoted(t.price_ticks)) for t in self.of(events.Trade)]

    @property
    def parties(self):
        return [(trade.buy.order_id, trade.sell.order_id) for trade in self.of(events.Trade)]

    @property
    def cancels(self):
        return [(c.order_id, c.removed_lots, c.reason) for c in self.of(events.Cancelled)]

    @property
    def rejection(self):
        return next((" ".join(event).strip() for event in self.of(events.Rejected)), None)
