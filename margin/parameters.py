"""All that initial margin depends on besides positions, as it stands on one day."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, fields, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import NamedTuple

import numpy as np

from contracts.as_settled import products_on
from contracts.days import current_day
from contracts.models import Instrument, Product
from contracts.rates import spot_rates_at
from contracts.terms import terms_on
from core.clock import dubai_date
from core.money import USD, from_cents, nearest, trimmed
from margin.models import CreditChange, MarginRate, ParameterChange
from margin.options.arrays import SeriesRisk
from margin.options.sources import risk_on
from margin.scenarios import WORST_LOSS

# Percent off both lots, until risk staff set another figure for the pair.
DEFAULT_CREDITS = {("DBRC", "DWTI"): Decimal(80)}


class Spot(NamedTuple):
    usd_rate: Decimal
    as_of: datetime


@dataclass(frozen=True)
class ProductParameters:
    """`rate` and `extra_margin` are per lot in the trading currency. The benefit is in percent.

    Two are for the options on it: points of volatility, and a charge in USD for a short lot.
    `Parameters` fills in `usd_rate`, which converts that charge.
    """

    product: Product
    rate: Decimal
    spread_benefit: Decimal = Decimal(100)
    extra_margin: Decimal = Decimal(0)
    delivery_multiple: Decimal = Decimal(5)
    volatility_scan: Decimal = Decimal(3)
    short_option_minimum: Decimal = Decimal(20)
    usd_rate: Decimal = Decimal(1)

    @classmethod
    def fold(
        cls, product: Product, changes: Iterable[ParameterChange], day: date
    ) -> ProductParameters:
        values = {
            name: Decimal(value)
            for change in changes
            if change.effective_from <= day
            for name, value in change.values.items()
        }
        rate = trimmed(terms_on(product, day).initial_margin, least_places=2)
        return cls(product, rate, **values)

    @property
    def scan_per_lot(self) -> Fraction:
        return Fraction(self.rate) * WORST_LOSS

    @property
    def charge_per_spread(self) -> Fraction:
        """For a long lot in one month against a short lot in another."""
        return 2 * Fraction(self.rate) * (1 - Fraction(self.spread_benefit) / 100)

    @property
    def delivery_per_lot(self) -> Fraction:
        return Fraction(self.rate) * Fraction(self.delivery_multiple)

    @property
    def minimum_per_lot(self) -> Decimal:
        """The short option minimum in the trading currency."""
        if self.usd_rate == 1:
            return self.short_option_minimum
        usd_cents = 100 * Fraction(self.short_option_minimum)
        return from_cents(nearest(usd_cents / Fraction(self.usd_rate)))

    @property
    def unpriced_per_lot(self) -> Fraction:
        """For a short option that cannot be priced, beside what it is known to be worth."""
        return max(self.scan_per_lot, Fraction(self.minimum_per_lot))


OPTION_PARAMETERS = ("volatility_scan", "short_option_minimum")
PARAMETERS = tuple(
    field.name
    for field in fields(ProductParameters)
    if field.name not in ("product", "usd_rate", *OPTION_PARAMETERS)
)


class _CreditTerms(NamedTuple):
    first: str
    second: str
    percent: Decimal


class Credit(_CreditTerms):
    """Between two products, by symbol. One offset takes `first_lots` against `second_lots`.

    Those two are not among the tuple's items, as programs unpack it into three.
    """

    first_lots = second_lots = 1

    def __new__(
        cls, first: str, second: str, percent: Decimal, first_lots: int = 1, second_lots: int = 1
    ) -> Credit:
        credit = super().__new__(cls, first, second, percent)
        credit.first_lots, credit.second_lots = first_lots, second_lots
        return credit

    def lots_of(self, symbol: str) -> int:
        return self.first_lots if symbol == self.first else self.second_lots


class Charges(NamedTuple):
    """A product's charges for one lot, as whole numbers of `1 / denominator` of a cent."""

    denominator: int
    net: int
    spread: int
    extra: int
    delivery: int
    credits: dict[Credit, int]  # For one offset, which may take several lots.
    short_option: int = 0


