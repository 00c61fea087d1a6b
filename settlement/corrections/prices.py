"""What a settled price stands at now, and which other prices follow when it is corrected."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import OuterRef, Q, QuerySet, Subquery

from clearing.models import Trade
from contracts import rates
from contracts.calendars import Calendars
from contracts.models import EnteredPrice, RbiRate, SettlementPrice
from contracts.models.products import MAX_PRICE_TICKS
from contracts.terms import FinalPriceRule, terms_on
from core.refusals import Refusal
from settlement.corrections.models import PriceCorrection
from settlement.corrections.option_prices import Month
from settlement.prices.daily import Price
from settlement.prices.fixing import described


def with_corrections(prices: QuerySet[SettlementPrice]) -> QuerySet:
    """Adds `corrected_ticks`, which is None for a price that stands as it was posted."""
    latest = PriceCorrection.objects.filter(price=OuterRef("pk")).order_by("-id")
    return prices.annotate(corrected_ticks=Subquery(latest.values("new_ticks")[:1]))


def corrected_price(price: SettlementPrice) -> Decimal | None:
    """For one that came from `with_corrections`."""
    ticks = price.corrected_ticks  # type: ignore[attr-defined]
    return None if ticks is None else price.instrument.product.price(ticks)


def standing_ticks(price: SettlementPrice) -> int | None:
    """The latest correction, else the posted price, else a final one that was entered late."""
    if correction := price.corrections.last():
        return correction.new_ticks
    if price.price_ticks is None and (entered := _entered(price.day, price.instrument_id)):
        return entered.price_ticks
    return price.price_ticks


def ticks_paid(trade: Trade) -> int:
    """Its own price, unless it was made on the close and has moved with a correction."""
    if trade.kind != Trade.Kind.MOC:
        return trade.price_ticks
    correction = PriceCorrection.objects.filter(
        price__day=trade.day,
        price__instrument=trade.instrument_id,
        price__price_ticks=trade.price_ticks,
    ).last()
    if correction is None or Trade.objects.late().filter(pk=trade.pk).exists():
        return trade.price_ticks
    return correction.new_ticks


def with_derived(correction: PriceCorrection) -> list[PriceCorrection]:
    """It and all that it causes, each after its source. None is saved yet."""
    if correction.price.instrument.is_option:
        if given := of_series(correction.price, correction.new_ticks):
            correction.volatility, correction.rate = given.volatility, given.rate
        return [correction]
    found = [correction]
    for source in found:
        seen = {each.price_id for each in found}
        found += [each for each in _derived_from(source) if each.price_id not in seen]
    return found + [
        c for each in found for c in Month(each.price, each.new_ticks).corrections(each)
    ]


def of_series(price: SettlementPrice, stated_ticks: int | None) -> Price | None:
    """On its future's price as that stands."""
    futures = SettlementPrice.objects.filter(instrument=price.instrument.underlying_id or 0)
    future = futures.get(day=price.day)
    if (ticks := standing_ticks(future)) is None:
        return None
    return Month(future, ticks).price_of(price.instrument, stated_ticks)


def _derived_from(source: PriceCorrection) -> Iterator[PriceCorrection]:
    origin = source.price
    # A formula reads its own day's price of the other product, or that one's earlier final price.
    days = {"day__gte" if origin.is_final else "day": origin.day}
    finals = SettlementPrice.objects.filter(
        instrument__expiry_month=origin.instrument.expiry_month,
        instrument__underlying=None,
        is_final=True,
        **days,
    )
    for price in finals.select_related("instrument__product"):
        rule = terms_on(price.instrument.product, price.day).final_price_rule
        if rule.source_symbol != origin.instrument.product.symbol:
            continue
        if (old := standing_ticks(price)) is None or stated_price(price):
            continue
        new, basis = by_formula(price, source)
        if new != old:
            yield PriceCorrection(
                price=price, old_ticks=old, new_ticks=new, source=source, basis=basis
            )


def stated_price(price: SettlementPrice) -> tuple[int, str] | None:
    """The last that staff entered or asked for, and its basis. It beats trades and formulas."""
    entered = _entered(price.day, price.instrument_id)
    by_request = Q(last_entered_id__isnull=False) | Q(repair=None, source=None)
    if (asked := price.corrections.filter(by_request).last()) and _beats(asked, entered):
        return asked.new_ticks, f"As {asked} corrected it."
    return (entered.price_ticks, "As staff entered it.") if entered else None


def _beats(asked: PriceCorrection, entered: EnteredPrice | None) -> bool:
    if entered is None:
        return True
    if asked.last_entered_id is None:
        return entered.entered_at <= asked.approved_at
    return entered.pk <= asked.last_entered_id


def by_formula(price: SettlementPrice, source: PriceCorrection | None = None) -> tuple[int, str]:
    """A final price from the rates and prices that stand, or from `source`, and its basis."""
    product = price.instrument.product
    rule = terms_on(product, price.day).final_price_rule
    if rule == FinalPriceRule():
        raise no_price(price, "it has to be entered")
    value, basis = Fraction(rule.numerator or 1), str(rule.numerator or "")
    if source:
        value = Fraction(source.new_price)
        basis = f"{source.new_price} (the corrected price of {source.price.name})"
    elif rule.source_symbol:
        other, name = _source_price(price, rule.source_symbol)
        value, basis = Fraction(other), f"{other} (the price of {name})"
    if rule.rbi_currency:
        rate = rbi_rate_for(rule.rbi_currency, price)
        exponent, sign = (-1, "/") if rule.numerator else (1, "x")
        value *= Fraction(rate.inr_rate) ** exponent
        basis = f"{basis} {sign} {described(rate)}" if basis else described(rate)
    if abs(ticks := product.nearest_ticks(value, is_final=True)) > MAX_PRICE_TICKS:
        message = f"That would make the final price of {price.name} too large."
        raise Refusal("price_too_large", message, field="price")
    return ticks, f"{basis}, to the nearest {product.final_tick or 'tick'}."


def no_price(price: SettlementPrice, cause: str) -> Refusal:
    message = f"{price.name} would have no price for {price.day}: {cause}."
    return Refusal("price_missing", f"{message} Give one with `load prices --correct`.")


def rbi_rate_for(currency: str, price: SettlementPrice) -> RbiRate:
    rate = rates.rbi_rate(currency, day=price.day, calendars=Calendars.current())
    if not isinstance(rate, RbiRate):
        message = f"The final settlement of {price.name} needs the RBI {currency} rate of {rate}."
        raise Refusal("rate_missing", f"{message} Give one with `load rbi --correct`.")
    return rate


def _source_price(price: SettlementPrice, symbol: str) -> tuple[Decimal, str]:
    of_the_month = {
        "instrument__product__symbol": symbol,
        "instrument__expiry_month": price.instrument.expiry_month,
        "day__lte": price.day,
    }
    found = SettlementPrice.objects.filter(Q(day=price.day) | Q(is_final=True), **of_the_month)
    if posted := found.last():
        instrument, ticks = posted.instrument, standing_ticks(posted)
        if ticks is None:
            raise no_price(posted, f"{price.name} settles on it")
        return instrument.product.price(ticks), posted.name
    # It expired before the book opened.
    entered = EnteredPrice.objects.in_force().filter(**of_the_month).order_by("day", "id").last()
    if entered is None:
        raise no_price(price, f"there is no price of that month's {symbol}")
    return entered.price, entered.instrument.name


def _entered(day: date, instrument_id: int) -> EnteredPrice | None:
    return (
        EnteredPrice.objects.in_force()
        .filter(day=day, instrument=instrument_id)
        .order_by("id")
        .last()
    )
