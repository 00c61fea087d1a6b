"""Reference data as the pages and the API list it."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet, Subquery

from contracts.calendars import Calendars
from contracts.days import current_day
from contracts.models import (
    BasePrice,
    ClosingQuote,
    EnteredPrice,
    Figure,
    FigureKind,
    Holiday,
    Instrument,
    RbiRate,
    SetAside,
    SpotRate,
    TradingHours,
    UnpublishedRbiDay,
    Volatility,
    Withdrawal,
)
from contracts.models.revision import Revision
from core import clock

# Each table of figures, and the key for which its newest row counts.
FIGURE_LISTS: dict[str, tuple[type[Figure], tuple[str, ...]]] = {
    FigureKind.PRICE: (EnteredPrice, ("day", "instrument")),
    FigureKind.QUOTE: (ClosingQuote, ("day", "instrument")),
    FigureKind.BASE_PRICE: (BasePrice, ("instrument",)),
    FigureKind.SPOT: (SpotRate, ("as_of", "currency")),
    FigureKind.RBI: (RbiRate, ("day", "currency")),
    FigureKind.VOLATILITY: (Volatility, ("day", "instrument")),
}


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
    # As staff last gave it, even if it is impossible and so sets no band.
    base_prices = BasePrice.objects.standing().filter(instrument=OuterRef("pk")).order_by("-id")
    return Instrument.objects.select_related("product", "near", "far", "underlying").annotate(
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
    return figures(FigureKind.SPOT)


def rbi_rates() -> QuerySet:
    return figures(FigureKind.RBI)


def unpublished_rbi_days() -> QuerySet:
    return _revisions(UnpublishedRbiDay, "day")


def entered_prices() -> QuerySet:
    return figures(FigureKind.PRICE)


def figures(kind: str) -> QuerySet:
    """Every row, with `is_withdrawn`, `is_set_aside`, and `is_replaced` by a row that stands."""
    model, key = FIGURE_LISTS[kind]
    later = model.objects.standing().filter(pk__gt=OuterRef("pk"), **{n: OuterRef(n) for n in key})
    rows: QuerySet[Any] = model.objects.annotate(
        is_replaced=Exists(later),
        is_withdrawn=Exists(Withdrawal.objects.filter(kind=kind, figure_id=OuterRef("pk"))),
        is_set_aside=Exists(SetAside.objects.filter(kind=kind, figure_id=OuterRef("pk"))),
    )
    return rows.select_related("instrument__product") if "instrument" in key else rows


def _revisions(model: type[Revision], *key: str) -> QuerySet:
    """Every row, with `is_replaced` on those that a later one corrects."""
    rows = model._default_manager.all()
    later = rows.filter(pk__gt=OuterRef("pk"), **{name: OuterRef(name) for name in key})
    return rows.annotate(is_replaced=Exists(later))
