"""The rates and final prices that a demo's day needs to settle, as no outside world sends any."""

from datetime import date
from decimal import Decimal
from random import Random

from contracts.calendars import Calendars
from contracts.market_data import entering_market_data
from contracts.models import EnteredPrice, RbiRate
from contracts.rates import SPOT_WINDOW, latest_spot_rates
from contracts.terms import FinalPriceRule, terms_on
from core.audit_log import Stamp
from margin.live.rate_updates import updates_due
from matching import market_data
from matching.desk.listed import listed

_FOUR_PLACES, _SMALL_RATE = Decimal("0.0001"), Decimal("0.1")


def supply(day: date, stamp: Stamp) -> None:
    """Each is close to the last one. What somebody has entered for the day stays."""
    random, books = Random(str(day)), market_data.books()

    def near(rate: Decimal) -> Decimal:
        unit = _FOUR_PLACES if rate > _SMALL_RATE else _FOUR_PLACES**2
        return (rate * (10_000 + random.randint(-10, 10)) / 10_000).quantize(unit)

    with entering_market_data(stamp) as entry:
        for spot in latest_spot_rates():
            # Each counts from its own time. The last serves for an earlier close too.
            for due in updates_due(day):
                if spot.as_of < due - SPOT_WINDOW:
                    entry.spot(as_of=due, currency=spot.currency, usd_rate=near(spot.usd_rate))
        for rbi in (
            RbiRate.objects.in_force().order_by("currency", "-day", "-id").distinct("currency")
        ):
            if rbi.day < day:
                entry.rbi_rate(day=day, currency=rbi.currency, inr_rate=near(rbi.inr_rate))
        ending = listed(day).filter(
            near=None, last_trading_day__lt=Calendars.current().next_business_day(day)
        )
        for each in ending.exclude(
            pk__in=EnteredPrice.objects.in_force().filter(day=day).values("instrument")
        ):
            ticks = books[each.pk].reference_ticks if each.pk in books else None
            if (
                ticks is not None
                and terms_on(each.product, day).final_price_rule == FinalPriceRule()
            ):
                price = each.product.price(ticks)
                entry.price(day=day, name=each.name, price=price, reason="Demo final price")
