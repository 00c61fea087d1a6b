"""The prices and USD rates that a repair changes, found as each day's run would find them."""

from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet

from contracts import rates
from contracts.calendars import Calendars
from contracts.days import close_of
from contracts.models import Instrument, RbiRate, SettlementPrice
from contracts.terms import terms_on
from core import audit_log
from core.audit_log import Stamp
from core.clock import DUBAI
from core.money import USD
from core.refusals import Refusal
from margin.variation import cross_rate
from settlement.corrections import doubts
from settlement.corrections.models import PriceCorrection, RateCorrection, Repair
from settlement.corrections.option_prices import Month
from settlement.corrections.prices import (
    by_formula,
    no_price,
    of_series,
    rbi_rate_for,
    standing_ticks,
    stated_price,
    with_derived,
)
from settlement.corrections.prices_now import PricesNow
from settlement.corrections.standing import standing_of
from settlement.prices.fixing import described


def posted_prices() -> QuerySet[SettlementPrice]:
    """Each comes after any that it can follow."""
    prices = SettlementPrice.objects.select_related("instrument__product")
    return prices.order_by("day", "is_final", "name")


class Repricing:
    """Stores the corrections of one repair. Hold the book's lock."""

    def __init__(self, repair: Repair, stamp: Stamp) -> None:
        self._repair, self._stamp = repair, stamp
        self.prices: list[PriceCorrection] = []
        self.rates: list[RateCorrection] = []
        self.warnings: list[str] = []

    def store(self, corrections: Iterable[PriceCorrection]) -> None:
        for correction in corrections:
            correction.repair, correction.made_on = self._repair, self._repair.made_on
            correction.approved_at, correction.approved_by = self._stamp.at, self._stamp.actor
            correction.save()
            self.prices.append(correction)
            if correction.is_incidental:
                continue
            price, request = correction.price, self._repair.request
            after = {"price": correction.new_price, "instrument": price.name, "day": price.day}
            after |= {"request": str(request)} if request else {}
            before = {"price": correction.old_price}
            audit_log.record(self._stamp, "price corrected", correction, before=before, after=after)

    def refix(self, price: SettlementPrice) -> None:
        """Refuses if the day would have had no price."""
        ticks, basis = stated_price(price) or self._computed(price)
        if ticks != (old := standing_of(price).ticks):
            correction = PriceCorrection(price=price, old_ticks=old, new_ticks=ticks, basis=basis)
            self.store(with_derived(correction))

    def follow_entered(self, price: SettlementPrice) -> None:
        """One was entered or withdrawn. A day that has had no price may go on without."""
        if stated_price(price) or standing_of(price).ticks is not None:
            made = len(self.prices)
            self.refix(price)
            if self.prices[made:]:
                doubts.check_fallback(self.prices[made], self._repair)

    def follow_trades(self, price: SettlementPrice) -> None:
        """Where the trades that are left form no price, the one that it has stays."""
        if price.is_final or price.instrument.is_option or standing_of(price).ticks is None:
            return
        try:
            self.refix(price)
        except Refusal as refusal:
            if refusal.code != "price_missing":
                raise
            self.warnings.append(
                f"Warning: nothing is left to form the price of {price.name} for {price.day}, "
                "so it stays. If it is wrong, correct it."
            )

    def follow_months(self, touched: Collection[tuple[date, int]]) -> None:
        """Trades or volatilities of these futures or series have come or gone."""
        named = Instrument.objects.filter(pk__in={pk for _, pk in touched})
        future_of = {pk: future or pk for pk, future in named.values_list("pk", "underlying")}
        months = {(day, future_of[pk]) for day, pk in touched}
        futures = posted_prices().filter(
            Exists(Instrument.objects.filter(underlying=OuterRef("instrument"))),
            day__in={day for day, _ in months},
            is_final=False,
        )
        for future in (each for each in futures if (each.day, each.instrument_id) in months):
            if (ticks := standing_of(future).ticks) is not None:
                self.store(Month(future, ticks).corrections())

    def complete(self, price: SettlementPrice, *, needs_price: bool = True) -> None:
        """Give a price and a rate to a day that needed neither until now."""
        standing = standing_of(price)
        if needs_price and standing.ticks is None:
            self.refix(price)
        if standing.usd_rate is None:
            self._reconvert(price)

    def follow_spots(self, spots: Collection[tuple[date, str]]) -> None:
        found = posted_prices().filter(
            day__in={day for day, _ in spots},
            instrument__product__currency__in={currency for _, currency in spots} - {USD},
        )
        for price in found:
            is_named = (price.day, price.instrument.product.currency) in spots
            if is_named and not _is_crossed(price) and _has_own_rate(price):
                self._reconvert(price)

    def follow_rbi(self, changed: Collection[tuple[date, str]]) -> None:
        """A rate reaches the final prices of its own day, and of those on which it stands in."""
        if not changed:
            return
        calendars = Calendars.current()

        def is_changed(currency: str | None, day: date) -> bool:
            days = [each for each, its in changed if its == currency and each <= day]
            if not currency or not days:
                return False
            found = rates.rbi_rate(currency, day=day, calendars=calendars)
            return (found.day if isinstance(found, RbiRate) else found) <= max(days)

        for price in posted_prices().filter(is_final=True, day__gte=min(changed)[0]):
            currency, is_future = _rbi_currency(price), not price.instrument.is_option
            if is_future and is_changed(currency, price.day) and standing_ticks(price) is not None:
                self._refix_final(price)
            needs_both = _is_crossed(price) and _has_own_rate(price)
            if needs_both and (is_changed(currency, price.day) or is_changed(USD, price.day)):
                self._reconvert(price)

    def _refix_final(self, price: SettlementPrice) -> None:
        """One that nobody held needed no rate, and so does not keep a rate from going."""
        try:
            self.refix(price)
        except Refusal as refusal:
            if refusal.code != "rate_missing" or standing_of(price).usd_rate is not None:
                raise
            self.warnings.append(
                f"Warning: the final price of {price.name}, which nobody held, stays as it is."
            )

    def _computed(self, price: SettlementPrice) -> tuple[int, str]:
        if price.instrument.is_option:
            if not (modelled := of_series(price, None)) or modelled.ticks is None:
                raise no_price(price, "it has no volatility")
            return modelled.ticks, modelled.basis
        if price.is_final:
            return by_formula(price)
        found = PricesNow(price.day).of(price.instrument)
        if found.ticks is None:
            raise no_price(price, "it has no price-forming trade, and no closing bid and offer")
        return found.ticks, found.basis

    def _reconvert(self, price: SettlementPrice) -> None:
        old, (new, basis) = standing_of(price).usd_rate, _usd_rate(price)
        if new != old:
            correction = RateCorrection.objects.create(
                price=price,
                old_rate=old,
                new_rate=new,
                ties_to_even=not _is_crossed(price),
                basis=basis,
                repair=self._repair,
            )
            self.rates.append(correction)


