"""The instruments that trade on the open day."""

from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from contracts.days import current_day
from contracts.models import Instrument
from core.refusals import Refusal
from matching.models import Order


def listed(day: date | None) -> QuerySet[Instrument]:
    if day is None:
        return Instrument.objects.none()
    alive = Instrument.objects.filter(last_trading_day__gte=day).exclude(listed_on__gt=day)
    return alive.select_related("product")


def without_idle_series(instruments: QuerySet[Instrument]) -> QuerySet[Instrument]:
    """Those series are left out that have never traded, and have no order."""
    has_order = Exists(Order.objects.working().filter(instrument=OuterRef("pk")))
    return instruments.filter(Q(underlying=None) | Q(last_traded_on__isnull=False) | has_order)


def listed_instrument(name: str, *, field: str = "instrument") -> Instrument:
    if found := listed(current_day()).filter(name=name).first():
        return found
    raise not_listed(name, field)


def not_listed(name: str, field: str = "instrument") -> Refusal:
    return Refusal("unknown_instrument", f"{name} is not listed.", field=field)


def names_and_symbols(day: date | None) -> list[str]:
    """For a picker. An option's many series are left to its chain."""
    rows = listed(day).values_list("product__symbol", "name", "underlying")
    return sorted(
        {n for symbol, name, future in rows for n in (symbol, symbol if future else name)}
    )
