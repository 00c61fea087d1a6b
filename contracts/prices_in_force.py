"""The one source of a settled price as it stands now: its newest correction, else as posted.

Whatever acts on a price today reads it here. Only a record of what a run posted, and the cost of
carried lots, keep to the posted one. `tests/contracts/test_price_readers.py` lists those.
"""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.contrib.postgres.fields import ArrayField
from django.db.models import (
    Case,
    DateField,
    F,
    IntegerField,
    OuterRef,
    QuerySet,
    Subquery,
    When,
)
from django.db.models.functions import Coalesce

from contracts.hooks import CORRECTIONS
from contracts.models import EnteredPrice, SettlementPrice
from contracts.models.figures import IN_FORCE_FINGERPRINT
from core.compiled import Slot, compiled


def prices_in_force() -> QuerySet:
    """Every settled price, with `ticks_in_force`. That is None while it has no price."""
    corrected = (each.of_prices.objects.filter(price=OuterRef("pk")) for each in CORRECTIONS)
    newest = (Subquery(rows.order_by("-id").values("new_ticks")[:1]) for rows in corrected)
    # An expiry that nobody held can be given its final price after its day has settled.
    entered = EnteredPrice.objects.in_force().filter(
        day=OuterRef("day"), instrument=OuterRef("instrument")
    )
    late = When(is_final=True, then=Subquery(entered.order_by("-id").values("price_ticks")[:1]))
    ticks = Coalesce(*newest, F("price_ticks"), Case(late))
    return SettlementPrice.objects.annotate(ticks_in_force=ticks)


def priced() -> QuerySet:
    """Those of `prices_in_force` that have a price."""
    return prices_in_force().filter(ticks_in_force__isnull=False)


def with_assumptions(prices: QuerySet) -> QuerySet:
    """Adds what a series' price in force rests on: `volatility_in_force` and `rate_in_force`."""

    def newest(name: str) -> Coalesce:
        corrected = (each.of_prices.objects.filter(price=OuterRef("pk")) for each in CORRECTIONS)
        return Coalesce(*(Subquery(c.order_by("-id").values(name)[:1]) for c in corrected), F(name))

    return prices.annotate(volatility_in_force=newest("volatility"), rate_in_force=newest("rate"))


def ticks_in_force(day: date | None, instrument_ids: Iterable[int] | None = None) -> dict[int, int]:
    """By instrument, of those that have a price for that settled day."""
    if instrument_ids is None:
        return dict(_ticks(day=day))
    ids = list(instrument_ids)
    return dict(_ticks_of(day=day, ids=ids)) if ids else {}


@compiled(day=DateField())
def _ticks(day: Slot) -> QuerySet:
    return priced().filter(day=day).order_by().values_list("instrument", "ticks_in_force")


@compiled(day=DateField(), ids=ArrayField(IntegerField()))
def _ticks_of(day: Slot, ids: Slot) -> QuerySet:
    return _ticks.build(day).filter(ids.has("instrument"))


def price_in_force(settled: SettlementPrice) -> Decimal | None:
    """In quote units, for one that came from `prices_in_force`."""
    ticks = settled.ticks_in_force  # type: ignore[attr-defined]
    return None if ticks is None else settled.instrument.product.price(ticks)


def corrected_previous(settled: SettlementPrice) -> Decimal | None:
    """For one from `with_previous`: the day before's price, if that is not the one posted."""
    ticks = settled.previous_in_force  # type: ignore[attr-defined]
    return (
        None if ticks in (None, settled.previous_ticks) else settled.instrument.product.price(ticks)
    )


def with_previous(prices: QuerySet) -> QuerySet:
    earlier = prices_in_force().filter(instrument=OuterRef("instrument"), day__lt=OuterRef("day"))
    previous = earlier.order_by("-day").values("ticks_in_force")[:1]
    return prices.annotate(previous_in_force=Subquery(previous))


def corrected_spots(day: date) -> dict[str, Decimal]:
    """By currency, the USD rates that replace those of a settled day's close."""
    found: dict[str, Decimal] = {}
    for each in CORRECTIONS:
        # A final price can have a rate of its own, from the RBI's.
        rows = each.of_rates.objects.filter(price__day=day, price__is_final=False).order_by("id")
        found.update(rows.values_list("price__instrument__product__currency", "new_rate"))
    return found


def fingerprint_sql() -> str:
    """Columns that change whenever a price or a rate in force does, but for a new settled day."""
    models = [model for each in CORRECTIONS for model in each]
    newest = [f"(SELECT max(id) FROM {model._meta.db_table})" for model in models]
    return ", ".join([*newest, IN_FORCE_FINGERPRINT])
