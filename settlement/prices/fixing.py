"""Every price and rate for one day, with a list of those that are needed and missing."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db import transaction

from contracts import rates
from contracts.days import close_of, settled_through
from contracts.listings import Listings
from contracts.models import (
    EnteredPrice,
    Instrument,
    Method,
    RbiRate,
    SettlementPrice,
    SpotRate,
)
from contracts.models.products import MAX_PRICE_TICKS
from contracts.terms import FinalPriceRule, terms_on
from contracts.witnesses.market import Market
from contracts.witnesses.prices import PriceChecks
from core.clock import DUBAI
from core.money import USD, trimmed
from margin.deliveries import awaited_on, going_to_delivery
from margin.parameters import Spot, latest_spots
from margin.variation import cross_rate
from matching.closing import crossing_on_close
from settlement.busts.nightly import prices_held
from settlement.corrections.models import PriceCorrection
from settlement.prices.daily import DailyPrices, Price, as_entered_price
from settlement.prices.held import held_on
from settlement.prices.holds import Holds, Input, holding
from settlement.prices.needs import Fixing, LackingError, Missing, Need, lacks_price
from settlement.prices.option_checks import check_all
from settlement.prices.options import OptionPrices


def fix_prices(day: date, listings: Listings, *, opening: set[int] | None = None) -> Fixing:
    """Work out the day's prices from what is stored now.

    `opening` holds the instruments of a book that opens at this close, which needs no rates.
    """
    held = held_on(day) if opening is None else opening
    return _Fixer(day, listings, held).fix(needs_rates=opening is None)


def fixing_now(day: date) -> Fixing:
    """What the day's run would come to now. It takes no lock."""
    with transaction.atomic():
        listings = Listings()
        fixing = fix_prices(day, listings)
        priced = {row.instrument_id for row in fixing.prices if row.price_ticks is not None}
        # A trade that the run makes can be an instrument's first, which then needs its rate.
        if crossing := (crossing_on_close(day) & priced) - fixing.held:
            fixing = _Fixer(day, listings, fixing.held | crossing).fix(needs_rates=True)
        transaction.set_rollback(True)  # Fixing can list instruments, and looking must not.
    return fixing


def missing_on(day: date) -> list[Missing]:
    """What the day's run would wait for now."""
    return fixing_now(day).missing


