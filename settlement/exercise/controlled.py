"""A decline gives up money, so staff who enter one for a member can need a second person."""

from datetime import datetime
from typing import Any

from core.controlled import Arguments, Controlled
from core.permissions import Permission
from matching.market_time import market_time
from settlement.exercise.services import decline_exercise, expires_on, lots_in_words


def _keeps_its_time(arguments: Arguments, user: Any, now: datetime) -> Arguments:
    """What was asked in time can be approved after the deadline, and the run waits for it."""
    return {"received_at": arguments.get("received_at") or market_time(now)}


DECLINE = Controlled(
    "exercise_declined",
    "Exercise declined for a member",
    decline_exercise,
    Permission.DECLINE_EXERCISE,
    summary="{account}: {lots} of {series}",
    day=lambda arguments: expires_on(arguments["series"]),
    holds_run=True,
    pinned=_keeps_its_time,
    shown=lambda arguments: {**arguments, "lots": lots_in_words(arguments["lots"])},
    labels={"lots": "Not to be exercised"},
)
