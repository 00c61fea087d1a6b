"""The market watch and the depth, in quote units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from contracts.models import Instrument
from core import keeping
from core.clock import from_microseconds
from matching import market_data
from matching.desk.interest import open_interest, percent_change, turnover
from matching.desk.lifetimes import Range, ranges_before
from matching.engine import Level, words
from matching.market_data import BookView
from members.models import User

STATE_WORDS = {
    words.OPEN: "Open",
    words.HALTED: "Halted",
    words.CLOSED: "Closed",
    words.PRE_OPEN: "Pre-open",
}


@dataclass(frozen=True)
class Rung:
    price: Decimal
    lots: int
    implied_lots: int


@dataclass(frozen=True)
class Quote:
    """One instrument's line. With no state, the worker has published nothing about it."""

    instrument: Instrument
    open_interest: int | None
    state: str | None = None
    previous: Decimal | None = None
    open: Decimal | None = None
    high: Decimal | None = None
    low: Decimal | None = None
    last: Decimal | None = None
    average: Decimal | None = None
    band_low: Decimal | None = None
    band_high: Decimal | None = None
    last_lots: int = 0
    volume: int = 0
    bids: list[Rung] = field(default_factory=list)
    offers: list[Rung] = field(default_factory=list)
    value: Decimal = Decimal(0)  # In the trading currency.
    last_at: datetime | None = None
    life_high: Decimal | None = None
    life_low: Decimal | None = None

    @property
    def bid(self) -> Rung | None:
        return self.bids[0] if self.bids else None

    @property
    def offer(self) -> Rung | None:
        return self.offers[0] if self.offers else None

    @property
    def change(self) -> Decimal | None:
        return None if self.last is None or self.previous is None else self.last - self.previous

    @property
    def percent_change(self) -> Decimal | None:
        """A spread's base is zero, so the exchange shows its last price here."""
        return self.last if self.instrument.is_spread else percent_change(self.last, self.previous)

    @property
    def state_words(self) -> str:
        return STATE_WORDS.get(self.state or "", "No data")


def quotes(user: User, instruments: Sequence[Instrument], day: date | None) -> list[Quote]:
    books = market_data.books_visible_to(user, [each.pk for each in instruments])
    interest, traded = _sums(day) if day and instruments else ({}, {})
    lives = _lives(day or date.min, [each.pk for each in instruments])
    return [
        _quote(
            each,
            books.get(each.pk),
            interest=None if each.is_spread else interest.get(each.pk, 0),
            traded=traded.get(each.pk, (0, 0)),
            life=lives[each.pk],
        )
        for each in instruments
    ]


def _sums(day: date) -> tuple[dict[int, int], dict[int, tuple[int, int]]]:
    return keeping.recent(("sums", day), lambda: (open_interest(day), turnover(day)))


def _lives(day: date, ids: list[int]) -> Mapping[int, Range]:
    def read(unknown: list[int]) -> dict[int, Range]:
        return dict.fromkeys(unknown, Range()) | ranges_before(day, unknown)

    return keeping.kept_each(("lives", day), ids, read)


def _quote(
    instrument: Instrument,
    book: BookView | None,
    *,
    interest: int | None,
    traded: tuple[int, int],
    life: Range,
) -> Quote:
    product, (volume, value_ticks) = instrument.product, traded
    tick = product.price(1)

    def price(ticks: int | None) -> Decimal | None:
        return None if ticks is None else ticks * tick

    if book is not None:
        life = life.including(book.high_ticks, book.low_ticks)
        value_ticks = book.priced_value_ticks if instrument.is_spread else value_ticks
    shown: dict[str, Any] = {
        "value": product.amount(value_ticks),
        "life_high": price(life.high),
        "life_low": price(life.low),
    }
    if book is None:
        return Quote(instrument, interest, volume=volume, **shown)

    def rungs(levels: list[Level]) -> list[Rung]:
        return [Rung(each.price_ticks * tick, each.lots, each.implied_lots) for each in levels]

    # The engine gives a product with no band one that is wider than any price.
    has_band = book.band and book.band.upper_ticks - book.band.lower_ticks < words.MAX_PRICE_TICKS
    low_ticks, high_ticks = book.band if book.band and has_band else (None, None)
    return Quote(
        instrument,
        interest,
        book.state,
        previous=price(book.reference_ticks),
        open=price(book.open_ticks),
        high=price(book.high_ticks),
        low=price(book.low_ticks),
        last=price(book.last_ticks),
        average=price(book.average_ticks),
        band_low=price(low_ticks),
        band_high=price(high_ticks),
        last_lots=book.last_lots,
        # Only the engine counts a spread's lots, and its figure is never old.
        volume=max(volume, book.volume_lots),
        bids=rungs(book.bids),
        offers=rungs(book.asks),
        last_at=None if book.last_us is None else from_microseconds(book.last_us),
        **shown,
    )
