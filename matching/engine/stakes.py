"""Worst-case margin: what an account could need in a product, however its working orders fill.

A fill or a cancel only narrows what can still happen. So the figure rises only when an order is
entered or enlarged, and that is where it is checked.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from matching.engine.words import BUY

if TYPE_CHECKING:
    from matching.engine.books import Book, Product


@dataclass(slots=True, eq=False)
class Allowance:
    """How much margin a trading member, a clearer's pool or a whole clearer may use, and uses."""

    ceiling_cents: int | None = None
    charged_cents: int = 0  # Losses, arrears, and the margin of what the engine does not track.
    staked_cents: int = 0

    @property
    def headroom_cents(self) -> int | None:
        if self.ceiling_cents is None:
            return None
        return self.ceiling_cents - self.charged_cents - self.staked_cents


@dataclass(slots=True)
class Month:
    """Lots in one outright: held, in its own orders, and in the legs of spread orders."""

    held: int = 0
    buys: int = 0
    sells: int = 0
    leg_buys: int = 0
    leg_sells: int = 0

    def worst(self, per_long_lot: int, per_gross_lot: int) -> int:
        """Margin is convex in the lots, so it is greatest where each kind fills wholly or not."""
        return max(
            per_long_lot * lots
            + per_gross_lot * max(abs(lots + self.leg_buys), abs(lots - self.leg_sells))
            for lots in (self.held + self.buys, self.held - self.sells)
        )


class Stake:
    """One account in one product."""

    __slots__ = ("allowances", "cents", "longest", "months", "product", "shortest")

    def __init__(self, product: Product, allowances: tuple[Allowance, ...]) -> None:
        self.product, self.allowances = product, allowances
        self.months: dict[Book, Month] = {}
        # Net lots long if every buy fills, and short if every sell does. A spread moves neither.
        self.longest = self.shortest = 0
        self.cents = 0

    def hold(self, outright: Book, lots: int) -> None:
        self._month(outright).held += lots
        self.longest += lots
        self.shortest -= lots
        self.revalue()

    def work(self, book: Book, side: int, lots: int) -> None:
        """Lots join its working orders or, if negative, leave them unfilled."""
        self._count(book, side, lots)
        self.revalue()

    def fill(self, book: Book, side: int, lots: int) -> None:
        self._count(book, side, -lots)
        if book.legs is None:
            self.hold(book, side * lots)
        else:
            for leg, leg_side in book.outright_sides(side):
                self._month(leg).held += leg_side * lots
            self.revalue()

    def shortfall(self, book: Book, side: int, lots: int) -> tuple[Allowance, int | None] | None:
        """The tightest allowance that these further lots would break, and the cents they need.

        With no rate to USD the cents are unknown, and any rise breaks any ceiling.
        """
        rates = self.product.margin
        self._count(book, side, lots)
        worst = self._worst()
        self._count(book, side, -lots)
        needed = self._in_cents(worst) - self.cents
        if not rates.is_in_usd:
            if worst <= self._worst():
                return None
            capped = (each for each in self.allowances if each.ceiling_cents is not None)
            return next(((each, None) for each in capped), None)
        tightest, least = None, needed
        if needed > 0:
            for each in self.allowances:
                if each.ceiling_cents is not None:
                    headroom = each.ceiling_cents - each.charged_cents - each.staked_cents
                    if headroom < least:
                        tightest, least = each, headroom
        return tightest and (tightest, needed)

    def revalue(self) -> None:
        if more := self._in_cents(self._worst()) - self.cents:
            self.cents += more
            for each in self.allowances:
                each.staked_cents += more

    def withdraw(self) -> None:
        for each in self.allowances:
            each.staked_cents -= self.cents

    def _month(self, outright: Book) -> Month:
        return self.months.get(outright) or self.months.setdefault(outright, Month())

    def _count(self, book: Book, side: int, lots: int) -> None:
        if book.legs is not None:
            for leg, leg_side in book.outright_sides(side):
                if leg_side == BUY:
                    self._month(leg).leg_buys += lots
                else:
                    self._month(leg).leg_sells += lots
        elif side == BUY:
            self._month(book).buys += lots
            self.longest += lots
        else:
            self._month(book).sells += lots
            self.shortest += lots

    def _worst(self) -> int:
        rates = self.product.margin
        net, gross = rates.per_net_lot, rates.per_gross_lot
        if not gross:
            return net * (self.longest if self.longest > self.shortest else self.shortest)
        # Where a calendar spread is charged, buys in one month and sells in another can be worst.
        months = self.months.values()
        return max(sum(month.worst(way * net, gross) for month in months) for way in (1, -1))

    def _in_cents(self, worst: int) -> int:
        """Rounded as initial margin is: once for the account and product, a tie going up."""
        rates = self.product.margin
        return (2 * worst + rates.denominator) // (2 * rates.denominator) * rates.is_in_usd
