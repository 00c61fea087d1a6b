"""Working orders, and the ladders in which they queue."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Iterator
from copy import copy
from typing import TYPE_CHECKING

from matching.engine.commands import NewOrder
from matching.engine.words import MAX_PRICE_TICKS

if TYPE_CHECKING:
    from matching.engine.members import Desk

# The best rank of an empty ladder: lower than any price can make up for.
NO_RANK = -10 * MAX_PRICE_TICKS


class Order:
    """Made by `new_order`."""

    __slots__ = (
        "ahead",
        "behind",
        "desk",
        "display_lots",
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
    id: int
    request: NewOrder
    desk: Desk
    side: int
    open_lots: int
    price_ticks: int | None
    trigger_ticks: int | None  # None once a stop has fired.
    display_lots: int | None
    lot_value_ticks: int  # What one lot counts towards turnover limits.
    filled_lots: int
    filled_value_ticks: int
    ladder: Ladder | None
    # A ladder sets these when the order joins it.
    rank: int
    sequence: int
    visible_lots: int
    ahead: Order
    behind: Order


def new_order(order_id: int, request: NewOrder, desk: Desk, lot_value_ticks: int) -> Order:
    order = Order()
    order.id = order_id
    order.request = request
    order.desk = desk
    order.side = request.side
    order.open_lots = request.lots
    order.price_ticks = request.price_ticks
    order.trigger_ticks = request.trigger_ticks
    order.display_lots = request.display_lots
    order.lot_value_ticks = lot_value_ticks
    order.filled_lots = order.filled_value_ticks = 0
    order.ladder = None
    return order


class Ladder:
    """Orders by rank, highest first, and then by arrival.

    In a book an order's rank is its side times its price, so both sides work alike: the best
    order has the highest rank, and two opposite orders cross when their ranks sum to zero or more.
    """

    __slots__ = ("best_rank", "levels", "ranks")

    def __init__(self) -> None:
        self.ranks: list[int] = []  # Ascending, so the busy end is the cheap one to change.
        self.best_rank = NO_RANK
        # Each level is a ring through a blank order: the first is behind it and the last ahead.
        self.levels: dict[int, Order] = {}

    def __iter__(self) -> Iterator[Order]:
        for rank in reversed(self.ranks):
            yield from self.level(rank)

    def level(self, rank: int) -> Iterator[Order]:
        head = self.levels[rank]
        order = head.behind
        while order is not head:
            yield order
            order = order.behind

    def first(self) -> Order:
        return self.levels[self.best_rank].behind

    def add(self, order: Order, rank: int, sequence: int) -> None:
        order.ladder = self
        order.rank = rank
        order.sequence = sequence
        if order.display_lots is None:
            order.visible_lots = order.open_lots
        else:
            order.visible_lots = min(order.display_lots, order.open_lots)
        if rank in self.levels:
            head = self.levels[rank]
            last = head.ahead
        else:
            last = head = self.levels[rank] = Order()
            insort(self.ranks, rank)
            self.best_rank = self.ranks[-1]
        order.ahead = last
        order.behind = head
        last.behind = head.ahead = order

    def remove(self, order: Order) -> None:
        order.ladder = None
        ahead, behind = order.ahead, order.behind
        if ahead is behind:
            del ahead.ahead, ahead.behind, self.levels[order.rank]
            del self.ranks[bisect_left(self.ranks, order.rank)]
            self.best_rank = self.ranks[-1] if self.ranks else NO_RANK
        else:
            ahead.behind = behind
            behind.ahead = ahead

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
            yield rank, sum(order.visible_lots for order in self.level(rank))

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
