"""When spot rates are due, and which have not come."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta

from contracts.days import close_of
from contracts.rates import SPOT_WINDOW
from core.clock import dubai_moment
from margin.parameters import Spot

DUE_BEFORE_THE_CLOSE = (time(6), time(15))
GRACE = timedelta(minutes=15)


def updates_due(day: date) -> list[datetime]:
    """In order, ending with the close."""
    close = close_of(day)
    return sorted({min(dubai_moment(day, each), close) for each in DUE_BEFORE_THE_CLOSE} | {close})


def missed_updates(
    rates: Mapping[str, Spot | None], *, day: date, now: datetime
) -> set[tuple[str, datetime | None]]:
    """Each late currency with the last update that was due, or None if it has no rate at all."""
    due_at = max((each for each in updates_due(day) if each + GRACE <= now), default=None)
    return {
        (currency, due_at if spot else None)
        for currency, spot in rates.items()
        if spot is None or (due_at and spot.as_of < due_at - SPOT_WINDOW)
    }
