"""The matching rules once more, as slowly and plainly as possible. It imports nothing of Novate's.

It keeps one list of orders and searches it for everything. It knows one product, and tells what
happened as plain tuples.
"""

from copy import deepcopy
from dataclasses import dataclass
from itertools import count

from tests.matching.engine.naive_limits import NaiveLimits

FAR_AWAY = 10**12


@dataclass
class Order:
    number: int
    member: str
    account: str
    user: str
    book: str
    side: int
    lots: int
    price: int | None
    kind: str
    validity: str
    trigger: int | None
    display: int | None
    last_day: str | None
    deadline: int | None
    worth: int = 0
    shown: int = 0
    filled: int = 0
    queued_at: int | None = None

    @property
    def is_in_book(self):
        return self.queued_at is not None and self.trigger is None and self.price is not None


class NaiveBook:
    def __init__(self, *, months, spreads, static, dynamic, flat, max_lots, wary):
        """`flat` is None in the 2013 convention. `wary` members prevent self-trades."""
        self.months, self.spreads = months, spreads
        self.static, self.dynamic, self.flat = static, dynamic, flat
        self.max_lots, self.wary = max_lots, wary
        self.limits = NaiveLimits()
        self.orders, self.fired, self.told = [], [], []
        self.reference, self.last, self.bands = {}, {}, {}
        self.halted, self.day = set(), ""
        self.numbers = self.clock = 0

    # Prices

    def queue(self, book, side):
        found = [o for o in self.orders if o.is_in_book and (o.book, o.side) == (book, side)]
        return sorted(found, key=lambda o: (-side * o.price, o.queued_at))

    def best(self, book, side):
        return next((order.price for order in self.queue(book, side)), None)

    def latest(self, month):
        return self.last.get(month, self.reference[month])

    def band(self, book):
        if book in self.months:
            return self.bands[book]
        if self.flat is not None:
            return -self.flat, self.flat
        near, far = self.spreads[book]
        (near_low, near_high), (far_low, far_high) = self.bands[near], self.bands[far]
        near_bid, near_ask = self.best(near, 1), self.best(near, -1)
        far_bid, far_ask = self.best(far, 1), self.best(far, -1)
        if (near_ask is None) != (far_bid is None):
            near_high, far_low = (near_ask, far_low) if far_bid is None else (near_high, far_bid)
        if (near_bid is None) != (far_ask is None):
            near_low, far_high = (near_bid, far_high) if far_ask is None else (near_low, far_ask)
        return near_low - far_high, near_high - far_low

    def is_inside(self, book, price):
        low, high = self.band(book)
        return low <= price <= high

    def is_open(self, book):
        return not self.halted & {book, *self.spreads.get(book, ())}

    def offers(self, book, side):
        """The front real order and the front implied ones, as price, time and orders."""
        found = [(o.price, o.queued_at, [o]) for o in self.queue(book, side)[:1]]
        for spread, (near, far) in self.spreads.items():
            if self.flat is not None or not self.is_open(spread):
                continue
            sources = {
                spread: ((near, side), (far, -side), -1),  # spread = near - far
                near: ((spread, side), (far, side), 1),  # near = spread + far
                far: ((near, side), (spread, -side), -1),  # far = near - spread
            }
            if book in sources:
                first, second, sign = sources[book]
                for one, two in zip(self.queue(*first)[:1], self.queue(*second)[:1], strict=False):
                    price = one.price + sign * two.price
                    if self.is_inside(book, price):
                        pair = [two, one] if book == far else [one, two]
                        found.append((price, max(one.queued_at, two.queued_at), pair))
        return sorted(found, key=lambda offer: (-side * offer[0], offer[1]))

    # Commands

    def pass_time(self, now):
        due = [o for o in self.orders if o.deadline is not None and o.deadline <= now]
        for order in sorted(due, key=lambda o: (o.deadline, o.number)):
            self.drop(order, "time_reached")

    def new(self, *terms):
        order = Order(self.numbers + 1, *terms)
        if self.is_refused(order):
            return
        self.numbers += 1
        self.orders.append(order)
        self.told.append(("accepted", order.number))
        self.start(order)

    def amend(self, number, lots, price, trigger, total):
        if not (order := self.find(number)):
            return
        if total and total <= order.filled:
            self.drop(order, "requested")
            return
        draft = deepcopy(order)
        draft.lots = total - order.filled if total else lots or order.lots
        draft.price = order.price if price is None else price
        draft.trigger = order.trigger if trigger is None else trigger
        keeps = (draft.price, draft.trigger) == (order.price, order.trigger)
        keeps = keeps and draft.lots <= order.lots and self.is_open(order.book)
        if not keeps and self.is_refused(draft):
            return
        vars(order).update(vars(draft))
        self.told.append(("amended", number, order.lots, order.price, keeps))
        order.shown = min(order.shown, order.lots)
        if not keeps:
            order.queued_at = None
            self.start(order)

    def cancel(self, number):
        if order := self.find(number):
            self.drop(order, "requested")

    def cancel_all(self, member):
        for order in [o for o in self.orders if o.member == member]:
            self.drop(order, "cancel_all")

    def halt(self, book, is_halted):
        self.halted = self.halted | {book} if is_halted else self.halted - {book}
        self.reopen()

    def next_day(self, day, prices):
        for order in [o for o in self.orders if o.kind != "moc"]:
            if order.validity not in ("gtc", "gtd"):
                self.drop(order, "day_ended")
            elif order.last_day is not None and order.last_day <= self.day:
                self.drop(order, "date_reached")
        for month, price in prices.items():
            self.cross_at_close(month, price)
        self.day, self.reference, self.last = day, dict(prices), {}
        self.limits.user_net.clear()
        self.reopen()

    # What they set off

    def find(self, number):
        order = next((o for o in self.orders if o.number == number), None)
        if order is None:
            self.told.append(("rejected", "unknown_order", ""))
        return order

    def is_refused(self, order):
        is_live = order.price is not None and order.trigger is None
        best = None, None
        if order.book in self.spreads:
            order.worth = sum(abs(self.latest(leg)) for leg in self.spreads[order.book])
        else:
            prices = order.price, order.trigger, self.latest(order.book)
            order.worth = abs(next(price for price in prices if price is not None))
            if is_live:
                best = self.best(order.book, order.side), self.best(order.book, -order.side)
        if not self.is_open(order.book):
            refusal = "market_halted", ""
        elif order.lots > self.max_lots:
            refusal = "max_order_size", ""
        elif is_live and not self.is_inside(order.book, order.price):
            refusal = "outside_band", ""
        else:
            others = [o for o in self.orders if o.number != order.number]
            refusal = self.limits.refusal(order, others, *best)
        if refusal:
            self.told.append(("rejected", *refusal))
        return bool(refusal)

    def start(self, order):
        last = self.last.get(order.book)
        if order.kind == "moc" or (order.trigger is not None and not self.fires(order, last)):
            self.rest(order)
            return
        self.fire(order) if order.trigger is not None else self.match(order)
        self.wind_up()

    def fires(self, stop, price):
        if price is None:
            return False
        return price >= stop.trigger if stop.side == 1 else price <= stop.trigger

    def fire(self, stop):
        stop.trigger = stop.queued_at = None
        self.told.append(("triggered", stop.number))
        if stop.price is None or self.is_inside(stop.book, stop.price):
            self.match(stop)
        else:
            self.drop(stop, "outside_band")

    def wind_up(self):
        while self.fired:
            self.fired.sort(key=lambda stop: stop.queued_at)
            self.fire(self.fired.pop(0))
        self.move_bands()

    def move_bands(self):
        for month in self.months:
            reference, latest = self.reference[month], self.latest(month)
            static, dynamic = self.static or FAR_AWAY, self.dynamic or FAR_AWAY
            low = max(reference - static, latest - dynamic)
            self.bands[month] = low, min(reference + static, latest + dynamic)
        self.clear_outside([*self.months, *self.spreads])

    def clear_outside(self, books):
        for book in filter(self.is_open, books):
            low, high = self.band(book)
            for order in self.queue(book, 1) + self.queue(book, -1):
                if not low <= order.price <= high:
                    self.drop(order, "outside_band")

    def reopen(self):
        self.move_bands()
        for spread in filter(self.is_open, self.spreads):
            for side in (1, -1):
                while self.uncross_once(spread, side):
                    pass
        self.wind_up()

    def uncross_once(self, spread, side):
        implied = [offer for offer in self.offers(spread, -side) if len(offer[2]) == 2]
        for order, (price, _, makers) in zip(self.queue(spread, side), implied, strict=False):
            if side * price > side * order.price:
                return False
            if self.meets_itself(order, makers):
                self.drop(order, "self_trade")
            else:
                self.trade(order, makers, min(o.shown for o in [order, *makers]), price)
            return True
        return False

    def match(self, order):
        self.clear_outside(self.spreads)
        low, high = self.band(order.book)
        edge = high if order.side == 1 else low
        if order.kind == "mtl" and order.price is None:
            for price, _, _ in self.offers(order.book, -order.side)[:1]:
                order.price = price
                self.told.append(("priced", order.number, price))
        limit = edge if order.price is None else order.price
        if order.validity == "fok":
            rehearsal, twin = deepcopy((self, order))
            rehearsal.sweep(twin, limit)
            if twin.lots:
                self.drop(order, "fill_or_kill")
                return
        if self.sweep(order, limit) == "self_trade":
            self.drop(order, "self_trade")
        elif order.lots and order.price is None:
            self.drop(order, "no_liquidity")
        elif order.lots and order.validity == "fak":
            self.drop(order, "fill_and_kill")
        elif order.lots:
            self.rest(order)

    def sweep(self, order, limit):
        while order.lots and (offers := self.offers(order.book, -order.side)):
            price, _, makers = offers[0]
            if order.side * price > order.side * limit:
                break
            if self.meets_itself(order, makers):
                return "self_trade"
            self.trade(order, makers, min(order.lots, *(o.shown for o in makers)), price)
        return "done"

    def meets_itself(self, order, makers):
        if len(makers) == 2 and order.book in self.months:
            makers = [maker for maker in makers if maker.book in self.spreads]
        owners = [(maker.member, maker.account) for maker in makers]
        return order.member in self.wary and (order.member, order.account) in owners

    def trade(self, taker, makers, lots, price):
        prices = {maker.book: maker.price for maker in makers} | {taker.book: price}
        parties = [taker, *makers]
        spread = next((o for o in parties if o.book in self.spreads), None)
        legs = self.spreads[spread.book] if spread else ()
        leg_prices = self.leg_prices(*legs, price) if legs and len(makers) == 1 else None
        for order in parties:
            self.reduce(order, lots)
        if not spread:
            self.report(taker.book, taker, makers[0], taker.side, lots, price, "regular")
        elif leg_prices:
            near_side = taker.side if self.flat is None else -taker.side
            for leg, side, at in zip(legs, (near_side, -near_side), leg_prices, strict=True):
                self.report(leg, taker, makers[0], side, lots, at, "spread_leg")
        else:
            for leg, side in zip(legs, (spread.side, -spread.side), strict=True):
                other = next(o for o in parties if o.book == leg)
                self.report(leg, spread, other, side, lots, prices[leg], "regular")
        self.last |= prices
        for stop in self.orders:
            is_waiting = stop.trigger is not None and stop not in self.fired
            if is_waiting and self.fires(stop, prices.get(stop.book)):
                self.fired.append(stop)

    def leg_prices(self, near, far, spread_price):
        if self.flat is not None:
            return self.reference[near], self.reference[near] + spread_price
        start, bid, ask = self.latest(near), self.best(near, 1), self.best(near, -1)
        if bid is not None and start < bid:
            start = bid
        if ask is not None and start > ask:
            start = ask
        for distance in count():
            for price in (start - distance, start + distance):
                if self.is_inside(near, price) and self.is_inside(far, price - spread_price):
                    return price, price - spread_price
        raise AssertionError

    def cross_at_close(self, month, price):
        def waiting(side):
            found = [o for o in self.orders if (o.kind, o.book, o.side) == ("moc", month, side)]
            return sorted(found, key=lambda o: o.queued_at)

        while waiting(1) and waiting(-1):
            buyer, seller = waiting(1)[0], waiting(-1)[0]
            if self.meets_itself(buyer, [seller]):
                self.drop(max(buyer, seller, key=lambda o: o.queued_at), "self_trade")
                continue
            lots = min(buyer.lots, seller.lots)
            self.reduce(buyer, lots)
            self.reduce(seller, lots)
            self.report(month, buyer, seller, 1, lots, price, "moc")
        for order in waiting(1) + waiting(-1):
            self.drop(order, "not_crossed")

    def reduce(self, order, lots):
        order.lots -= lots
        order.filled += lots
        order.shown -= lots
        if order.book in self.months:
            self.limits.count_fill(order, lots)
        if not order.lots:
            self.orders.remove(order)
        elif order.queued_at is not None and not order.shown:
            self.rest(order)

    def report(self, month, one, other, side_of_one, lots, price, kind):
        buyer, seller = (one, other) if side_of_one == 1 else (other, one)
        sides = [(o.number, o.lots, o.filled) for o in (buyer, seller)]
        self.told.append(("trade", month, lots, price, kind, *sides))
        for order, side in (buyer, 1), (seller, -1):
            self.told += [("flagged", side, *flag) for flag in self.limits.flags(order, price)]

    def rest(self, order):
        self.clock += 1
        order.queued_at = self.clock
        order.shown = min(order.lots, order.display or order.lots)

    def drop(self, order, reason):
        self.orders.remove(order)
        self.told.append(("cancelled", order.number, order.lots, reason))
