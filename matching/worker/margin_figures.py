"""Live risk, in the whole cents and the names that the engine's margin check works with."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from math import floor, lcm

import numpy as np

from accounts.models import Category
from core.integers import sums_by
from margin.collateral.valuation import Cover
from margin.initial import initial_margin
from margin.live.figures import Figures
from margin.live.follower import Follower
from margin.live.owners import member_and_category
from margin.parameters import Parameters
from matching.engine.commands import SetMarginRates
from matching.engine.words import pool_name
from members.models import Member


class MarginFigures:
    """As of one reading of the book. `untracked` is the margin that the engine cannot work out."""

    def __init__(self, risk: Follower, *, checks_collateral: bool) -> None:
        self._codes = dict(Member.objects.values_list("pk", "code"))
        self._owners, self._parameters = risk.owners, risk.parameters
        self.ceilings = {
            self._codes[member_id]: _cents(usd)
            for member_id, usd in risk.capacities.limits.items()
            if usd is not None
        }
        for clearer_id in risk.owners.clearers if checks_collateral else ():
            for category in Category.values:
                cover = risk.capacities.covers.get((clearer_id, category), Cover())
                self.ceilings[pool_name(self._codes[clearer_id], category)] = _most_covered(cover)
        book, parameters = risk.book, risk.parameters.without_credits()
        whole, awaited = (
            initial_margin(
                parameters,
                book.accounts,
                book.instruments,
                lots,
                book.rows.awaiting,
                needs_rates=False,
            )
            for lots in (book.rows.lots, np.zeros_like(book.rows.lots))
        )
        self._accounts = whole.accounts
        # Lots that await delivery are in no order book, so their margin stays a charge.
        self._open_cents = whole.total_usd_cents - awaited.total_usd_cents
        self.untracked = self._by_allowance(self._accounts, whole.total_usd_cents)

    def rates(self, time_us: int) -> Iterator[SetMarginRates]:
        rows = range(len(self._parameters.products))
        return (_rates(self._parameters, row, time_us) for row in rows)

    def leave_out(self, accounts: Iterable[str]) -> None:
        """The engine tracks these from now on. Name each only once."""
        chosen = np.isin(self._accounts, np.array([int(each) for each in accounts], np.int64))
        self.untracked.subtract(
            self._by_allowance(self._accounts[chosen], self._open_cents[chosen])
        )

    def charges(self, figures: Figures) -> dict[str, int]:
        """With the losses and arrears of `figures`, for each allowance that has a ceiling."""
        cents = self.untracked.copy()
        for usage in figures.usages:
            if code := self._codes.get(usage.member_id):
                for name in (pool_name(code, usage.category), code) if usage.category else (code,):
                    cents[name] += _cents(usage.requirement - usage.initial_margin)
        return {name: cents[name] for name in self.ceilings}

    def _by_allowance(self, accounts: np.ndarray, cents: np.ndarray) -> Counter[str]:
        sums = Counter[str]()
        groups, totals = sums_by(self._owners.groups_of(accounts), cents)
        for group, total in zip(groups.tolist(), totals.tolist(), strict=True):
            member_id, category = member_and_category(group)
            clearer = self._codes[self._owners.clearer_of[member_id]]
            for name in self._codes[member_id], pool_name(clearer, category), clearer:
                sums[name] += total
        return sums


def differing(wanted: Mapping[str, int], known: Mapping[str, int | None]) -> dict[str, int]:
    return {name: cents for name, cents in sorted(wanted.items()) if known.get(name) != cents}


def _rates(parameters: Parameters, row: int, time_us: int) -> SetMarginRates:
    product, charge = parameters.products[row].product, parameters.charges[row]
    usd_rate = parameters.usd_rate(product.currency)
    factor = Fraction(usd_rate or 1) / charge.denominator
    net, gross = factor * (charge.net - charge.spread), factor * (charge.spread + charge.extra)
    scale = lcm(net.denominator, gross.denominator)
    return SetMarginRates(
        time_us, product.symbol, int(net * scale), int(gross * scale), scale, usd_rate is not None
    )


def _most_covered(cover: Cover) -> int:
    """The greatest requirement that it meets, given that non-cash counts only for a share."""
    cash, in_cash = _cents(cover.cash), 1 - Fraction(cover.cap_percent) / 100
    everything = cash + _cents(cover.non_cash)
    return min(everything, floor(cash / in_cash)) if in_cash > 0 else everything


def _cents(usd: Decimal) -> int:
    return int(usd * 100)
