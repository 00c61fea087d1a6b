"""Products, and the order book of each instrument."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from matching.engine.commands import DefineProduct, SetLimits, SetMarginRates, SetScanRates
from matching.engine.members import Exposure
from matching.engine.option_stakes import Risk
from matching.engine.queues import Ladder, Order
from matching.engine.words import BUY, BUYS_NEAR, OPEN, SCENARIOS, SELL


class Band(NamedTuple):
    """Includes both ends."""

    lower_ticks: int
    upper_ticks: int


class Legs(NamedTuple):
    near: Book
    far: Book


@dataclass(slots=True)
class Statistics:
    """The day so far. `priced_lots` leaves out the trades that form no price."""

    open_ticks: int | None = None
    high_ticks: int | None = None
    low_ticks: int | None = None
    last_ticks: int | None = None
    last_lots: int = 0
    volume_lots: int = 0
    priced_lots: int = 0
    priced_value_ticks: int = 0
    last_us: int | None = None  # When it last traded at a price that counts.

    def record_price(self, lots: int, price_ticks: int) -> None:
        if self.high_ticks is None or self.low_ticks is None:
            self.open_ticks = self.high_ticks = self.low_ticks = price_ticks
        elif price_ticks > self.high_ticks:
            self.high_ticks = price_ticks
        elif price_ticks < self.low_ticks:
            self.low_ticks = price_ticks
        self.last_ticks = price_ticks
        self.last_lots = lots
        self.volume_lots += lots
        self.priced_lots += lots
        self.priced_value_ticks += lots * price_ticks


class Product:
    def __init__(self, terms: DefineProduct) -> None:
        self.terms = terms
        self.own_state: str = OPEN
        self.usd_rate: str | None = None
        # Until it is told its rates, no checked order may add lots.
        self.margin = SetMarginRates(0, terms.product, 1, is_in_usd=False)
        self.scan = SetScanRates(0, terms.product, [0] * SCENARIOS)
        self.limits: dict[tuple[str, str], SetLimits] = {}  # By level and owner.
        self.outrights: list[Book] = []
        self.spreads: list[Book] = []
        self.series: list[Book] = []
        self.options: list[Product] = []  # Those that have had series on its outrights.
        # Set when a spread order rests, and cleared once none is found. Until then nothing is
        # implied, and no spread's band matters.
        self.has_spread_orders = False
        # By the owner's codes, from the clearing member down.
        self.exposures: dict[tuple[str, ...], Exposure] = {}

    @property
    def buys_near(self) -> bool:
        return self.terms.convention == BUYS_NEAR

    @property
    def dearest_order_cents(self) -> int:
        rates, lots = self.margin, max(self.terms.max_lots, self.terms.max_lots_bank)
        per_lot = (rates.per_net_lot + rates.per_gross_lot) * rates.is_in_usd
        return lots * per_lot // rates.denominator

    def hold(self, books: list[Book]) -> None:
        self.outrights, self.spreads, self.series = [], [], []
        for book in books:
            self.add(book)

    def add(self, book: Book) -> None:
        (self.spreads if book.legs else self.series if book.future else self.outrights).append(book)
        if book.future and self not in (options := book.future.product.options):
            options.append(self)
            options.sort(key=lambda each: each.terms.product)

    def books(self) -> list[Book]:
        return self.outrights + self.spreads + self.series


class Book:
    def __init__(
        self, name: str, product: Product, last_trading_day: str = "", legs: Legs | None = None
    ) -> None:
        self.name = name
        self.product = product
        self.last_trading_day = last_trading_day  # A spread has none: it ends with a leg.
        self.legs = legs
        # Only a series of options has these. It too ends with its future.
        self.future: Book | None = None
        self.is_call = False
        self.risk: Risk | None = None
        self.bids, self.asks = Ladder(), Ladder()
        self.sides = {BUY: self.bids, SELL: self.asks}
        self.buy_stops, self.sell_stops = Ladder(), Ladder()
        self.stops = {BUY: self.buy_stops, SELL: self.sell_stops}
        self.at_close = {BUY: Ladder(), SELL: Ladder()}
        self.statistics = Statistics()
        self.own_state: str = OPEN
        self.own_reference_ticks: int | None = None
        self.settlement_ticks: int | None = None
        self.extra_static_ticks = 0
        self.extra_dynamic_ticks = 0
        self.day_ended = False
        # The rest follows from the above, and from the product, the legs and the market.
        self.state = ""
        self.reference_ticks: int | None = None
        # Only an outright keeps its bands, and they mean nothing while it has no reference.
        self.static_lower_ticks = self.static_upper_ticks = self.dynamic_ticks = 0
        self.lower_ticks = self.upper_ticks = 0
        self.refusal = ""  # Why orders are refused, if they are.

    @property
    def margined_in(self) -> Product:
        return (self.future or self).product

    def rests_on(self) -> tuple[Book, ...]:
        """The outrights whose halt, close and expiry are its own too."""
        return self.legs or (self.future or self,)

    def best_ticks(self, side: int) -> int | None:
        ranks = self.sides[side].ranks
        return side * ranks[-1] if ranks else None

    def latest_ticks(self) -> int:
        """The last traded price, else the reference."""
        last_ticks = self.statistics.last_ticks
        if last_ticks is not None:
            return last_ticks
        if self.reference_ticks is None:
            raise RuntimeError(f"{self.name} is being priced without a reference")
        return self.reference_ticks

    def expires_on(self) -> str:
        return min(book.last_trading_day for book in self.rests_on())

    def outright_sides(self, side: int) -> list[tuple[Book, int]]:
        """The side that an order here takes in each outright."""
        if not self.legs:
            return [(self, side)]
        near_side = side if self.product.buys_near else -side
        return [(self.legs.near, near_side), (self.legs.far, -near_side)]

    def orders(self, side: int) -> Iterator[Order]:
        for ladders in (self.sides, self.stops, self.at_close):
            yield from ladders[side]

    def queue(self, order: Order, sequence: int) -> None:
        """As a waiting stop, else at its price, else for the close."""
        side = order.side
        if order.trigger_ticks is not None:
            self.stops[side].add(order, -side * order.trigger_ticks, sequence)
        elif order.price_ticks is not None:
            self.sides[side].add(order, side * order.price_ticks, sequence)
            if self.legs:
                self.product.has_spread_orders = True
        else:
            self.at_close[side].add(order, 0, sequence)
