"""Places in the tables that reports come from. In each, ids commit in rising order."""

from typing import NamedTuple

from django.db.models import F, Min

from clearing.ids import LAST_MOVEMENT
from clearing.models import BustedTrade, Movement
from contracts.days import current_day
from core import prepared
from matching.desk.models import QuoteRequest
from matching.models import OrderEvent

_LATEST = "SELECT " + ", ".join(
    LAST_MOVEMENT
    if model is Movement
    else f"(SELECT coalesce(max(id), 0) FROM {model._meta.db_table})"
    for model in (OrderEvent, Movement, BustedTrade, QuoteRequest)
)


class Marks(NamedTuple):
    event_id: int
    movement_id: int
    bust_id: int
    quote_request_id: int

    def is_behind(self, other: "Marks") -> bool:
        return any(own < theirs for own, theirs in zip(self, other, strict=True))


def latest() -> Marks:
    """From one statement, so a bust is never in sight before its trade."""
    return Marks(*prepared.rows(_LATEST)[0])


def start_of_day() -> Marks:
    """Before the open day's first movement and bust."""
    marks, day = latest(), current_day()
    if day is None:
        return marks
    movement_id, bust_id = (
        # Adding nothing keeps PostgreSQL from walking every earlier day in order of id.
        rows.filter(day__gte=day).aggregate(first=Min(F("id") + 0))["first"]
        for rows in (Movement.objects.all(), BustedTrade.objects.all())
    )
    return marks._replace(
        movement_id=min(marks.movement_id, movement_id - 1) if movement_id else marks.movement_id,
        bust_id=min(marks.bust_id, bust_id - 1) if bust_id else marks.bust_id,
    )
