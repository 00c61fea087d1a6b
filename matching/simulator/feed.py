"""The rates, volatilities and final prices that a demo's day needs, as nobody else sends any."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from random import Random

from contracts.calendars import Calendars
from contracts.market_data import entering_market_data
from contracts.models import EnteredPrice, Instrument, RbiRate
from contracts.options.volatilities import entered_on, last_settled
from contracts.rates import SPOT_WINDOW, latest_spot_rates
from contracts.terms import FinalPriceRule, terms_on
from core.audit_log import Stamp
from margin.live.rate_updates import updates_due
from matching import market_data
from matching.desk.listed import listed
from matching.simulator.options import smile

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
        for name, volatility in _volatilities(day, books):
            entry.volatility(day=day, name=name, volatility=volatility)
        ending = listed(day).filter(
            near=None,
            underlying=None,
            last_trading_day__lt=Calendars.current().next_business_day(day),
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


def _volatilities(
    day: date, books: dict[int, market_data.BookView]
) -> Iterator[tuple[str, Decimal]]:
    """For each month that has none. Its own serves the strikes that are listed later in the day."""
    entered, months = entered_on(day), defaultdict[Instrument, list[Instrument]](list)
    for each in listed(day).select_related("underlying"):
        if each.underlying:
            months[each.underlying].append(each)
    for future, series in months.items():
        ticks = books[future.pk].reference_ticks if future.pk in books else None
        if ticks and ticks > 0 and future.pk not in entered:
            level = _level(day, series, ticks)
            yield future.name, round(level * smile(ticks, ticks), 2)
            for each in series:
                if each.pk not in entered:
                    yield each.name, round(level * smile(each.strike_ticks or ticks, ticks), 2)


def _level(day: date, series: list[Instrument], ticks: int) -> Decimal:
    """What to multiply the made-up smile by, so that it meets the last settlement at the money."""
    settled = last_settled(day, series)
    known = {each.strike_ticks or ticks: settled[each.pk] for each in series if each.pk in settled}
    if not known:
        return Decimal(1)
    nearest = min(known, key=lambda strike: abs(strike - ticks))
    return known[nearest].volatility / smile(nearest, ticks)
