"""Read-only pictures of books and orders."""

from collections import Counter
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from core.money import nearest
from matching.engine.bands import band_of
from matching.engine.books import Band, Book
from matching.engine.commands import NewOrder
from matching.engine.events import working_status
from matching.engine.offers import implied_levels, routes_into
from matching.engine.queues import Order
from matching.engine.words import BUY, PRE_OPEN, SELL


class Level(NamedTuple):
    price_ticks: int
    lots: int  # All that is visible, implied lots included.
    implied_lots: int


class Depth(NamedTuple):
    bids: list[Level]
    asks: list[Level]


class Summary(NamedTuple):
    instrument: str
    state: str
    reference_ticks: int | None
    band: Band | None
    open_ticks: int | None
    high_ticks: int | None
    low_ticks: int | None
    last_ticks: int | None
    last_lots: int
    average_ticks: int | None
    volume_lots: int
    last_us: int | None = None
    priced_value_ticks: int = 0


class WorkingOrder(NamedTuple):
    order_id: int
    request: NewOrder
    status: str
    price_ticks: int | None
    trigger_ticks: int | None  # None unless it is a stop that has not fired.
    open_lots: int
    visible_lots: int
    filled_lots: int
    filled_value_ticks: int
    sequence: int  # At one price, the lower trades first.


def depth(book: Book, levels: int) -> Depth:
    if book.state == PRE_OPEN:
        return Depth([], [])
    return Depth(_levels(book, BUY, levels), _levels(book, SELL, levels))


def summary(book: Book) -> Summary:
    day = book.statistics
    average_ticks = (
        nearest(Fraction(day.priced_value_ticks, day.priced_lots)) if day.priced_lots else None
    )
    return Summary(
        book.name,
        book.state,
        book.reference_ticks,
        band_of(book),
        day.open_ticks,
        day.high_ticks,
        day.low_ticks,
        day.last_ticks,
        day.last_lots,
        average_ticks,
        day.volume_lots,
        day.last_us,
        day.priced_value_ticks,
    )


def working_order(order: Order) -> WorkingOrder:
    return WorkingOrder(
        order.id,
        order.request,
        working_status(order.open_lots, order.filled_lots),
        order.price_ticks,
        order.trigger_ticks,
        order.open_lots,
        order.visible_lots,
        order.filled_lots,
        order.filled_value_ticks,
        order.sequence,
    )


def _levels(book: Book, side: int, count: int) -> list[Level]:
    real = Counter(dict(islice(book.sides[side].visible_levels(), count)))
    implied: Counter[int] = Counter()
    band = band_of(book)
    for route in routes_into(book, side):
        ranks = set()
        for rank, lots in implied_levels(route):
            if band and band.lower_ticks <= side * rank <= band.upper_ticks:
                ranks.add(rank)
                if len(ranks) > count:
                    break
                implied[rank] += lots
    best = sorted((real + implied).items(), reverse=True)[:count]
    return [Level(side * rank, lots, implied[rank]) for rank, lots in best]
