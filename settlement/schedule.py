"""When the run starts by itself, and where it stands."""

from datetime import date, datetime, timedelta
from enum import StrEnum

from django.conf import settings

from contracts.calendars import Calendars
from contracts.days import current_day, is_book_untouched, scheduled_hours
from contracts.models import BusinessDay
from core import audit_log
from core.audit_log import Stamp
from core.clock import dubai_date
from core.locks import Lock, is_held
from core.models import AuditEntry
from matching.market_time import is_mock_market
from settlement.exercise.window import waits_for_declines
from settlement.models import RunEvent

_REQUESTED = "run requested"


class Status(StrEnum):
    NOT_STARTED = "not started"
    RUNNING = "running"
    WAITING = "waiting"
    FAILED = "failed"
    INTERRUPTED = "interrupted"


def run_status() -> Status:
    """Of the open day's run."""
    if is_held(Lock.RUN):
        return Status.RUNNING
    last, day = RunEvent.objects.last(), current_day()
    if last is None or day is None or last.through < day:
        return Status.NOT_STARTED
    if last.day != day and last.state != RunEvent.State.DONE:
        return Status.NOT_STARTED  # A holiday has moved the open day since.
    if last.state == RunEvent.State.WAITING:
        return Status.WAITING
    return Status.FAILED if last.state == RunEvent.State.FAILED else Status.INTERRUPTED


def run_time(day: date) -> datetime:
    return scheduled_hours(day)[1] + timedelta(minutes=settings.NOVATE_RUN_DELAY_MINUTES)


def next_automatic_start() -> datetime | None:
    """The first night's run time since the open day was opened or last tried.

    So a past day that somebody is still loading is not settled under them, and a run that is
    waiting is tried once a night and no more. A demo's day is settled only when staff ask.
    """
    day = current_day()
    if day is None or is_book_untouched() or is_mock_market():
        return None
    since = BusinessDay.objects.get(date=day).opened_at
    if tried := RunEvent.objects.filter(day=day).last():
        since = max(since, tried.at)
    calendars = Calendars.current()
    night = max(day, calendars.before(dubai_date(since)))
    while run_time(night) <= since:
        night = calendars.next_business_day(night)
    return run_time(night)


def request_run(*, day: date, through: date, stamp: Stamp) -> None:
    """So that beat starts the run if Redis, or a worker that dies, loses its job."""
    audit_log.record(stamp, _REQUESTED, day, after={"through": through})


def requested_through() -> date | None:
    """Of a request for the open day that no run has followed."""
    request = AuditEntry.objects.filter(action=_REQUESTED).order_by("at", "id").last()
    if request is None or request.after is None or request.subject != str(current_day()):
        return None
    if RunEvent.objects.filter(day=request.subject, at__gte=request.at).exists():
        return None
    return date.fromisoformat(request.after["through"])


def due_through(now: datetime) -> date | None:
    """The last day that a run should now settle, if one should start."""
    status = run_status()
    if status is Status.RUNNING:
        return None
    if status is Status.INTERRUPTED:
        return RunEvent.objects.latest("id").through
    if requested := requested_through():
        return requested
    start = next_automatic_start()
    if start is None or now < start:
        return None
    calendars = Calendars.current()
    day = calendars.on_or_before(dubai_date(now))
    while run_time(day) > now:
        day = calendars.before(day)
    return None if day == current_day() and waits_for_declines(day, now) else day
