"""Tells the health checks when the worker lives, but the market does not work as it should."""

import logging
import time
from datetime import date, datetime

from contracts.calendars import Calendars
from contracts.days import scheduled_hours
from core import heartbeats
from core.clock import dubai_date
from core.locks import Lock, end_stalled_holders, is_held

logger = logging.getLogger(__name__)

# By then orders are being turned away.
BLOCKED_AFTER_SECONDS = 5
SWEEP_EVERY_SECONDS = 10


class Watch:
    def __init__(self, component: str) -> None:
        self._component = component
        self._worked_at = self._swept_at = time.monotonic()
        self._said_at = 0.0
        self._said = ("", "")

    def look(self, *, is_blocked: bool, wrong_state: str) -> None:
        """After each attempt at the book's lock."""
        now, fault = time.monotonic(), ""
        if not is_blocked or is_held(Lock.RUN):
            self._worked_at = now
        elif (seconds := now - self._worked_at) >= BLOCKED_AFTER_SECONDS:
            fault = f"It has waited {seconds:,.0f} seconds for the book's lock, and no run has it."
        if (fault, wrong_state) != self._said or now - self._said_at >= heartbeats.INTERVAL_SECONDS:
            heartbeats.report(self._component, heartbeats.FAULT, fault)
            heartbeats.report(self._component, heartbeats.WARNING, wrong_state)
            self._said, self._said_at = (fault, wrong_state), now
        if now - self._swept_at >= SWEEP_EVERY_SECONDS:
            self._swept_at = now
            for pid in end_stalled_holders():
                logger.warning("Ended database session %d, silent with the book's lock.", pid)


def wrong_state(open_day: date, engine_day: date, moment: datetime) -> str:
    """Why the market cannot trade in today's hours, or nothing."""
    today = dubai_date(moment)
    if open_day >= max(today, engine_day) or not Calendars.current().is_open(today):
        return ""
    opens, closes = scheduled_hours(today)
    if not opens <= moment <= closes:
        return ""
    return f"The market should be open, but cannot trade until {open_day} is settled."
