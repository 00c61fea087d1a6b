"""The stored prices that can bear witness over a span of days, read once."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from contracts.models import (
    BasePrice,
    BusinessDay,
    ClosingQuote,
    Confirmation,
    EnteredPrice,
    FigureKind,
    Instrument,
    Product,
)
from contracts.prices_in_force import ticks_in_force
from contracts.terms import Terms, terms_on
from contracts.witnesses.judgement import Source, Witness
from contracts.witnesses.records import OpenedDays, confirmed_rows


class Market:
    """`instruments` should hold every month of each product that is asked about."""

    def __init__(self, instruments: Iterable[Instrument], first: date, last: date) -> None:
        self.opened = OpenedDays()
        self.outrights = {each.pk: each for each in instruments if not each.is_spread}
        self._months: dict[int, list[Instrument]] = defaultdict(list)
        for each in self.outrights.values():
            if not each.is_option:
                self._months[each.product_id].append(each)
        self._span = first, last
        self._previous: dict[date, dict[int, int]] = {}
        self._terms: dict[tuple[int, date], Terms] = {}
        self._expected: dict[int, tuple[date, int]] = {}

    @classmethod
    def of_products(cls, product_ids: Iterable[int], first: date, last: date) -> "Market":
        instruments = Instrument.objects.filter(product__in=set(product_ids), near=None)
        return cls(instruments.prefetch_related("product__changes"), first, last)

    def other_months(self, instrument: Instrument, day: date) -> list[Instrument]:
        """Those that have not expired, nearest to it first. An option has none."""
        months = self._months[instrument.product_id]
        return sorted(
            (each for each in months if each != instrument and each.last_trading_day >= day),
            key=lambda each: abs(each.last_trading_day - instrument.last_trading_day),
        )

    def band(self, instrument: Instrument, day: date) -> int:
        """The static band in ticks, or zero for none. One in percent needs a reference price.

        An option with none takes its future's at the strike, as a premium often halves in a day.
        """
        product = instrument.product
        terms = self._terms_of(product, day)
        reference = self.reference(instrument, day) if terms.static_band_percent else None
        own = terms.static_band_ticks(product, reference.value if reference else None)
        if own or not (future := product.underlying):
            return own
        return self._terms_of(future, day).static_band_ticks(future, instrument.strike_ticks)

    def _terms_of(self, product: Product, day: date) -> Terms:
        if (product.pk, day) not in self._terms:
            self._terms[product.pk, day] = terms_on(product, day)
        return self._terms[product.pk, day]

    def expect(self, instrument: Instrument, day: date, ticks: int) -> None:
        """A day that is not settled yet will settle at this, so later days are compared with it."""
        self._expected[instrument.pk] = day, ticks

    def previous(self, instrument: Instrument, day: date) -> Witness | None:
        settled = next((each for each in self._settled_days if each < day), date.min)
        expected_on, ticks = self._expected.get(instrument.pk, (date.min, 0))
        if settled < expected_on < day:
            words = f"the price entered for {expected_on}"
            return witness(Source.PREVIOUS, instrument, ticks, words)
        if settled not in self._previous:
            self._previous[settled] = ticks_in_force(settled)
        if (found := self._previous[settled].get(instrument.pk)) is None:
            return None
        return witness(Source.PREVIOUS, instrument, found, "the previous settlement")

    def reference(self, instrument: Instrument, day: date) -> Witness | None:
        """The previous settlement, or what stands in for it."""
        if previous := self.previous(instrument, day):
            return previous
        if (base := self._base_prices.get(instrument.pk)) is not None:
            return witness(Source.BASE, instrument, base, "the base price")
        return self.nearest_month(instrument, day)

    def nearest_month(self, instrument: Instrument, day: date) -> Witness | None:
        for other in self.other_months(instrument, day):
            if previous := self.previous(other, day):
                words = f"the previous settlement of {other}"
                return witness(Source.NEAREST_MONTH, other, previous.value, words)
        return None

    @cached_property
    def entered(self) -> dict[date, dict[int, EnteredPrice]]:
        return self._by_day(EnteredPrice.objects.standing())

    @cached_property
    def quotes(self) -> dict[date, dict[int, ClosingQuote]]:
        return self._by_day(ClosingQuote.objects.in_force())

    @cached_property
    def traded_days(self) -> set[date]:
        """No other day can have trades."""
        return set(BusinessDay.objects.filter(date__range=self._span).values_list("pk", flat=True))

    @cached_property
    def confirmed_quotes(self) -> set[int]:
        return confirmed_rows(FigureKind.QUOTE)

    @cached_property
    def confirmed_prices(self) -> set[tuple[Any, ...]]:
        """Each as its day, instrument id and ticks. An entered one only while it stands."""
        confirmed = Confirmation.objects.filter(kind=FigureKind.PRICE, day__range=self._span)
        prices: set[tuple[Any, ...]] = set()
        rows: Any = confirmed.values_list("day", "instrument", "price_ticks", "figure_id")
        for day, pk, ticks, row_id in rows:
            if row_id is None:
                prices.add((day, pk, ticks))
            elif (entered := self.entered[day].get(pk)) and entered.pk == row_id:
                prices.add((day, pk, entered.price_ticks))
        return prices

    @cached_property
    def _base_prices(self) -> dict[int, int]:
        rows = BasePrice.objects.in_force().order_by("id")
        return dict(rows.values_list("instrument", "price_ticks"))

    @cached_property
    def _settled_days(self) -> list[date]:
        settled = BusinessDay.objects.filter(settled_at__isnull=False, date__lt=self._span[1])
        return list(settled.order_by("-date").values_list("date", flat=True))

    def _by_day(self, rows: QuerySet[Any]) -> dict[date, dict[int, Any]]:
        by_day: dict[date, dict[int, Any]] = defaultdict(dict)
        for row in rows.filter(day__range=self._span).order_by("id"):
            if row.instrument_id in self.outrights:
                row.instrument = self.outrights[row.instrument_id]
                by_day[row.day][row.instrument_id] = row
        return by_day


def witness(source: Source, instrument: Instrument, ticks: int, words: str) -> Witness:
    return Witness(source, ticks, f"{words} ({instrument.product.price(ticks):,f})")
