"""What an auction offers, and the moves that would give it to a bidder."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from accounts.models import Account
from clearing.averages.holders import at_average
from clearing.models import Move, Movement, OpenPosition
from clearing.moves.holdings import BUY, SELL, Holdings
from contracts.days import settled_through
from contracts.models import Instrument
from contracts.prices_in_force import ticks_in_force
from core.money import USD, from_cents, nearest
from core.refusals import Refusal
from defaults.cases.acting import open_day
from defaults.cases.book import Book
from margin.parameters import latest_spots
from margin.variation import cents_per_tick


class Premium(NamedTuple):
    """What the winner pays for each lot of a series, as the lots themselves move with no cash."""

    price: Decimal
    cents: int


@dataclass(frozen=True)
class Lot:
    """`moves` are not saved, and have no destination yet. `premiums` are by series."""

    moves: list[Move]
    premiums: dict[int, Premium] = field(default_factory=dict)

    @property
    def lines(self) -> list[list[Any]]:
        """Each instrument, its net lots and their price, and an option's premium in USD.

        It names no account.
        """
        net: Counter[tuple[str, str, tuple[int, ...]]] = Counter()
        for move in at_average(self.moves):
            premium = self._premium_of(move)
            price, cents = (premium.price, (premium.cents,)) if premium else (move.price, ())
            net[move.instrument.name, f"{price:f}", cents] += move.lots
        return [
            [name, lots, price, *(f"{from_cents(lots * each):f}" for each in cents)]
            for (name, price, cents), lots in sorted(net.items())
            if lots
        ]

    @property
    def premium_by_source(self) -> dict[Account, Decimal]:
        """What each account is paid for its options. One that is short pays."""
        cents: Counter[Account] = Counter()
        for move in self.moves:
            if premium := self._premium_of(move):
                cents[move.source] += move.lots * premium.cents
        return {account: from_cents(each) for account, each in cents.items()}

    @property
    def sources(self) -> list[Account]:
        return list(dict.fromkeys(move.source for move in self.moves))

    def moves_to(self, account: Account) -> list[Move]:
        for move in self.moves:
            move.destination = account
        return self.moves

    def _premium_of(self, move: Move) -> Premium | None:
        return self.premiums[move.instrument_id] if move.is_without_cash else None


def lot_of(book: Book, category: str, *, offered_at: datetime | None = None) -> Lot:
    """The lots that are open now, at the previous settlement price.

    What the defaulter has made or lost by trading today so stays with it. An instrument that has
    no such price yet was first traded today, and its trades are given up. Premium converts at the
    spot rate of the moment when the lot was offered, so that bidders know it to the cent.
    """
    day, previous = open_day(), ticks_in_force(settled_through())
    rates = {name: spot.usd_rate for name, spot in latest_spots(offered_at or book.now).items()}
    lot = Lot([])
    for held in (each for each in book.positions if each.account.category == category):
        instrument, ticks = held.instrument, previous.get(held.instrument_id)
        given_up = _trades_of(held, day) if ticks is None else []
        lot.moves.extend(given_up)
        lots = held.net - sum(move.lots for move in given_up)
        if lots and instrument.is_option:
            worth = _unpriced_worth(instrument, previous) if ticks is None else ticks
            lot.premiums[instrument.pk] = _premium(instrument, worth, rates | {USD: Decimal(1)})
            ticks = 0
        if lots and ticks is not None:
            same = {"day": day, "source": held.account, "instrument": instrument}
            cause = Movement.Cause.POSITION_TRANSFER
            lot.moves.append(Move(cause=cause, lots=lots, price_ticks=ticks, **same))
    return lot


def _trades_of(held: OpenPosition, day: date) -> list[Move]:
    traded, cause = Holdings([], day), Movement.Cause.GIVE_UP
    traded.read_trades_of(held.account_id)
    same = {"day": day, "source": held.account, "instrument": held.instrument}
    return [
        Move(cause=cause, trade=trade, lots=lots, price_ticks=trade.price_ticks, **same)
        for pk, trade in sorted(traded.trades.items())
        for side in (BUY, SELL)
        if trade.instrument_id == held.instrument_id
        and (lots := side * traded.sides[pk][held.account_id, side])
    ]


def _unpriced_worth(series: Instrument, previous: dict[int, int]) -> int:
    """Of one that only late trades made held: what it would pay. The bids supply the rest."""
    future_ticks = previous.get(series.underlying_id or 0)
    return 0 if future_ticks is None else series.intrinsic_ticks(future_ticks)


def _premium(series: Instrument, ticks: int, rates: dict[str, Decimal]) -> Premium:
    product = series.product
    if product.currency not in rates:
        message = f"The premium of {series} needs a {product.currency} spot rate. Enter one first."
        raise Refusal("rate_needed", message)
    cents = nearest(ticks * Fraction(cents_per_tick(product, rates[product.currency])))
    return Premium(product.price(ticks), cents)
