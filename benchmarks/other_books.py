"""Order books from PyPI, each taking the engine benchmark's steps. None has bands or limits."""

from collections.abc import Iterable, Iterator
from typing import Any

import pyorderbook
from lightmatchingengine.lightmatchingengine import LightMatchingEngine, Side

from matching.engine import words

GOLD = "DG-20130326"
# An order's number from 1, client id, member, account, user, side, lots and price in ticks.
# With no lots it is the cancel of that order.
Step = tuple[int, str, str, str, str, int, int, int]
Fills = list[tuple[int, int]]  # Lots and price in ticks.


class PyOrderBook:
    name = "pyorderbook"

    def __init__(self) -> None:
        self.book = pyorderbook.Book()
        self._orders: dict[int, pyorderbook.Order] = {}

    def inputs(self, steps: Iterable[Step]) -> Iterator[tuple[bool, pyorderbook.Order]]:
        new, orders = pyorderbook.Order, self._orders
        sides = {words.BUY: pyorderbook.Side.BID, words.SELL: pyorderbook.Side.ASK}
        for number, _, _, _, _, side, lots, price_ticks in steps:
            if lots:
                orders[number] = order = new(sides[side], GOLD, price_ticks, lots)
                yield True, order
            else:
                yield False, orders.pop(number)

    def run(self, inputs: Iterable[tuple[bool, pyorderbook.Order]]) -> None:
        match, cancel = self.book.match, self.book.cancel
        for is_new, order in inputs:
            if is_new:
                match(order)
            else:
                cancel(order)

    def fills(self, step: Step) -> Fills:
        ((is_new, order),) = self.inputs([step])
        if not is_new:
            self.book.cancel(order)
            return []
        return [(each.fill_quantity, each.fill_price) for each in self.book.match(order).trades]

    def working(self) -> list[int]:
        return [order.quantity for order in self.book.order_map.values()]


class LightMatching:
    """It numbers its orders from 1, as the steps do."""

    name = "lightmatchingengine"

    def __init__(self) -> None:
        self.book = LightMatchingEngine()

    def inputs(self, steps: Iterable[Step]) -> Iterator[Step]:
        return iter(steps)

    def run(self, inputs: Iterable[Step]) -> None:
        add, cancel = self.book.add_order, self.book.cancel_order
        for number, _, _, _, _, side, lots, price_ticks in inputs:
            if lots:
                add(GOLD, price_ticks, lots, Side.BUY if side == words.BUY else Side.SELL)
            else:
                cancel(number, GOLD)

    def fills(self, step: Step) -> Fills:
        *_, side, lots, price_ticks = step
        if not lots:
            self.run([step])
            return []
        order, trades = self.book.add_order(
            GOLD, price_ticks, lots, Side.BUY if side == words.BUY else Side.SELL
        )
        return [(t.trade_qty, t.trade_price) for t in trades if t.order_id != order.order_id]

    def working(self) -> list[int]:
        book = self.book.order_books[GOLD]
        resting = (order for side in (book.bids, book.asks) for at in side.values() for order in at)
        return [order.leaves_qty for order in sorted(resting, key=lambda order: order.order_id)]


class Liquibook:
    """In C++. It tells Python of each fill, as a program that used it would need."""

    name = "liquibook"

    def __init__(self) -> None:
        import liquibook  # It has no wheel for some machines.

        made: list[tuple[int, int, int]] = []

        class Listener(liquibook.OrderListener):
            def on_fill(self, taker: Any, maker: Any, lots: int, cost: int) -> None:
                made.append((maker.order_id_, lots, maker.price()))

            def on_accept(self, order: Any) -> None:
                pass

            def on_cancel(self, order: Any) -> None:
                pass

        self._new, self._made, self._listener = liquibook.SimpleOrder, made, Listener()
        self.book = liquibook.DepthOrderBook()
        self.book.set_order_listener(self._listener)
        # The book keeps only pointers to them.
        self._orders: dict[int, Any] = {}
        self._open: dict[int, int] = {}

    def inputs(self, steps: Iterable[Step]) -> Iterator[tuple[bool, Any]]:
        new, orders = self._new, self._orders
        for number, _, _, _, _, side, lots, price_ticks in steps:
            if lots:
                orders[number] = new(side == words.BUY, price_ticks, lots)
            yield bool(lots), orders[number]

    def run(self, inputs: Iterable[tuple[bool, Any]]) -> None:
        add, cancel = self.book.add, self.book.cancel
        for is_new, order in inputs:
            if is_new:
                add(order)
            else:
                cancel(order)

    def fills(self, step: Step) -> Fills:
        self._made.clear()
        self.run(self.inputs([step]))
        taker = self._orders[step[0]].order_id_
        self._open[taker] = step[6]
        for maker, lots, _ in self._made:
            self._open[maker] -= lots
            self._open[taker] -= lots
        return [(lots, price_ticks) for _, lots, price_ticks in self._made]

    def working(self) -> list[int]:
        """As `fills` has counted them."""
        return [lots for lots in self._open.values() if lots]