def _is_crossed(price: SettlementPrice) -> bool:
    """Whether its day converts at the cross of two RBI rates, and not at spot."""
    product = price.instrument.product
    if not price.is_final or product.currency == USD:
        return False
    return _rbi_currency(price) == product.currency


def _rbi_currency(price: SettlementPrice) -> str | None:
    """An option's cash converts as its future's does."""
    product = price.instrument.product
    return terms_on(product.underlying or product, price.day).final_price_rule.rbi_currency


def _has_own_rate(price: SettlementPrice) -> bool:
    if price.instrument.is_option:
        return price.usd_rate is not None
    return standing_of(price).usd_rate is not None


def _usd_rate(price: SettlementPrice) -> tuple[Decimal, str]:
    currency, day = price.instrument.product.currency, price.day
    if currency == USD:
        return Decimal(1), ""
    if _is_crossed(price):
        own, usd = rbi_rate_for(currency, price), rbi_rate_for(USD, price)
        rate = cross_rate(inr_per_unit=own.inr_rate, inr_per_usd=usd.inr_rate)
        return rate, f"{described(own)} / {described(usd)}, to four places."
    close = close_of(day)
    if spot := rates.closing_spot(currency, day=day, close=close):
        return spot.usd_rate, f"{currency} spot as of {spot.as_of.astimezone(DUBAI):%H:%M:%S}."
    earliest = (close - rates.SPOT_WINDOW).astimezone(DUBAI)
    message = (
        f"{price.name} would have no USD rate for {day}. Give a {currency} rate stamped "
        f"{earliest:%H:%M} or later that day, with `load spot --correct`."
    )
    raise Refusal("rate_missing", message)
