"""What a settled price stands at now, and which other prices follow when it is corrected."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db.models import OuterRef, QuerySet, Subquery

from clearing.models import Trade
from contracts import rates
from contracts.calendars import Calendars
from contracts.models import EnteredPrice, RbiRate, SettlementPrice
from contracts.models.products import MAX_PRICE_TICKS
from contracts.terms import terms_on
from core.refusals import Refusal
from settlement.corrections.models import PriceCorrection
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
    return correction.new_ticks if correction else trade.price_ticks


def with_derived(correction: PriceCorrection) -> list[PriceCorrection]:
    """It and all that it causes, each after its source. None is saved yet."""
    found = [correction]
    for source in found:
        seen = {each.price_id for each in found}
        found += [each for each in _derived_from(source) if each.price_id not in seen]
    return found


def _derived_from(source: PriceCorrection) -> Iterator[PriceCorrection]:
    origin = source.price
    # A formula reads its own day's price of the other product, or that one's earlier final price.
    days = {"day__gte" if origin.is_final else "day": origin.day}
    finals = SettlementPrice.objects.filter(
        instrument__expiry_month=origin.instrument.expiry_month,
        is_final=True,
        price_ticks__isnull=False,
        **days,
    )
    for price in finals.select_related("instrument__product"):
        product = price.instrument.product
        rule = terms_on(product, price.day).final_price_rule
        if rule.source_symbol != origin.instrument.product.symbol or _is_set_by_staff(price):
            continue
        value = Fraction(source.new_price)
        basis = f"{source.new_price} (the corrected price of {origin.name})"
        if rule.rbi_currency:
            rate = _rbi_rate(rule.rbi_currency, price)
            value *= Fraction(rate.inr_rate)
            basis += f" x {described(rate)}"
        old, new = standing_ticks(price), product.nearest_ticks(value)
        assert old is not None
        if abs(new) > MAX_PRICE_TICKS:
            message = f"That would make the final price of {price.name} too large."
            raise Refusal("price_too_large", message, field="price")
        if new != old:
            basis += ", to the nearest tick."
            yield PriceCorrection(
                price=price, old_ticks=old, new_ticks=new, source=source, basis=basis
            )


def _is_set_by_staff(price: SettlementPrice) -> bool:
    """An entered price wins over a formula, and so does one that was corrected in its own right."""
    is_entered = _entered(price.day, price.instrument_id) is not None
    return is_entered or price.corrections.filter(source=None).exists()


def _entered(day: date, instrument_id: int) -> EnteredPrice | None:
    return (
        EnteredPrice.objects.in_force()
        .filter(day=day, instrument=instrument_id)
        .order_by("id")
        .last()
    )


def _rbi_rate(currency: str, price: SettlementPrice) -> RbiRate:
    rate = rates.rbi_rate(currency, day=price.day, calendars=Calendars.current())
    if not isinstance(rate, RbiRate):
        message = f"{price.name} follows this price, and needs the RBI {currency} rate of {rate}."
        raise Refusal("rate_missing", message)
    return rate
