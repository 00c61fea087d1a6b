"""Reference data as the pages and the API list it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet, Subquery

from contracts.calendars import Calendars
from contracts.days import current_day
from contracts.models import (
    BasePrice,
    EnteredPrice,
    Holiday,
    Instrument,
    RbiRate,
    SpotRate,
    TradingHours,
    UnpublishedRbiDay,
)
from contracts.models.revision import Revision
from core import clock


@dataclass(frozen=True)
class CalendarDay:
    calendar: str
    day: date
    name: str
    is_built_in: bool


def today() -> date:
    """The open business day or, in a home that has none, today's date."""
    return current_day() or clock.dubai_date(clock.now())


def instruments() -> QuerySet:
    base_prices = BasePrice.objects.in_force().filter(instrument=OuterRef("pk")).order_by("-id")
    return Instrument.objects.select_related("product", "near", "far").annotate(
        base_ticks=Subquery(base_prices.values("price_ticks")[:1])
    )


def base_price_of(instrument: Instrument) -> Decimal | None:
    """For one that came from `instruments()`."""
    ticks = instrument.base_ticks  # type: ignore[attr-defined]
    return None if ticks is None else instrument.product.price(ticks)


def holidays_in(year: int, calendars: list[str]) -> list[CalendarDay]:
    own = list(Holiday.objects.filter(date__year=year))
    current, with_own_list = Calendars(own), {holiday.calendar for holiday in own}
    days = [
        CalendarDay(calendar, day, name, calendar not in with_own_list)
        for calendar in calendars
        for day, name in current.holidays(calendar, year).items()
    ]
    return sorted(days, key=lambda holiday: (holiday.day, holiday.calendar))


def trading_hours() -> QuerySet:
    return _revisions(TradingHours, "effective_from")


def spot_rates() -> QuerySet:
    return _revisions(SpotRate, "as_of", "currency")


def rbi_rates() -> QuerySet:
    return _revisions(RbiRate, "day", "currency")


def unpublished_rbi_days() -> QuerySet:
    return _revisions(UnpublishedRbiDay, "day")


def entered_prices() -> QuerySet:
    return _revisions(EnteredPrice, "day", "instrument").select_related("instrument__product")


def _revisions(model: type[Revision], *key: str) -> QuerySet:
    """Every row, with `is_replaced` on those that a later one corrects."""
    rows = model._default_manager.all()
    later = rows.filter(pk__gt=OuterRef("pk"), **{name: OuterRef(name) for name in key})
    return rows.annotate(is_replaced=Exists(later))
