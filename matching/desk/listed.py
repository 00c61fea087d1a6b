"""The instruments that trade on the open day."""

from datetime import date

from django.db.models import QuerySet

from contracts.days import current_day
from contracts.models import Instrument
from core.refusals import Refusal


def listed(day: date | None) -> QuerySet[Instrument]:
    if day is None:
        return Instrument.objects.none()
    alive = Instrument.objects.filter(last_trading_day__gte=day).exclude(listed_on__gt=day)
    return alive.select_related("product")


def listed_instrument(name: str, *, field: str = "instrument") -> Instrument:
    if found := listed(current_day()).filter(name=name).first():
        return found
    raise not_listed(name, field)


def not_listed(name: str, field: str = "instrument") -> Refusal:
    return Refusal("unknown_instrument", f"{name} is not listed.", field=field)


def names_and_symbols(day: date | None) -> list[str]:
    pairs = listed(day).values_list("product__symbol", "name")
    return sorted({name for pair in pairs for name in pair})
