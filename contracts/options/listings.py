"""Which series of options trade on a day. A `Listings` has one of these, as its `options`."""

from __future__ import annotations

from collections import defaultdict
from datetime import date
from typing import TYPE_CHECKING

from django.db.models import DateField, IntegerField, QuerySet

from contracts.models import BasePrice, Instrument, Product
from contracts.names import (
    LONGEST_NAME,
    SeriesTerms,
    outright_name,
    parse_name,
    parse_series,
    series_name,
)
from contracts.prices_in_force import priced
from contracts.terms import is_in_cycle, terms_on
from core.compiled import Slot, compiled
from core.refusals import Refusal

if TYPE_CHECKING:
    from contracts.listings import Listings


class OptionListings:
    def __init__(self, listings: Listings) -> None:
        self._listings = listings
        self._series: dict[int | None, list[Instrument]] = defaultdict(list)

    def remember(self, series: Instrument) -> None:
        self._series[series.underlying_id].append(series)

    def series(self, day: date) -> list[Instrument]:
        """The series of options that trade on the day."""
        return [each for month in self._series.values() for each in month if each.trades_on(day)]

    def series_on(self, future: Instrument) -> list[Instrument]:
        return self._series.get(future.pk, [])

    def option_months(self, option: Product, day: date) -> list[Instrument]:
        """The futures on which the rules list this option's series, nearest first."""
        assert option.underlying
        if day < (option.launched_on or day):
            return []
        self._listings.list_product(option.underlying, day)
        earliest = option.first_expiry_from or day
        later = [
            f
            for f in self._listings.outrights(option.underlying, day)
            if f.last_trading_day >= earliest
        ]
        months: list[Instrument] = []
        for part in terms_on(option, day).cycle.parts:
            taken = [f for f in later if is_in_cycle(part, option, f.expiry_month)][: part.listed]
            later = later[later.index(taken[-1]) + 1 :] if taken else later
            months += taken
        return months

    def list_strikes(self, future: Instrument, ticks: int, day: date) -> list[Instrument]:
        """List what the rules call for with the future at this price. Returns the new series."""
        new = []
        for option in self._listings.products.values():
            if option.underlying_id == future.product_id and future in self.option_months(
                option, day
            ):
                terms = terms_on(option, day)
                strikes = terms.strike_rule.around(option, ticks, each_side=terms.strikes_each_side)
                wanted = [
                    (strike, right) for strike in strikes for right in Instrument.Right.values
                ]
                new += self.add_series(option, future, wanted, listed_on=day)
        return new

    def add_series(
        self,
        option: Product,
        future: Instrument,
        wanted: list[tuple[int, str]],
        *,
        listed_on: date | None,
    ) -> list[Instrument]:
        """Each is a strike in ticks and a right. Returns those that were not there."""
        known = {
            (s.strike_ticks, s.right): s for s in self.series_on(future) if s.product == option
        }
        new = []
        for strike, right in wanted:
            if series := known.get((strike, right)):
                self._listings.list_from(series, listed_on or date.max)
                continue
            name = series_name(option.symbol, future.name, option.price(strike), right)
            if len(name) <= LONGEST_NAME:
                new.append(
                    Instrument(
                        product=option,
                        name=name,
                        expiry_month=future.expiry_month,
                        last_trading_day=future.last_trading_day,
                        listed_on=listed_on,
                        follows_rule=False,
                        underlying=future,
                        strike_ticks=strike,
                        right=right,
                    )
                )
        return [self._listings.remember(each) for each in Instrument.objects.bulk_create(new)]

    def read_series(self, name: str) -> tuple[Product, str, int, str]:
        """The option, the name of its future, the strike in ticks and the right."""
        symbol, expiries = parse_name(name)
        option, terms = self._listings.product(symbol), parse_series(name)
        if not option.underlying:
            raise _not_listed(f"{name} has a strike, but {symbol} is a future")
        if terms is None:
            example = f"{outright_name(symbol, expiries[0])}-STRIKE-C"
            message = f"{symbol} is an option, so name a series, like {example} or -P"
            raise _not_listed(message)
        future = outright_name(option.underlying.symbol, expiries[0])
        return option, future, _strike_ticks(option, name, terms), terms.right

    def stored_name(self, name: str) -> str:
        """A series' name gives its strike all of its places."""
        if not parse_series(name):
            return name
        option, future_name, strike, right = self.read_series(name)
        return series_name(option.symbol, future_name, option.price(strike), right)

    def list_around_the_money(self, option: Product, day: date) -> None:
        months = self.option_months(option, day)
        prices = [_reference_ticks(future, day) for future in months]
        nearest = next((ticks for ticks in prices if ticks is not None), None)
        for future, ticks in zip(months, prices, strict=True):
            if (ticks := nearest if ticks is None else ticks) is not None:
                self.list_strikes(future, ticks, day)

    def list_if_on_the_grid(self, name: str, day: date) -> str:
        """Returns the name as it is stored."""
        option, future_name, strike, right = self.read_series(name)
        name = self.stored_name(name)
        known, future = self._listings.by_name.get(name), self._listings.by_name.get(future_name)
        if known and (known.trades_on(day) or known.is_delisted):
            return name
        months = self.option_months(option, day)
        if future and future in months:
            beside = terms_on(option, day).strike_rule.around(option, strike, each_side=0)
            if strike in beside:
                self.add_series(option, future, [(strike, right)], listed_on=day)
                return name
            hint = f"the nearest strikes are {' and '.join(str(option.price(s)) for s in beside)}"
        elif months and day <= (future.last_trading_day if future else parse_name(name)[1][0]):
            hint = f"its series are on {' and '.join(map(str, months))}"
        else:
            return name
        message = f"{name} is not listed on {day} ({hint}; `load instruments` lists one by name)"
        raise _not_listed(message)


def _strike_ticks(option: Product, name: str, terms: SeriesTerms) -> int:
    try:
        if terms.strike:
            return option.ticks(terms.strike)
    except Refusal as refusal:
        raise _not_listed(f"in {name} the strike {refusal.message}") from None
    raise _not_listed(f"in {name} the strike must be above zero")


def _reference_ticks(future: Instrument, day: date) -> int | None:
    ticks = _settled_ticks.first(future=future.pk, day=day)
    return _base_ticks.first(future=future.pk) if ticks is None else ticks


@compiled(future=IntegerField(), day=DateField())
def _settled_ticks(future: Slot, day: Slot) -> QuerySet:
    settled = priced().filter(instrument=future, day__lt=day).order_by("-day")
    return settled.values_list("ticks_in_force", flat=True)[:1]


@compiled(future=IntegerField())
def _base_ticks(future: Slot) -> QuerySet:
    base = BasePrice.objects.in_force().filter(instrument=future).order_by("-id")
    return base.values_list("price_ticks", flat=True)[:1]


def _not_listed(message: str) -> Refusal:
    return Refusal("unknown_instrument", message, field="instrument")
