"""All that the engine knows."""

from collections.abc import Callable
from typing import Any

from matching.engine.books import Book, Product
from matching.engine.events import Cancelled, Event
from matching.engine.members import Desk, DeskKey, Member
from matching.engine.queues import Order
from matching.engine.stakes import Allowance
from matching.engine.words import CLOSED

# Makes an event from all of its fields in half the time that calling its class takes.
quickly: Callable[[Any, tuple[Any, ...]], Any] = tuple.__new__


class Rejection(Exception):
    """Raised before a command has changed anything. It becomes a `Rejected` event."""

    def __init__(self, reason: str, level: str = "") -> None:
        self.reason = reason
        self.level = level


class Market:
    def __init__(self) -> None:
        self.time_us = 0
        self.day = ""
        self.state: str = CLOSED
        self.products: dict[str, Product] = {}
        self.books: dict[str, Book] = {}
        self.members: dict[str, Member] = {}
        self.desks: dict[DeskKey, Desk] = {}
        self.cleared_desks: dict[DeskKey, Desk] = {}  # An earlier release's name. It stays empty.
        self.orders: dict[int, Order] = {}  # Those still working, oldest first.
        self.client_order_ids: dict[str, dict[str, int]] = {}  # By user.
        self.expiries: list[tuple[int, int]] = []  # A heap of times and order ids.
        self.allowances: dict[str, Allowance] = {}  # By member's code or pool's name.
        self.is_margin_waived = False
        self.last_order_id = 0
        self.last_trade_id = 0
        self.last_sequence = 0
        # These last for one command.
        self.events: list[Event] = []
        self.fired: list[tuple[int, Order]] = []  # A heap of stops, oldest first.
        self.price_moved = False

    def product(self, symbol: str) -> Product:
        if symbol not in self.products:
            raise Rejection("unknown_product")
        return self.products[symbol]

    def book(self, instrument: str) -> Book:
        if instrument not in self.books:
            raise Rejection("unknown_instrument")
        return self.books[instrument]

    def outright(self, instrument: str) -> Book:
        book = self.book(instrument)
        if book.legs:
            raise Rejection("invalid_setting")
        return book

    def member(self, code: str) -> Member:
        if code not in self.members:
            raise Rejection("unknown_member")
        return self.members[code]

    def cancel(self, order: Order, reason: str) -> None:
        if order.ladder is not None:
            order.ladder.remove(order)
        del self.orders[order.id]
        order.desk.add_open(-order.open_lots, order.lot_value_ticks)
        if stake := order.desk.stake:
            stake.work(order.desk.book, order.side, -order.open_lots, order.lot_value_ticks)
        fields = (
            order.id,
            order.request,
            order.price_ticks,
            order.open_lots,
            order.filled_lots,
            order.filled_value_ticks,
            reason,
        )
        self.events.append(quickly(Cancelled, fields))