class Parameters:
    """Never changes once made. Make another when a parameter, a rate or the listings do.

    An option product is not among `products`: `underlying_of` gives its future's id for its own.
    """

    def __init__(
        self,
        day: date,
        products: Sequence[ProductParameters],
        credits: Iterable[Credit],
        spots: Mapping[str, Spot],
        product_of_instrument: Mapping[int, int],
        underlying_of: Mapping[int, int] | None = None,
    ) -> None:
        self.day, self.spots = day, dict(spots)
        self.products = [
            replace(each, usd_rate=self.usd_rate(each.product.currency) or Decimal(1))
            for each in products
        ]
        self.row_of_symbol = {each.product.symbol: row for row, each in enumerate(products)}
        # The largest credit takes its lots first, and a lot earns only one.
        self.credits = sorted(credits, key=lambda credit: (-credit.percent, credit))
        futures = {each.product.pk: row for row, each in enumerate(products)}
        options = {pk: futures[future_id] for pk, future_id in (underlying_of or {}).items()}
        self._row_of_product = futures | options
        self.optioned = [self.products[row].product for row in sorted(set(options.values()))]
        apart = futures | dict.fromkeys(options, len(products))
        self._rows = _by_instrument(product_of_instrument, self._row_of_product)
        self._rows_apart = _by_instrument(product_of_instrument, apart)
        self._read_options: Callable[[Parameters], SeriesRisk] = risk_on

    @classmethod
    def on(cls, day: date, spots: Mapping[str, Spot]) -> Parameters:
        # Before the products, so that each instrument's product is among them.
        instruments = dict(Instrument.objects.values_list("pk", "product_id"))
        changes = defaultdict(list)
        for change in ParameterChange.objects.all():
            changes[change.product_id].append(change)
        everything = products_on(day)
        underlying_of = {each.pk: each.underlying_id for each in everything if each.underlying_id}
        products = [
            ProductParameters.fold(product, changes[product.pk], day)
            for product in everything
            if not product.is_option
        ]
        # A settled day knows nothing of a product that came after it.
        known = {each.pk for each in everything}
        instruments = {pk: product for pk, product in instruments.items() if product in known}
        symbols = {each.product.symbol for each in products}
        credits = [c for c in credits_on(day) if {c.first, c.second} <= symbols]
        return cls(day, products, credits, spots, instruments, underlying_of)

    @classmethod
    def current(cls, now: datetime) -> Parameters:
        """The open day's, at the latest spot rates."""
        return cls.on(current_day() or dubai_date(now), latest_spots(now))

    @classmethod
    def settled(cls, day: date) -> Parameters:
        """Those that the day's run used."""
        rates = MarginRate.objects.filter(day=day)
        return cls.on(day, {rate.currency: Spot(rate.usd_rate, rate.as_of) for rate in rates})

    def without_credits(self) -> Parameters:
        """For margin that no position in another product can be relied on to lower."""
        plain = self.with_options(lambda _: self.options)
        plain.credits = []
        vars(plain).pop("charges", None)
        return plain

    def with_options(self, read: Callable[[Parameters], SeriesRisk]) -> Parameters:
        """The same with other risk arrays, which are read when they are first needed."""
        other = copy(self)
        other._read_options, other.charges = read, self.charges
        vars(other).pop("options", None)
        return other

    @cached_property
    def options(self) -> SeriesRisk:
        """The arrays that a settled day stored, or those of the marks when first needed."""
        return self._read_options(self)

    def row_of(self, product: Product) -> int:
        """Its place in `products`, or its future's."""
        return self._row_of_product[product.pk]

    def usd_rate(self, currency: str) -> Decimal | None:
        if currency == USD:
            return Decimal(1)
        return self.spots[currency].usd_rate if currency in self.spots else None

    def knows(self, instrument_id: int) -> bool:
        """False for an instrument that was listed after these were read."""
        return bool(self._rows.take(instrument_id, mode="clip") >= 0)

    def knows_all(self, instrument_ids: np.ndarray) -> bool:
        return bool(self._rows.take(instrument_ids, mode="clip").min(initial=0) >= 0)

    def rows_of(self, instrument_ids: np.ndarray) -> np.ndarray:
        """The place of each instrument's product in `products`. A series has its future's."""
        return _known(self._rows.take(instrument_ids, mode="clip"))

    def rows_apart(self, instrument_ids: np.ndarray) -> np.ndarray:
        """The same, but every series is one past the last product."""
        return _known(self._rows_apart.take(instrument_ids, mode="clip"))

    def are_series(self, instrument_ids: np.ndarray) -> np.ndarray:
        return self._rows_apart.take(instrument_ids, mode="clip") == len(self.products)

    @cached_property
    def charges(self) -> list[Charges]:
        return [self._charges(each) for each in self.products]

    def _charges(self, of: ProductParameters) -> Charges:
        credits = [c for c in self.credits if of.product.symbol in (c.first, c.second)]
        amounts = [of.scan_per_lot, of.charge_per_spread / 2, Fraction(of.extra_margin)]
        amounts += [of.delivery_per_lot, Fraction(of.minimum_per_lot)]
        amounts += [
            of.scan_per_lot * credit.lots_of(of.product.symbol) * Fraction(credit.percent) / 100
            for credit in credits
        ]
        denominator = lcm(*((amount * 100).denominator for amount in amounts))
        whole = (int(each * 100 * denominator) for each in amounts)
        net, spread, extra, delivery, short_option, *off = whole
        by_credit = dict(zip(credits, off, strict=True))
        return Charges(denominator, net, spread, extra, delivery, by_credit, short_option)


def _by_instrument(product_of: Mapping[int, int], row_of: Mapping[int, int]) -> np.ndarray:
    rows = np.full(max(product_of, default=0) + 2, -1)
    rows[list(product_of)] = [row_of[product_id] for product_id in product_of.values()]
    return rows


def _known(rows: np.ndarray) -> np.ndarray:
    if rows.min(initial=0) < 0:
        raise AssertionError("an instrument is newer than the margin parameters")
    return rows


def credits_on(day: date) -> list[Credit]:
    changes = CreditChange.objects.filter(effective_from__lte=day)
    rows = changes.values_list(
        "first__symbol", "second__symbol", "percent", "first_lots", "second_lots"
    )
    credits = {pair: Credit(*pair, percent) for pair, percent in DEFAULT_CREDITS.items()}
    for first, second, percent, *lots in rows:
        credits[first, second] = Credit(first, second, trimmed(percent), *lots)
    return [credit for credit in credits.values() if credit.percent]


def latest_spots(now: datetime) -> dict[str, Spot]:
    rates = (rate for rate in spot_rates_at(now) if rate.currency != USD)
    return {rate.currency: Spot(rate.usd_rate, rate.as_of) for rate in rates}