class _Fixer:
    def __init__(self, day: date, listings: Listings, held: set[int]) -> None:
        self.day, self.listings, self.close = day, listings, close_of(day)
        self.next_day = listings.calendars.next_business_day(day)
        self.overdue = listings.overdue(day)
        live = listings.list_all(day) + listings.options.series(day) + self.overdue
        listed = {each.pk for each in live} | held
        self.series = [i for i in listings.by_name.values() if i.pk in listed and i.is_option]
        options_held = [each for each in self.series if each.pk in held]
        # Exercise moves lots of the future.
        self.held = held | {s.underlying_id or 0 for s in options_held if self._ends_today(s)}
        self.needed = self.held | {each.underlying_id or 0 for each in options_held}
        listed |= self.needed
        self.instruments = [
            i for i in listings.by_name.values() if i.pk in listed and not i.is_option
        ]
        self.daily = DailyPrices(day, self.close, self.instruments)
        self.awaiting_busts = prices_held(day)
        self.market = Market(listings.by_name.values(), day, day)
        self.entered = self.market.entered[day]
        self.holds = Holds()
        self.priced: dict[Instrument, Price] = {}
        self._spots: dict[str, SpotRate | None] = {}

    def fix(self, *, needs_rates: bool) -> Fixing:
        earlier = SettlementPrice.objects.filter(day=settled_through() or date.min)
        previous = dict(earlier.values_list("instrument_id", "price_ticks"))
        lacks: dict[Instrument, list[Missing]] = {}
        for instrument in self.instruments:
            try:
                self.priced[instrument] = self._price(instrument)
            except LackingError as error:
                lacks[instrument] = error.missing
        pricing = OptionPrices(
            self.day,
            self.close,
            self.series,
            entered=self.entered,
            awaiting_busts=self.awaiting_busts,
        )
        options = pricing.of_all(
            self.priced, lacks, held=self.held, earlier=previous.keys(), ends_today=self._ends_today
        )
        rows, missing = [], set()
        for instrument in [
            *self.instruments,
            *(s for s in self.series if s in options or s in lacks),
        ]:
            lacking = list(lacks.get(instrument, ()))
            unpriced = Price(None, Method.NONE, " ".join(each.message for each in lacking))
            price = unpriced if lacking else options.get(instrument) or self.priced[instrument]
            row = SettlementPrice(
                day=self.day,
                instrument=instrument,
                name=instrument.name,
                is_final=self._ends_today(instrument),
                method=price.method,
                price_ticks=price.ticks,
                previous_ticks=previous.get(instrument.pk),
                price_basis=price.basis,
                trade_count=price.trade_count,
                underlying_ticks=price.underlying_ticks,
                volatility=price.volatility,
                rate=price.rate,
            )
            if needs_rates and instrument.pk in self.held:
                try:
                    self._set_usd_rate(row)
                except LackingError as error:
                    lacking += error.missing
            if instrument.pk in self.needed:
                missing.update(lacking)
            rows.append(row)
        self.holds.prices = check_all(
            self.priced,
            options,
            pricing.resting_on,
            self.holds,
            self.market,
            day=self.day,
            close=self.close,
        )
        needed = [finding for pk in self.needed for finding in self.holds.behind(pk)]
        for row in rows:
            if row.instrument_id not in self.needed:
                self.holds.blank_if_impossible(row)
        spots = self._closing_spots()
        if needs_rates:
            for currency in self._delivery_currencies(rows) - {USD}:
                if spot := self._closing_spot(currency):
                    needed.append(self.holds.of_rate(spot))
                else:
                    missing.add(self._no_spot(currency))
        else:
            # A book can open with no closing rate, and an older one is better than none.
            spots = latest_spots(self.close) | spots
        missing.update(map(Missing.held_by, holding(needed)))
        rows.sort(key=lambda row: row.name)
        findings, suspects = self.holds.findings(), self.holds.rbi_rates_behind()
        return Fixing(rows, self.held, sorted(missing), spots, findings, suspects)

    def _closing_spot(self, currency: str) -> SpotRate | None:
        """An impossible one too, which must hold the run and not give way to an earlier one."""
        if currency not in self._spots:
            self._spots[currency] = rates.closing_spot(
                currency, day=self.day, close=self.close, even_set_aside=True
            )
        return self._spots[currency]

    def _closing_spots(self) -> dict[str, Spot]:
        currencies = {product.currency for product in self.listings.products.values()} - {USD}
        recent = SpotRate.objects.filter(as_of__gte=self.close - rates.SPOT_WINDOW)
        currencies &= set(recent.values_list("currency", flat=True).distinct())
        return {
            spot.currency: Spot(spot.usd_rate, spot.as_of)
            for spot in map(self._closing_spot, currencies)
            if spot and not self.holds.of_rate(spot).is_impossible
        }

    def _delivery_currencies(self, rows: list[SettlementPrice]) -> set[str]:
        """Margin on open lots needs no rate that their variation margin does not."""
        ending = going_to_delivery(self.day, [r for r in rows if r.instrument_id in self.held])
        earlier = awaited_on(self.day).values_list("instrument__product__currency", flat=True)
        return {instrument.product.currency for instrument in ending} | set(earlier.distinct())

    def _ends_today(self, instrument: Instrument) -> bool:
        # Not equality, as its last trading day may since have become a holiday.
        return instrument.last_trading_day < self.next_day

    def _price(self, instrument: Instrument, *, wanted_by: tuple[Instrument, ...] = ()) -> Price:
        is_final = self._ends_today(instrument)
        if entered := self.entered.get(instrument.pk):
            return as_entered_price(entered, Method.FINAL if is_final else Method.MANUAL)
        if is_final:
            return self._final_price(instrument, wanted_by)
        if bust := self.awaiting_busts.get(instrument.pk):
            cause = f"bust {bust} is undecided, so see it decided, or enter a price"
            raise lacks_price(instrument, self.day, "price", cause)
        price = self.daily.of(instrument)
        if price.ticks is None:
            cause = "it has no price-forming trade, and no closing bid and offer"
            raise lacks_price(instrument, self.day, "price", cause)
        return price

    def _final_price(self, instrument: Instrument, wanted_by: tuple[Instrument, ...]) -> Price:
        product = instrument.product
        rule = self._final_rule(instrument)
        if rule == FinalPriceRule() or instrument in wanted_by:
            raise lacks_price(instrument, self.day, "final price", "it has to be entered")
        lacking: list[Missing] = []
        value, basis = Fraction(rule.numerator or 1), str(rule.numerator or "")
        if rule.source_symbol:
            try:
                source_price, basis = self._source_price(instrument, rule.source_symbol, wanted_by)
                value = Fraction(source_price)
            except LackingError as error:
                lacking = error.missing
        if rule.rbi_currency:
            (rate,) = self._rbi_rates([rule.rbi_currency], also_lacking=lacking)
            self._note_use(instrument, wanted_by, rate)
            exponent, sign = (-1, "/") if rule.numerator else (1, "x")
            value *= Fraction(rate.inr_rate) ** exponent
            basis = f"{basis} {sign} {described(rate)}" if basis else described(rate)
        elif lacking:
            raise LackingError(lacking)
        ticks = product.nearest_ticks(value, is_final=True)
        if abs(ticks) > MAX_PRICE_TICKS:
            raise lacks_price(instrument, self.day, "final price", f"{basis} is too large")
        basis += f", to the nearest {product.final_tick or 'tick'}."
        return Price(ticks, Method.FINAL, basis)

    def _final_rule(self, instrument: Instrument) -> FinalPriceRule:
        """An option's cash converts as its future's does."""
        return terms_on((instrument.underlying or instrument).product, self.day).final_price_rule

    def _source_price(
        self, instrument: Instrument, symbol: str, wanted_by: tuple[Instrument, ...]
    ) -> tuple[Decimal, str]:
        """The price of the other product's instrument that expires in the same month."""
        product = self.listings.product(symbol)
        source = self.listings.expiring_in(product, instrument.expiry_month)
        if source is None:
            cause = f"there is no price of that month's {symbol}, so one of the two must be entered"
            raise lacks_price(instrument, self.day, "final price", cause)
        if source.last_trading_day >= self.day or source in self.overdue:
            self.priced[source] = self._price(source, wanted_by=(*wanted_by, instrument))
            self._note_use(instrument, wanted_by, source)
            ticks = self.priced[source].ticks
            which = "final price" if self._ends_today(source) else f"price on {self.day}"
        else:
            ticks, which = (
                self._earlier_final_ticks(source, (*wanted_by, instrument)),
                "final price",
            )
        assert ticks is not None
        return product.price(ticks), f"{product.price(ticks)} (the {which} of {source})"

    def _note_use(
        self, instrument: Instrument, wanted_by: tuple[Instrument, ...], used: Input
    ) -> None:
        for each in (*wanted_by, instrument):
            self.holds.uses(each, used)

    def _earlier_final_ticks(self, expired: Instrument, wanted_by: tuple[Instrument, ...]) -> int:
        corrections = PriceCorrection.objects.filter(
            price__instrument=expired, price__is_final=True
        )
        if correction := corrections.last():
            return correction.new_ticks
        final = expired.settlement_prices.filter(is_final=True).order_by("id").last()
        if final and final.price_ticks is not None:
            return final.price_ticks
        calendars = self.listings.calendars
        last_day = final.day if final else calendars.on_or_before(expired.last_trading_day)
        entered = (
            EnteredPrice.objects.standing().filter(day=last_day, instrument=expired).order_by("id")
        )
        if found := entered.last():
            checks = PriceChecks(last_day, self.listings.by_name.values())
            self._note_use(expired, wanted_by, checks.of_entered()[expired.pk])
            return found.price_ticks
        raise lacks_price(expired, last_day, "final price", "another product settles on it")

    def _set_usd_rate(self, row: SettlementPrice) -> None:
        currency = row.instrument.product.currency
        if currency == USD:
            row.usd_rate = Decimal(1)
        elif row.is_final and self._final_rule(row.instrument).rbi_currency == currency:
            own, usd = self._rbi_rates([currency, USD])
            self.holds.uses(row.instrument, own, usd)
            row.usd_rate = cross_rate(inr_per_unit=own.inr_rate, inr_per_usd=usd.inr_rate)
            row.rate_basis = f"{described(own)} / {described(usd)}, to four places."
            row.ties_to_even = False
        elif spot := self._closing_spot(currency):
            self.holds.uses(row.instrument, spot)
            row.usd_rate = spot.usd_rate
            row.rate_basis = f"{currency} spot as of {spot.as_of.astimezone(DUBAI):%H:%M:%S}."
        else:
            raise LackingError([self._no_spot(currency)])

    def _no_spot(self, currency: str) -> Missing:
        earliest = (self.close - rates.SPOT_WINDOW).astimezone(DUBAI)
        message = f"No {currency} spot rate is stamped {self.day} at {earliest:%H:%M} or later."
        return Missing(Need.SPOT, currency, self.day, message)

    def _rbi_rates(
        self, currencies: list[str], *, also_lacking: Iterable[Missing] = ()
    ) -> list[RbiRate]:
        found, lacking = [], list(also_lacking)
        for currency in currencies:
            rate = rates.rbi_rate(
                currency, day=self.day, calendars=self.listings.calendars, even_set_aside=True
            )
            if isinstance(rate, RbiRate):
                found.append(rate)
            else:
                message = f"No RBI {currency} rate is loaded for {rate}."
                lacking.append(Missing(Need.RBI, currency, rate, message))
        if lacking:
            raise LackingError(lacking)
        return found


def described(rate: RbiRate) -> str:
    return f"{trimmed(rate.inr_rate, least_places=4)} (RBI {rate.currency} of {rate.day})"
