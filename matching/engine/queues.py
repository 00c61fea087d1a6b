"""Working orders, and the ladders in which they queue."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Iterator
from copy import copy
from typing import TYPE_CHECKING

from matching.engine.commands import NewOrder

if TYPE_CHECKING:
    from matching.engine.books import Book
    from matching.engine.members import Desk


class Order:
    __slots__ = (
        "book",
        "desk",
        "filled_lots",
        "filled_value_ticks",
        "id",
        "ladder",
        "lot_value_ticks",
        "open_lots",
        "price_ticks",
        "rank",
        "request",
        "sequence",
        "side",
        "trigger_ticks",
        "visible_lots",
    )
    # A ladder sets these when the order joins it.
    rank: int
    sequence: int
    visible_lots: int

    def __init__(
        self, order_id: int, request: NewOrder, book: Book, desk: Desk, lot_value_ticks: int
    ) -> None:
        self.id = order_id
        self.request = request
        self.book = book
        self.desk = desk
        self.lot_value_ticks = lot_value_ticks  # What one lot counts towards turnover limits.
        self.side = request.side
        self.open_lots = request.lots
        self.price_ticks = request.price_ticks
        self.trigger_ticks = request.trigger_ticks  # None once a stop has fired.
        self.filled_lots = 0
        self.filled_value_ticks = 0
        self.ladder: Ladder | None = None


class Ladder:
    """Orders by rank, highest first, and then by arrival.

    In a book an order's rank is its side times its price, so both sides work alike: the best
    order has the highest rank, and two opposite orders cross when their ranks sum to zero or more.
    """

    __slots__ = ("levels", "ranks")

    def __init__(self) -> None:
        self.ranks: list[int] = []  # Ascending, so the busy end is the cheap one to change.
        # A plain dict would rescan its deleted entries each time it is asked for its first.
        self.levels: dict[int, OrderedDict[int, Order]] = {}

    def __iter__(self) -> Iterator[Order]:
        for rank in reversed(self.ranks):
            yield from self.levels[rank].values()

    def first(self) -> Order:
        return next(iter(self.levels[self.ranks[-1]].values()))

    def add(self, order: Order, rank: int, sequence: int) -> None:
        order.ladder = self
        order.rank = rank
        order.sequence = sequence
        display_lots = order.request.display_lots
        order.visible_lots = (
            order.open_lots if display_lots is None else min(display_lots, order.open_lots)
        )
        level = self.levels.get(rank)
        if level is None:
            level = self.levels[rank] = OrderedDict()
            insort(self.ranks, rank)
        level[order.id] = order

    def remove(self, order: Order) -> None:
        order.ladder = None
        level = self.levels[order.rank]
        del level[order.id]
        if not level:
            del self.levels[order.rank]
            del self.ranks[bisect_left(self.ranks, order.rank)]

    def take(self, order: Order, lots: int, sequence: int) -> None:
        """If this uses up an iceberg's visible lots, it refills at the back, at `sequence`."""
        order.open_lots -= lots
        order.visible_lots -= lots
        if not order.visible_lots:
            self.remove(order)
            if order.open_lots:
                self.add(order, order.rank, sequence)

    def visible_levels(self) -> Iterator[tuple[int, int]]:
        """Each rank and its visible lots, best first."""
        for rank in reversed(self.ranks):
            yield rank, sum(order.visible_lots for order in self.levels[rank].values())

    def scratch_copy(self, lots: int) -> Ladder:
        """A copy of as much of the front as taking these lots could reach."""
        scratch = Ladder()
        for order in self:
            if lots <= 0:
                break
            twin = copy(order)
            scratch.add(twin, order.rank, order.sequence)
            twin.visible_lots = order.visible_lots
            lots -= order.visible_lots
        return scratch
