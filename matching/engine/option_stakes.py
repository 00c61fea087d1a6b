"""Worst-case margin and premium of an account that holds or orders options on a product.

Its margin is the greatest of some sums over its lots: one for each scenario, one for the short
option minimum, and zero. Each sum is greatest when exactly the orders that add to it fill. So the
worst of all the ways in which its orders can fill is found without trying any.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from matching.engine.commands import SetMarginRates, SetScanRates
from matching.engine.stakes import Allowance, Month, Stake
from matching.engine.words import BUY, SCENARIOS, SELL, WHOLE_DELTA

if TYPE_CHECKING:
    from matching.engine.books import Book


class Risk(NamedTuple):
    """Of one long lot of a series, in cents of its currency.

    One that the model cannot price has no losses. Its minimum then stands apart from all else.
    """

    value: int
    short_minimum: int
    delta: int  # In `1 / WHOLE_DELTA` of a future.
    losses: Sequence[int]

    @classmethod
    def of(cls, figures: Sequence[int]) -> Risk:
        value, short_minimum, delta, *losses = figures
        return cls(value, short_minimum, delta, losses)

    def figures(self) -> list[int]:
        return [self.value, self.short_minimum, self.delta, *self.losses]


_UNKNOWN = Risk(0, 0, 0, ())
_NOTHING = [0] * (SCENARIOS + 1)


class Line:
    """Lots in one series, and its part in the minimum if it ends long, or short."""

    __slots__ = ("as_long", "as_short", "held", "own")

    def __init__(self) -> None:
        self.held, self.own, self.as_long, self.as_short = 0, {BUY: 0, SELL: 0}, 0, 0


class OptionStake(Stake):
    """While no option is held or ordered, its figure is that of a plain stake."""

    __slots__ = ("lines", "minimum", "premium", "scan", "sums", "tilts", "unpriced", "ways")

    def __init__(
        self, rates: SetMarginRates, allowances: tuple[Allowance, ...], scan: SetScanRates
    ) -> None:
        super().__init__(rates, allowances)
        self.per_lot, self.keeps_months, self.scan = None, True, scan
        self.lines: dict[Book, Line] = {}
        # Spreads number the lesser of the long months' delta and the short ones'. So there are two
        # ways to charge, each with a tilt: what a month's delta costs if long, and if short.
        extra, both = scan.per_gross_delta, scan.per_gross_delta + scan.per_spread_delta
        self.ways = list({(both, -extra), (extra, -both)})
        self.tilts = {tilt for way in self.ways for tilt in way}
        # By future and tilt, the options' part in each scenario, and last in none.
        self.sums: dict[tuple[Book, int], list[int]] = {}
        self.minimum = self.premium = self.unpriced = 0

    def hold(self, outright: Book, lots: int) -> None:
        if outright.future is None:
            super().hold(outright, lots)
        else:
            self._add(outright, outright.future, lots)
            self.revalue()

    def pay(self, value_ticks: int) -> None:
        scan = self.scan
        cents = -(-value_ticks * scan.per_tick // scan.denominator) * self.rates.is_in_usd
        for each in self.allowances:
            each.charged_cents += cents
            each.paid_cents += cents

    def is_unknown(self, book: Book, side: int) -> bool:
        if book.future is None or (book.risk and self.scan.per_cent):
            return False
        line = self.lines.get(book)
        return line is not None and line.own[side] > max(-side * line.held, 0)

    def _count(self, book: Book, side: int, lots: int, ticks: int = 0) -> None:
        if book.future is None:
            super()._count(book, side, lots)
        else:
            self._add(book, book.future, lots, side, ticks)

    def _add(self, series: Book, future: Book, lots: int, side: int = 0, ticks: int = 0) -> None:
        """Lots that are held or, with a side, in a working order at that price."""
        risk, per_cent = series.risk or _UNKNOWN, self.scan.per_cent
        premium = ticks * self.scan.per_tick if side == BUY else 0

        def parts(per_lot: list[int]) -> list[int]:
            if side:
                return [lots * max(side * each + premium, 0) for each in per_lot]
            return [lots * each for each in per_lot]

        line = self.lines.get(series) or self.lines.setdefault(series, Line())
        before, value = max(line.as_long, line.as_short), risk.value * per_cent
        as_long, as_short = parts([-value, -value - risk.short_minimum * per_cent])
        line.as_long += as_long
        line.as_short += as_short
        more = max(line.as_long, line.as_short) - before
        if risk.losses:
            self.minimum += more
            self.premium += lots * premium
            self._month(future)
            needs = [loss * per_cent - value for loss in (*risk.losses, 0)]
            for tilt in self.tilts:
                sums = self.sums.get((future, tilt), _NOTHING)
                self.sums[future, tilt] = _added(
                    sums, parts([n + tilt * risk.delta for n in needs])
                )
        else:
            self.unpriced += more
        if side:
            line.own[side] += lots
        else:
            line.held += lots
        if not (line.held or line.own[BUY] or line.own[SELL]):
            del self.lines[series]

    def _worst(self) -> int:
        """In a unit that suits both kinds of rates."""
        if not self.lines:
            return super()._worst() * self.scan.denominator
        ways = [_NOTHING] * len(self.ways)
        for future, month in self.months.items():
            tilted = {
                tilt: _added(self._futures(month, tilt), self.sums.get((future, tilt), _NOTHING))
                for tilt in self.tilts
            }
            ways = [
                _added(sums, list(map(max, tilted[if_long], tilted[if_short])))
                for sums, (if_long, if_short) in zip(ways, self.ways, strict=True)
            ]
        scanned = max(map(min, ways[0], ways[-1]))
        return (max(scanned, self.minimum, self.premium) + self.unpriced) * self.rates.denominator

    def _futures(self, month: Month, tilt: int) -> list[int]:
        """A spread's legs cancel out in every scenario, so they count only for the charges."""
        per_lot = tilt * WHOLE_DELTA
        legs = max(per_lot * month.legs[BUY], -per_lot * month.legs[SELL])
        most, least = month.held + month.own[BUY], month.held - month.own[SELL]
        needs = (loss + per_lot for loss in (*self.scan.losses, 0))
        return [legs + each * (most if each > 0 else least) for each in needs]

    def _in_cents(self, worst: int) -> int:
        unit = self.rates.denominator * self.scan.denominator
        return (2 * worst + unit) // (2 * unit) * self.rates.is_in_usd


def _added(one: list[int], other: list[int]) -> list[int]:
    return [a + b for a, b in zip(one, other, strict=True)]
