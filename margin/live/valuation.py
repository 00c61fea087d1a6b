"""Variation and initial margin of a whole book, exact to the cent. Nothing here makes a query."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from contracts.models import Product
from core.integers import nearest_ratio, sums_by, weighted_sum
from margin.initial import Margins, initial_margin
from margin.live.book import Book
from margin.live.marks import Mark
from margin.live.owners import Owners, member_and_category
from margin.parameters import Parameters
from margin.variation import cents_per_tick

_MOST_IN_EIGHT_BYTES = 2**63 - 1


class Gains(NamedTuple):
    """One instrument's variation margin, for each of its `rows` in the book."""

    product: Product
    rows: slice
    ticks: np.ndarray
    usd_cents: np.ndarray | None  # None while its currency has no spot rate.


class Exposure(NamedTuple):
    margin_cents: int = 0
    variation_cents: int = 0


@dataclass(frozen=True)
class Valuation:
    """`variation_cents` follows `margins.accounts`. `exposures` is by member and category."""

    book: Book
    marks: Mapping[int, Mark]
    gains: dict[int, Gains]
    margins: Margins
    variation_cents: np.ndarray
    exposures: dict[tuple[int, str], Exposure]


def revalue(
    book: Book, marks: Mapping[int, Mark], parameters: Parameters, owners: Owners
) -> Valuation:
    gains = {
        instrument_id: _gains(book, rows, marks.get(instrument_id), parameters, instrument_id)
        for instrument_id, rows in book.by_instrument()
    }
    held = book.accounts, book.instruments, book.rows.lots, book.rows.awaiting
    margins = initial_margin(parameters, *held, needs_rates=False)
    variation = _by_account(book, gains, margins.accounts)
    totals = sums_by(owners.groups_of(margins.accounts), margins.total_usd_cents, variation)
    exposures = {
        member_and_category(group): Exposure(margin, gained)
        for group, margin, gained in zip(*(column.tolist() for column in totals), strict=True)
    }
    return Valuation(book, marks, gains, margins, variation, exposures)


def _gains(
    book: Book, rows: slice, mark: Mark | None, parameters: Parameters, instrument_id: int
) -> Gains:
    lots, cost = book.rows.lots[rows], book.rows.cost_ticks[rows]
    if mark is None:
        # Open lots cannot be valued, but a holding that is flat again has made what it has made.
        ticks = np.where(lots == 0, -cost, 0)
    else:
        ticks = weighted_sum(len(lots), [(mark.price_ticks, lots), (-1, cost)])
    product = parameters.products[parameters.rows_of(np.array([instrument_id]))[0]].product
    if (rate := parameters.usd_rate(product.currency)) is None:
        return Gains(product, rows, ticks, None)
    each = Fraction(cents_per_tick(product, rate))
    cents = weighted_sum(len(lots), [(each.numerator, ticks)])
    if each.denominator != 1:
        # As at night: once for each account and instrument, a tie going to the even cent.
        cents = nearest_ratio(cents, each.denominator, ties_to_even=True)
    return Gains(product, rows, ticks, cents)


def _by_account(book: Book, gains: Mapping[int, Gains], accounts: np.ndarray) -> np.ndarray:
    converted = [
        (each.rows, each.usd_cents) for each in gains.values() if each.usd_cents is not None
    ]
    bound = sum(int(abs(cents).max()) for _, cents in converted)
    kind = np.int64 if bound <= _MOST_IN_EIGHT_BYTES else object
    totals = np.zeros(accounts.max(initial=0) + 1, kind)
    for rows, cents in converted:
        np.add.at(totals, book.accounts[rows], cents.astype(kind, copy=False))
    return totals[accounts]
