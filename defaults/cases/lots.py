"""What an auction offers, and the moves that would give it to a bidder."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from accounts.models import Account
from clearing.averages.holders import at_average
from clearing.models import Move, Movement
from clearing.moves.holdings import BUY, SELL, Holdings
from contracts.days import settled_through
from contracts.prices_in_force import ticks_in_force
from defaults.cases.acting import open_day
from defaults.cases.book import Book


@dataclass(frozen=True)
class Lot:
    """`moves` are not saved, and have no destination yet."""

    moves: list[Move]

    @property
    def lines(self) -> list[list[Any]]:
        """Each instrument, its net lots and their price. It names no account."""
        net: Counter[tuple[str, str]] = Counter()
        for move in at_average(self.moves):
            net[move.instrument.name, f"{move.price:f}"] += move.lots
        return [[name, lots, price] for (name, price), lots in sorted(net.items()) if lots]

    @property
    def sources(self) -> list[Account]:
        return list(dict.fromkeys(move.source for move in self.moves))

    def moves_to(self, account: Account) -> list[Move]:
        for move in self.moves:
            move.destination = account
        return self.moves


def lot_of(book: Book, category: str) -> Lot:
    """The lots that are open now, at the previous settlement price.

    What the defaulter has made or lost by trading today so stays with it. An instrument that has
    no such price yet was first traded today, and its trades are given up.
    """
    day, previous = open_day(), ticks_in_force(settled_through())
    moves = []
    for held in (each for each in book.positions if each.account.category == category):
        same = {"day": day, "source": held.account, "instrument": held.instrument}
        if (ticks := previous.get(held.instrument_id)) is not None:
            cause = Movement.Cause.POSITION_TRANSFER
            moves.append(Move(cause=cause, lots=held.net, price_ticks=ticks, **same))
            continue
        traded, cause = Holdings([], day), Movement.Cause.GIVE_UP
        traded.read_trades_of(held.account_id)
        moves += [
            Move(cause=cause, trade=trade, lots=lots, price_ticks=trade.price_ticks, **same)
            for pk, trade in sorted(traded.trades.items())
            for side in (BUY, SELL)
            if trade.instrument_id == held.instrument_id
            and (lots := side * traded.sides[pk][held.account_id, side])
        ]
    return Lot(moves)
