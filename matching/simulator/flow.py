"""What the simulated traders want to do. It follows from the seed and the opening prices alone."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random

from matching.engine import words
from matching.engine.words import BUY, SELL

# The prices on each side of a book, in the busiest products and in the rest.
DEEP, SHALLOW, BUSY_PRODUCTS = 6, 2, 2
# The pull back to the previous close keeps prices well inside the static bands.
DRIFT_TICKS, PULL = 0.7, 0.001


@dataclass(frozen=True)
class Book:
    name: str
    ticks: int  # Where it stands when the flow starts.
    is_spread: bool = False
    is_front: bool = False


@dataclass(frozen=True)
class Step:
    """An order for a seat. One that can rest has a slot, and replaces what the slot holds.

    So the books never grow. With no lots, it only empties the slot.
    """

    seat: int
    instrument: str
    side: int
    lots: int
    slot: str = ""
    price_ticks: int | None = None
    order_type: str = words.LIMIT
    validity: str = words.DAY
    trigger_ticks: int | None = None
    display_lots: int | None = None
    asks_for_quote: bool = False


class Flow:
    """`products` are each product's books, the busiest first."""

    def __init__(self, products: Sequence[Sequence[Book]], *, seats: int, seed: str) -> None:
        self._products, self._seats, self._random = products, seats, Random(seed)
        self._drift = [0.0] * len(products)
        self._quoted: dict[tuple[str, int, int], int] = {}
        # What each seat has set out to buy, less sell. It leans the other way, to stay nearly flat.
        self._taken: Counter[tuple[int, str]] = Counter()

    def opening(self) -> Iterator[Step]:
        """First a trade in each outright, so that all have a price however soon the day closes."""
        books = [(rank, book) for rank, each in enumerate(self._products) for book in each]
        for rank, book in books:
            yield from (self._quote(rank, book, side, 0) for side in (BUY, SELL))
            if not book.is_spread:
                yield replace(self._taker(rank, book), lots=1, validity=words.FILL_AND_KILL)
        for rank, book in books:
            for level in range(1, self._levels(rank, book)):
                yield from (self._quote(rank, book, side, level) for side in (BUY, SELL))

    def steps(self) -> Iterator[Step]:
        random, ranks = self._random, range(len(self._products))
        while True:
            (rank,) = random.choices(ranks, [(1 + each) ** -1.6 for each in ranks])
            books = self._products[rank]
            (book,) = random.choices(books, [4 if each.is_front else 1 for each in books])
            self._drift[rank] += random.gauss(-PULL * self._drift[rank], DRIFT_TICKS)
            if random.random() < 0.55:
                yield self._requote(rank, book)
            elif random.random() < 0.7:
                yield (taking := self._taking(rank, book))
                yield self._quote(rank, book, -taking.side, 0)
            else:
                yield self._waiting(rank, book)

    def _fair(self, rank: int, book: Book) -> int:
        return book.ticks + (0 if book.is_spread else round(self._drift[rank]))

    def _levels(self, rank: int, book: Book) -> int:
        deepest = DEEP if rank < BUSY_PRODUCTS else SHALLOW
        return deepest if book.is_front else deepest // 2

    def _price(self, rank: int, book: Book, side: int, level: int) -> int:
        half_width = 1 if book.is_front or book.is_spread else 3
        return self._fair(rank, book) - side * (half_width + level)

    def _quote(self, rank: int, book: Book, side: int, level: int) -> Step:
        """One seat makes both sides of a level, so that its trades tend to offset."""
        price = self._quoted[book.name, side, level] = self._price(rank, book, side, level)
        seat = (rank + level + self._products[rank].index(book)) % self._seats
        lots = self._random.randint(2, 6 + 4 * level)
        return Step(seat, book.name, side, lots, f"quote {side} {level}", price)

    def _requote(self, rank: int, book: Book) -> Step:
        """Mostly the quote that the price has come closest to running over, or left behind."""
        slots = [(side, n) for side in (BUY, SELL) for n in range(self._levels(rank, book))]
        self._random.shuffle(slots)

        def urgency(slot: tuple[int, int]) -> float:
            wanted = self._price(rank, book, *slot)
            too_keen = slot[0] * (self._quoted.get((book.name, *slot), wanted) - wanted)
            return max(2 * too_keen, -too_keen) / (1 + slot[1] / 2)

        side, level = max(slots, key=urgency) if self._random.random() < 0.75 else slots[0]
        return self._quote(rank, book, side, level)

    def _taker(self, rank: int, book: Book) -> Step:
        random = self._random
        maker = (rank + self._products[rank].index(book)) % self._seats
        seat = (maker + random.randrange(1, self._seats)) % self._seats
        taken = self._taken[seat, book.name]
        side = SELL if random.random() < 0.5 + taken / 16 else BUY
        lots = random.choice((1, 1, 1, 2, 2, 3, 5))
        return Step(seat, book.name, side, lots, "", self._price(rank, book, -side, 1))

    def _taking(self, rank: int, book: Book) -> Step:
        step = self._taker(rank, book)
        self._taken[step.seat, book.name] += step.side * step.lots
        unpriced = replace(step, price_ticks=None)
        return self._random.choice(
            [
                replace(step, validity=words.FILL_AND_KILL),
                replace(step, validity=words.FILL_OR_KILL),
                replace(step, slot="sweep"),
                replace(unpriced, order_type=words.MARKET),
                replace(unpriced, order_type=words.MARKET_TO_LIMIT, slot="sweep"),
            ]
        )

    def _waiting(self, rank: int, book: Book) -> Step:
        random, step = self._random, self._taker(rank, book)
        side, fair = step.side, self._fair(rank, book)
        behind = self._price(rank, book, side, random.randint(1, 8))
        patient = replace(step, slot=f"patient {side}", price_ticks=behind)
        trigger = fair + side * random.randint(3, 8)
        stop = replace(step, slot=f"stop {side}", order_type=words.STOP, trigger_ticks=trigger)
        choices = [
            replace(patient, lots=0),
            replace(patient, lots=6 + step.lots, display_lots=2),
            replace(patient, validity=words.GOOD_TILL_TIME),
            replace(step, price_ticks=None, asks_for_quote=True, lots=10 * step.lots),
        ]
        if book.is_spread:
            return random.choices(choices, (3, 3, 3, 1))[0]
        at_close = replace(step, slot=f"close {side}", order_type=words.MARKET_ON_CLOSE)
        choices += [
            replace(patient, validity=words.GOOD_TILL_CANCEL),
            replace(patient, validity=words.GOOD_TILL_DATE),
            replace(stop, price_ticks=None),
            replace(stop, price_ticks=trigger + 2 * side),
            replace(at_close, price_ticks=None),
        ]
        return random.choices(choices, (4, 4, 3, 1, 3, 3, 2, 2, 2))[0]
