"""Variation margin, premium and initial margin of a whole book, exact to the cent.

Nothing here makes a query, once the parameters have their risk arrays.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from contracts.models import Product
from core.integers import nearest_ratio, numbered, sums_by, weighted_sum
from margin.initial import Margins, initial_margin
from margin.live.book import Book, Spans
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


class Premiums(NamedTuple):
    """What the options on one future have been sold for, less bought for, in `rows` of the book."""

    product: Product
    rows: np.ndarray
    ticks: np.ndarray
    usd_cents: np.ndarray | None


class Exposure(NamedTuple):
    margin_cents: int = 0
    variation_cents: int = 0
    premium_cents: int = 0


@dataclass(frozen=True)
class Valuation:
    """The cents follow `margins.accounts`, and `exposures` is by member and category.

    `gains` are those of futures. Options have `premiums` instead, by their future's row.
    """

    book: Book
    marks: Mapping[int, Mark]
    gains: dict[int, Gains]
    margins: Margins
    variation_cents: np.ndarray
    exposures: dict[tuple[int, str], Exposure]
    premiums: dict[int, Premiums] = field(default_factory=dict)
    premium_cents: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))

    @property
    def currencies(self) -> set[str]:
        of_futures = {each.product.currency for each in self.gains.values()}
        return of_futures | {each.product.currency for each in self.premiums.values()}

    def gains_in(self, instrument_id: int) -> Gains | None:
        """For a series, its premium."""
        spans, parameters = self.book.spans, self.margins.parameters
        if instrument_id in self.gains or instrument_id not in spans.ids:
            return self.gains.get(instrument_id)
        ((_, rows),) = spans.only(spans.ids == instrument_id).each()
        return _gains(self.book, rows, Mark(0), parameters, instrument_id)


def revalue(
    book: Book, marks: Mapping[int, Mark], parameters: Parameters, owners: Owners
) -> Valuation:
    are_series = parameters.are_series(book.spans.ids)
    gains = {
        instrument_id: _gains(book, rows, marks.get(instrument_id), parameters, instrument_id)
        for instrument_id, rows in book.spans.only(~are_series).each()
    }
    premiums = _premiums(book, book.spans.only(are_series), parameters)
    held = book.accounts, book.instruments, book.rows.lots, book.rows.awaiting
    margins = initial_margin(parameters, *held, needs_rates=False)
    variation = _by_account(book, gains, margins.accounts)
    premium = _premium_by_account(book, premiums, margins.accounts)
    amounts = margins.total_usd_cents, variation, premium
    totals = sums_by(owners.groups_of(margins.accounts), *amounts)
    exposures = {
        member_and_category(group): Exposure(*cents)
        for group, *cents in zip(*(column.tolist() for column in totals), strict=True)
    }
    return Valuation(book, marks, gains, margins, variation, exposures, premiums, premium)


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
    return Gains(product, rows, ticks, _usd_cents(ticks, product, parameters))


def _premiums(book: Book, series: Spans, parameters: Parameters) -> dict[int, Premiums]:
    product_rows, found = parameters.rows_of(series.ids), {}
    for row in numbered(product_rows)[0].tolist():
        product, rows = parameters.products[row].product, series.only(product_rows == row).rows()
        # Carried lots cost nothing, so few rows are left.
        rows = rows[book.rows.cost_ticks[rows] != 0]
        ticks = -book.rows.cost_ticks[rows]
        found[row] = Premiums(product, rows, ticks, _usd_cents(ticks, product, parameters))
    return found


def _usd_cents(ticks: np.ndarray, product: Product, parameters: Parameters) -> np.ndarray | None:
    if (rate := parameters.usd_rate(product.currency)) is None:
        return None
    each = Fraction(cents_per_tick(product, rate))
    cents = weighted_sum(len(ticks), [(each.numerator, ticks)])
    if each.denominator != 1:
        # As at night: once for each account and instrument, a tie going to the even cent.
        cents = nearest_ratio(cents, each.denominator, ties_to_even=True)
    return cents


def _premium_by_account(
    book: Book, premiums: Mapping[int, Premiums], accounts: np.ndarray
) -> np.ndarray:
    converted = [(p.rows, p.usd_cents) for p in premiums.values() if p.usd_cents is not None]
    bound = sum(float(abs(cents).sum(dtype=float)) for _, cents in converted)
    kind = np.int64 if 2 * bound <= _MOST_IN_EIGHT_BYTES else object
    totals = np.zeros(accounts.max(initial=0) + 1, kind)
    for rows, cents in converted:
        np.add.at(totals, book.accounts[rows], cents.astype(kind, copy=False))
    return totals[accounts]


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
