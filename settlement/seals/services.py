"""Sealing a day as it settles, and later whatever that left out."""

from datetime import date, datetime

from contracts.as_settled import keep_reference
from contracts.models import BusinessDay
from margin.collateral.at_close import keep_collateral
from settlement.models import Seal
from settlement.seals.parts import PARTS, digests, parts_to_seal


def keep_inputs(day: date) -> None:
    """Call it in the run's transaction, before the day is marked settled."""
    keep_reference(day)
    keep_collateral(day)


def seal_day(day: date, *, now: datetime) -> None:
    """Call it in the run's transaction, once all of the day is stored."""
    _seal(day, [name for name, part in PARTS.items() if not part.is_large], now)


def seal_the_rest(*, through: date | None, now: datetime, after: date | None = None) -> list[date]:
    """For days that the audit has found clean. Returns those that had no seal at all."""
    had_none = []
    days = BusinessDay.objects.filter(date__lte=through or date.min).exclude(settled_at=None)
    for day in days.filter(date__gt=after or date.min).values_list("date", flat=True):
        sealed = set(Seal.objects.filter(day=day).values_list("part", flat=True))
        _seal(day, parts_to_seal(sealed), now)
        if not sealed:
            had_none.append(day)
    return had_none


def _seal(day: date, names: list[str], now: datetime) -> None:
    seals = [
        Seal(day=day, part=name, **found._asdict(), sealed_at=now)
        for name, found in digests(day, names).items()
    ]
    # Two audits can finish at once.
    Seal.objects.bulk_create(seals, ignore_conflicts=True)
