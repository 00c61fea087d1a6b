"""Which instruments trade on a day. Asking lists what the rules call for."""

from collections import defaultdict
from datetime import date

from django.db.models import DateField, IntegerField, QuerySet

from contracts.calendars import ONE_DAY, Calendars, add_months
from contracts.expiry_rules import ExpiryRule, MonthCycle
from contracts.models import BasePrice, Instrument, Product, SettlementPrice
from contracts.names import (
    LONGEST_NAME,
    SeriesTerms,
    outright_name,
    parse_name,
    parse_series,
    series_name,
    spread_name,
)
from contracts.prices_in_force import priced
from contracts.terms import expiry_by_rule, terms_on
from core.compiled import Slot, compiled
from core.refusals import Refusal


class Listings:
    """Every product and instrument, in memory. Use it inside `changing_book()`."""

    def __init__(self) -> None:
        self.calendars = Calendars.current()
        self.products = {p.symbol: p for p in Product.objects.prefetch_related("changes")}
        self.by_name: dict[str, Instrument] = {}
        self._outrights: dict[int, dict[date, Instrument]] = defaultdict(dict)
        self._series: dict[int | None, list[Instrument]] = defaultdict(list)
        self._listed: set[tuple[str, date]] = set()
        products_by_id = {product.pk: product for product in self.products.values()}
        for product in self.products.values():
            if product.underlying_id:
                product.underlying = products_by_id[product.underlying_id]
        instruments = {instrument.pk: instrument for instrument in Instrument.objects.all()}
        for instrument in instruments.values():
            instrument.product = products_by_id[instrument.product_id]
            if instrument.underlying_id:
                instrument.underlying = instruments[instrument.underlying_id]
            self._remember(instrument)

    def product(self, symbol: str, *, field: str = "instrument") -> Product:
        if symbol not in self.products:
            raise Refusal("unknown_product", f"there is no product {symbol}", field=field)
        return self.products[symbol]

    def expiring_in(self, product: Product, month: date) -> Instrument | None:
        return self._outrights[product.pk].get(month)

    def outrights(self, product: Product, day: date) -> list[Instrument]:
        """The product's outrights that trade on the day, nearest first."""
        live = (i for i in self._outrights[product.pk].values() if i.trades_on(day))
        return sorted(live, key=lambda instrument: instrument.last_trading_day)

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
        self.list_product(option.underlying, day)
        earliest = option.first_expiry_from or day
        later = [
            f for f in self.outrights(option.underlying, day) if f.last_trading_day >= earliest
        ]
        months: list[Instrument] = []
        for part in terms_on(option, day).cycle.parts:
            taken = [f for f in later if _is_in(part, option, f.expiry_month)][: part.listed]
            later = later[later.index(taken[-1]) + 1 :] if taken else later
            months += taken
        return months

    def list_all(self, day: date) -> list[Instrument]:
        """List every product for the day, and return the futures' outrights."""
        for product in self.products.values():
            self.list_product(product, day)
        return [i for product in self.products.values() for i in self.outrights(product, day)]

    def overdue(self, day: date) -> list[Instrument]:
        """Outrights that end on this day without trading on it.

        Their last day became a holiday when the day before had been settled already.
        """
        left_open = SettlementPrice.objects.filter(
            day=self.calendars.on_or_before(day - ONE_DAY),
            is_final=False,
            instrument__last_trading_day__lt=day,
        )
        return [self.by_name[name] for name in left_open.values_list("instrument__name", flat=True)]

    def ends_on(self, instrument: Instrument, day: date) -> bool:
        """Whether its price for the day is its final one."""
        return instrument.last_trading_day < self.calendars.next_business_day(day)

    def to_be_priced(self, name: str, day: date) -> Instrument:
        """As `outright`, but it may be overdue."""
        known = self.by_name.get(name)
        if known and known.last_trading_day < day and known in self.overdue(day):
            return known
        return self.outright(name, day)

    def list_product(self, product: Product, day: date) -> None:
        if (product.symbol, day) in self._listed or day < (product.launched_on or day):
            return
        self._listed.add((product.symbol, day))
        if product.is_option:
            self._list_around_the_money(product, day)
            return
        earliest = max(day, product.first_expiry_from or day)
        month = earliest.replace(day=1)
        new = []
        for part in terms_on(product, day).cycle.parts:
            wanted = part.listed
            while wanted:
                if _is_in(part, product, month):
                    known = self.expiring_in(product, month)
                    last_day = known.last_trading_day if known else self._by_rule(product, month)
                    if last_day >= earliest:
                        wanted -= 1
                        if known:
                            self._list_from(known, day)
                        else:
                            new.append(self._outright(product, last_day, day))
                month = add_months(month, 1)
        for instrument in Instrument.objects.bulk_create(new):
            self._remember(instrument)
        if len(first_two := self.outrights(product, day)[:2]) == 2:
            self._list_from(self.spread(*first_two, listed_on=day), day)

    def outright(self, name: str, day: date) -> Instrument:
        """The outright of this name that trades on the day, or a refusal that says why not."""
        symbol, expiries = parse_name(name)
        product = self.product(symbol)
        if len(expiries) > 1:
            raise _refusal("spread", f"{name} is a spread: give each of its legs a row")
        self.list_product(product, day)
        if product.is_option or parse_series(name):
            name = self._list_if_on_the_grid(name, day)
        instrument = self.by_name.get(name)
        if instrument and instrument.trades_on(day):
            return instrument
        if instrument and instrument.is_delisted:
            message = f"{name} is delisted (`load instruments` lists it again)"
            raise _refusal("unknown_instrument", message)
        if day > (last_day := instrument.last_trading_day if instrument else expiries[0]):
            raise _refusal("expired_instrument", f"{name} expired on {last_day}, before {day}")
        if product.launched_on and day < product.launched_on:
            message = f"{name} is not listed on {day}: {symbol} starts on {product.launched_on}"
            raise _refusal("unknown_instrument", message)
        namesake = self.expiring_in(product, expiries[0].replace(day=1))
        hint = f"that month's is {namesake}; " if namesake and namesake.name != name else ""
        message = f"{name} is not listed on {day} ({hint}`load instruments` lists one by name)"
        raise _refusal("unknown_instrument", message)

    def list_strikes(self, future: Instrument, ticks: int, day: date) -> list[Instrument]:
        """List what the rules call for with the future at this price. Returns the new series."""
        new = []
        for option in self.products.values():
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
                self._list_from(series, listed_on or date.max)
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
        return [self._remember(each) for each in Instrument.objects.bulk_create(new)]

    def read_series(self, name: str) -> tuple[Product, str, int, str]:
        """The option, the name of its future, the strike in ticks and the right."""
        symbol, expiries = parse_name(name)
        option, terms = self.product(symbol), parse_series(name)
        if not option.underlying:
            raise _refusal("unknown_instrument", f"{name} has a strike, but {symbol} is a future")
        if terms is None:
            example = f"{outright_name(symbol, expiries[0])}-STRIKE-C"
            message = f"{symbol} is an option, so name a series, like {example} or -P"
            raise _refusal("unknown_instrument", message)
        future = outright_name(option.underlying.symbol, expiries[0])
        return option, future, _strike_ticks(option, name, terms), terms.right

    def stored_name(self, name: str) -> str:
        """A series' name gives its strike all of its places."""
        if not parse_series(name):
            return name
        option, future_name, strike, right = self.read_series(name)
        return series_name(option.symbol, future_name, option.price(strike), right)

    def _list_around_the_money(self, option: Product, day: date) -> None:
        months = self.option_months(option, day)
        prices = [_reference_ticks(future, day) for future in months]
        nearest = next((ticks for ticks in prices if ticks is not None), None)
        for future, ticks in zip(months, prices, strict=True):
            if (ticks := nearest if ticks is None else ticks) is not None:
                self.list_strikes(future, ticks, day)

    def _list_if_on_the_grid(self, name: str, day: date) -> str:
        """Returns the name as it is stored."""
        option, future_name, strike, right = self.read_series(name)
        name = self.stored_name(name)
        known, future = self.by_name.get(name), self.by_name.get(future_name)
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
        raise _refusal("unknown_instrument", message)

    def add_outright(self, product: Product, expiry: date, *, listed_on: date | None) -> Instrument:
        instrument = self._outright(product, expiry, listed_on)
        instrument.save()
        return self._remember(instrument)

    def _by_rule(self, product: Product, month: date) -> date:
        expiry = expiry_by_rule(product, month, self.calendars)
        assert expiry is not None
        return expiry

    def _outright(self, product: Product, expiry: date, listed_on: date | None) -> Instrument:
        return Instrument(
            product=product,
            expiry_month=expiry.replace(day=1),
            listed_on=listed_on,
            **self.dated(product, expiry),
        )

    def dated(self, product: Product, expiry: date) -> dict[str, object]:
        """The fields of an outright that follow from the date in its name."""
        by_rule = expiry_by_rule(product, expiry.replace(day=1), self.calendars)
        return {
            "name": outright_name(product.symbol, expiry),
            "last_trading_day": self.calendars.on_or_before(expiry),
            "follows_rule": expiry == by_rule,
        }

    def spread(self, near: Instrument, far: Instrument, *, listed_on: date | None) -> Instrument:
        name = spread_name(near.name, far.name)
        return self.by_name.get(name) or self._remember(
            Instrument.objects.create(
                product=near.product,
                name=name,
                expiry_month=near.expiry_month,
                last_trading_day=near.last_trading_day,
                listed_on=listed_on,
                follows_rule=listed_on is not None,
                near=near,
                far=far,
            )
        )

    def _remember(self, instrument: Instrument) -> Instrument:
        self.by_name[instrument.name] = instrument
        if instrument.is_option:
            self._series[instrument.underlying_id].append(instrument)
        elif not instrument.is_spread:
            self._outrights[instrument.product_id][instrument.expiry_month] = instrument
        return instrument

    def _list_from(self, instrument: Instrument, day: date) -> None:
        # A file for a later day may have listed it first.
        if instrument.listed_on and day < instrument.listed_on and not instrument.is_delisted:
            instrument.listed_on = day
            instrument.save(update_fields=["listed_on"])


def _strike_ticks(option: Product, name: str, terms: SeriesTerms) -> int:
    try:
        if terms.strike:
            return option.ticks(terms.strike)
    except Refusal as refusal:
        raise _refusal("unknown_instrument", f"in {name} the strike {refusal.message}") from None
    raise _refusal("unknown_instrument", f"in {name} the strike must be above zero")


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


def _is_in(part: MonthCycle, product: Product, month: date) -> bool:
    """Where a change of terms has come by that month, the new cycle alone decides."""
    terms = terms_on(product, month)
    early = ExpiryRule.parse(terms.last_trading_day).months_before_delivery
    delivery, parts = add_months(month, early).month, terms.cycle.parts
    return any(delivery in each.delivery_months for each in ([part] if part in parts else parts))


def _refusal(code: str, message: str) -> Refusal:
    return Refusal(code, message, field="instrument")
