"""Which instruments trade on a day. Asking lists what the rules call for."""

from collections import defaultdict
from datetime import date

from contracts.calendars import ONE_DAY, Calendars, add_months
from contracts.models import Instrument, Product, SettlementPrice
from contracts.names import (
    outright_name,
    parse_name,
    parse_series,
    spread_name,
)
from contracts.options.listings import OptionListings
from contracts.terms import expiry_by_rule, is_in_cycle, terms_on
from core.refusals import Refusal


class Listings:
    """Every product and instrument, in memory. Use it inside `changing_book()`."""

    def __init__(self) -> None:
        self.calendars = Calendars.current()
        self.products = {p.symbol: p for p in Product.objects.prefetch_related("changes")}
        self.by_name: dict[str, Instrument] = {}
        self._outrights: dict[int, dict[date, Instrument]] = defaultdict(dict)
        self.options = OptionListings(self)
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
            self.remember(instrument)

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
            self.options.list_around_the_money(product, day)
            return
        earliest = max(day, product.first_expiry_from or day)
        month = earliest.replace(day=1)
        new = []
        for part in terms_on(product, day).cycle.parts:
            wanted = part.listed
            while wanted:
                if is_in_cycle(part, product, month):
                    known = self.expiring_in(product, month)
                    last_day = known.last_trading_day if known else self._by_rule(product, month)
                    if last_day >= earliest:
                        wanted -= 1
                        if known:
                            self.list_from(known, day)
                        else:
                            new.append(self._outright(product, last_day, day))
                month = add_months(month, 1)
        for instrument in Instrument.objects.bulk_create(new):
            self.remember(instrument)
        if len(first_two := self.outrights(product, day)[:2]) == 2:
            self.list_from(self.spread(*first_two, listed_on=day), day)

    def outright(self, name: str, day: date) -> Instrument:
        """The outright of this name that trades on the day, or a refusal that says why not."""
        symbol, expiries = parse_name(name)
        product = self.product(symbol)
        if len(expiries) > 1:
            raise _refusal("spread", f"{name} is a spread: give each of its legs a row")
        self.list_product(product, day)
        if product.is_option or parse_series(name):
            name = self.options.list_if_on_the_grid(name, day)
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

    def add_outright(self, product: Product, expiry: date, *, listed_on: date | None) -> Instrument:
        instrument = self._outright(product, expiry, listed_on)
        instrument.save()
        return self.remember(instrument)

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
        return self.by_name.get(name) or self.remember(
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

    def remember(self, instrument: Instrument) -> Instrument:
        self.by_name[instrument.name] = instrument
        if instrument.is_option:
            self.options.remember(instrument)
        elif not instrument.is_spread:
            self._outrights[instrument.product_id][instrument.expiry_month] = instrument
        return instrument

    def list_from(self, instrument: Instrument, day: date) -> None:
        # A file for a later day may have listed it first.
        if instrument.listed_on and day < instrument.listed_on and not instrument.is_delisted:
            instrument.listed_on = day
            instrument.save(update_fields=["listed_on"])


def _refusal(code: str, message: str) -> Refusal:
    return Refusal(code, message, field="instrument")
