"""Worst-case margin: what an account could need in a product, however its working orders fill.

A fill or a cancel only narrows what can still happen. So the figure rises only when an order is
entered or enlarged, and that is where it is checked.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from matching.engine.commands import SetMarginRates
from matching.engine.words import BUY, SELL

if TYPE_CHECKING:
    from matching.engine.books import Book


@dataclass(slots=True, eq=False)
class Allowance:
    """How much margin a trading member, a clearer's pool or a whole clearer may use, and uses."""

    ceiling_cents: int | None = None
    charged_cents: int = 0  # Losses, arrears, and the margin of what the engine does not track.
    staked_cents: int = 0
    # Premium is charged as it is paid. This running total lets whoever sets the charge keep what
    # its own figures have yet to take in. No rule reads it, so no snapshot has it.
    paid_cents: int = 0

    @property
    def headroom_cents(self) -> int | None:
        if self.ceiling_cents is None:
            return None
        return self.ceiling_cents - self.charged_cents - self.staked_cents


class Month:
    """Lots in one outright: held and, by side, in its own orders and in spread orders' legs."""

    __slots__ = ("held", "legs", "own")

    def __init__(self) -> None:
        self.held, self.own, self.legs = 0, {BUY: 0, SELL: 0}, {BUY: 0, SELL: 0}

    def worst(self, per_long_lot: int, per_gross_lot: int) -> int:
        """Margin is convex in the lots, so it is greatest where each kind fills wholly or not."""
        return max(
            per_long_lot * lots
            + per_gross_lot * max(abs(lots + self.legs[BUY]), abs(lots - self.legs[SELL]))
            for lots in (self.held + self.own[BUY], self.held - self.own[SELL])
        )


class Stake:
    """One account in one product. It keeps its months only where the rates need them."""

    __slots__ = (
        "allowances",
        "cents",
        "keeps_months",
        "longest",
        "months",
        "per_lot",
        "rates",
        "shortest",
    )

    def __init__(self, rates: SetMarginRates, allowances: tuple[Allowance, ...]) -> None:
        self.rates, self.allowances = rates, allowances
        # Set where margin is just so many whole cents for each net lot, as it mostly is.
        is_plain = rates.is_in_usd and rates.denominator == 1 and not rates.per_gross_lot
        self.per_lot = rates.per_net_lot if is_plain else None
        self.keeps_months = bool(rates.per_gross_lot)
        self.months: dict[Book, Month] = {}
        # Net lots long if every buy fills, and short if every sell does. A spread moves neither.
        self.longest = self.shortest = 0
        self.cents = 0

    def hold(self, outright: Book, lots: int) -> None:
        if self.keeps_months:
            self._month(outright).held += lots
        self.longest += lots
        self.shortest -= lots
        self.revalue()

    def work(self, book: Book, side: int, lots: int, ticks: int = 0) -> None:
        """Lots join its working orders or, if negative, leave. Only an option's price counts."""
        self._count(book, side, lots, ticks)
        self.revalue()

    def fill(self, book: Book, side: int, lots: int, ticks: int = 0) -> None:
        self._count(book, side, -lots, ticks)
        if book.legs is None:
            self.hold(book, side * lots)
        elif self.keeps_months:
            for leg, leg_side in book.outright_sides(side):
                self._month(leg).held += leg_side * lots
            self.revalue()

    def pay(self, value_ticks: int) -> None:
        raise RuntimeError("A stake without options is paying premium")

    def is_unknown(self, book: Book, side: int) -> bool:
        """Whether its orders on this side could open lots whose margin it cannot work out."""
        return False

    def shortfall(
        self, book: Book, side: int, lots: int, ticks: int = 0, replaced: tuple[int, int] = (0, 0)
    ) -> tuple[Allowance, int | None] | None:
        """The tightest allowance that these further lots would break, and the cents they need.

        They take the place of the `replaced` lots, at that price. With no rate to USD or no risk
        array the cents are unknown, and any rise breaks any ceiling.
        """
        changes = [(lots, ticks), (-replaced[0], replaced[1])] if replaced[0] else [(lots, ticks)]
        for count, price in changes:
            self._count(book, side, count, price)
        worst, is_unknown = self._worst(), lots > replaced[0] and self.is_unknown(book, side)
        for count, price in reversed(changes):
            self._count(book, side, -count, price)
        needed = self._in_cents(worst) - self.cents
        if is_unknown or not self.rates.is_in_usd:
            if not is_unknown and worst <= self._worst():
                return None
            capped = (each for each in self.allowances if each.ceiling_cents is not None)
            return next(((each, None) for each in capped), None)
        tightest, least = None, needed
        if needed > 0:
            for each in self.allowances:
                if (headroom := each.headroom_cents) is not None and headroom < least:
                    tightest, least = each, headroom
        return (tightest, needed) if tightest else None

    def revalue(self) -> None:
        if self.per_lot is None:
            cents = self._in_cents(self._worst())
        else:
            cents = self.per_lot * (self.longest if self.longest > self.shortest else self.shortest)
        if more := cents - self.cents:
            self.cents += more
            for each in self.allowances:
                each.staked_cents += more

    def withdraw(self) -> None:
        for each in self.allowances:
            each.staked_cents -= self.cents

    def _month(self, outright: Book) -> Month:
        return self.months.get(outright) or self.months.setdefault(outright, Month())

    def _count(self, book: Book, side: int, lots: int, ticks: int = 0) -> None:
        if book.legs is None:
            if side == BUY:
                self.longest += lots
            else:
                self.shortest += lots
        if self.keeps_months:
            for outright, its_side in book.outright_sides(side):
                month = self._month(outright)
                (month.legs if book.legs else month.own)[its_side] += lots

    def _worst(self) -> int:
        net, gross = self.rates.per_net_lot, self.rates.per_gross_lot
        if not gross:
            return net * max(self.longest, self.shortest)
        # Where a calendar spread is charged, buys in one month and sells in another can be worst.
        months = self.months.values()
        return max(sum(month.worst(way * net, gross) for month in months) for way in (1, -1))

    def _in_cents(self, worst: int) -> int:
        """Rounded as initial margin is: once for the account and product, a tie going up."""
        rates = self.rates
        return (2 * worst + rates.denominator) // (2 * rates.denominator) * rates.is_in_usd
