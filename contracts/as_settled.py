"""Products, instruments and calendars as a day settled with them, whatever has changed since.

For a day that is not settled, each function gives what stands now.
"""

from datetime import date
from typing import NamedTuple

from django.db.models import Max, Prefetch

from contracts.calendars import Calendars
from contracts.models import Holiday, Instrument, Product, SettledReference, TermsChange

# Far enough back for a delivery that is long overdue.
_YEARS_OF_HOLIDAYS = 1


class Listed(NamedTuple):
    name: str
    symbol: str
    listed_on: date | None
    last_trading_day: date


def keep_reference(day: date) -> None:
    """Call it in the transaction that settles the day."""
    holidays = Holiday.objects.filter(date__year__gte=day.year - _YEARS_OF_HOLIDAYS)
    SettledReference.objects.create(
        day=day,
        last_terms_id=TermsChange.objects.aggregate(last=Max("id", default=0))["last"],
        products={
            row.pop("id"): {name: _as_text(value) for name, value in row.items()}
            for row in map(dict, Product.objects.values())
        },
        instruments=[list(map(_as_text, each)) for each in listed_now(day)],
        holidays=[[each.calendar, str(each.date), each.came_late] for each in holidays],
    )


def products_on(day: date) -> list[Product]:
    """With their `changes`. They are for reading only."""
    kept = SettledReference.objects.filter(day=day).only("last_terms_id", "products").first()
    if kept is None:
        return list(Product.objects.prefetch_related("changes"))
    known = Prefetch("changes", TermsChange.objects.filter(pk__lte=kept.last_terms_id))
    products = list(Product.objects.filter(pk__in=kept.products).prefetch_related(known))
    for product in products:
        columns = kept.products[str(product.pk)]
        for field in Product._meta.concrete_fields:
            if field.attname in columns:
                setattr(product, field.attname, field.to_python(columns[field.attname]))
            elif field.has_default():
                setattr(product, field.attname, field.get_default())
    return products


def listed_on(day: date) -> list[Listed]:
    kept = SettledReference.objects.filter(day=day).only("instruments").first()
    if kept is None:
        return listed_now(day)
    return [
        Listed(name, symbol, first and date.fromisoformat(first), date.fromisoformat(last))
        for name, symbol, first, last in kept.instruments
    ]


def last_trading_day_on(day: date, instrument: Instrument) -> date:
    then = (each.last_trading_day for each in listed_on(day) if each.name == instrument.name)
    return next(then, instrument.last_trading_day)


def listed_now(day: date) -> list[Listed]:
    alive = Instrument.objects.filter(last_trading_day__gte=day).exclude(listed_on__gt=day)
    rows = alive.values_list("name", "product__symbol", "listed_on", "last_trading_day")
    return [Listed(*row) for row in rows]


def calendars_on(day: date) -> Calendars:
    kept = SettledReference.objects.filter(day=day).only("holidays").first()
    if kept is None:
        return Calendars.current()
    older = Holiday.objects.filter(date__year__lt=day.year - _YEARS_OF_HOLIDAYS)
    recent = (
        Holiday(calendar=calendar, date=date.fromisoformat(on), came_late=came_late)
        for calendar, on, came_late in kept.holidays
    )
    return Calendars([*older, *recent])


def _as_text(value: object) -> str | None:
    return None if value is None else str(value)
