"""The one source of a settled price as it stands now: its newest correction, else as posted.

Whatever acts on a price today reads it here. Only a record of what a run posted, and the cost of
carried lots, keep to the posted one. `tests/contracts/test_price_readers.py` lists those.
"""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from django.db.models import F, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from contracts.hooks import CORRECTIONS
from contracts.models import EnteredPrice, SettlementPrice
from contracts.models.figures import IN_FORCE_FINGERPRINT


def prices_in_force() -> QuerySet:
    """Every settled price, with `ticks_in_force`. That is None while it has no price."""
    corrected = (each.of_prices.objects.filter(price=OuterRef("pk")) for each in CORRECTIONS)
    # An expiry that nobody held can be given its final price after its day has settled.
    late = EnteredPrice.objects.in_force().filter(
        day=OuterRef("day"), instrument=OuterRef("instrument")
    )
    ticks = Coalesce(
        *(_newest(rows, "new_ticks") for rows in corrected),
        F("price_ticks"),
        _newest(late, "price_ticks"),
    )
    return SettlementPrice.objects.annotate(ticks_in_force=ticks)


def ticks_in_force(day: date | None, instrument_ids: Iterable[int] | None = None) -> dict[int, int]:
    """By instrument, of those that have a price for that settled day."""
    rows = prices_in_force().filter(day=day or date.min).order_by()
    if instrument_ids is not None:
        rows = rows.filter(instrument__in=list(instrument_ids))
    found = rows.values_list("instrument", "ticks_in_force")
    return {instrument_id: ticks for instrument_id, ticks in found if ticks is not None}


def price_in_force(settled: SettlementPrice) -> Decimal | None:
    """In quote units, for one that came from `prices_in_force`."""
    ticks = settled.ticks_in_force  # type: ignore[attr-defined]
    return None if ticks is None else settled.instrument.product.price(ticks)


def fingerprint_sql() -> str:
    """Columns that change whenever a price or a rate in force does, but for a new settled day."""
    models = [model for each in CORRECTIONS for model in each]
    newest = [f"(SELECT max(id) FROM {model._meta.db_table})" for model in models]
    return ", ".join([*newest, IN_FORCE_FINGERPRINT])


def _newest(rows: QuerySet, column: str) -> Subquery:
    return Subquery(rows.order_by("-id").values(column)[:1])
