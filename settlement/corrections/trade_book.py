"""Gives the trade book the movements of late trades, which a settled day's own do not hold."""

from datetime import date
from typing import cast

from clearing.models import Movement, MovementQuerySet
from settlement.corrections.models import Adjustment, BookMovement, LateMovement


def with_late_trades(day: date) -> MovementQuerySet | None:
    late = LateMovement.objects.filter(day=day, trade__isnull=False)
    # In the order of its index, lest PostgreSQL read the table and hope to meet one early.
    first = late.exclude(cause=Movement.Cause.UNLOADED).order_by("trade_id").first()
    return cast(MovementQuerySet, BookMovement.objects.all()) if first else None


def day_of_trades(adjustment: Adjustment) -> date | None:
    """Its own day if its repair has trades of that one, and else the day of the first of them."""
    if adjustment.kind not in (Adjustment.Kind.TRADE_CORRECTION, Adjustment.Kind.FEE_CORRECTION):
        return None
    moved = LateMovement.objects.filter(repair=adjustment.repair_id).order_by("day")
    days = moved.exclude(trade=None).values_list("day", flat=True)
    return days.filter(day=adjustment.day).first() or days.first()
