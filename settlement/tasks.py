"""The run and its audit as Celery jobs. Each can be delivered twice, or to two workers."""

import logging
from contextlib import suppress
from datetime import date

from celery import shared_task
from kombu.exceptions import OperationalError

from contracts.days import open_today
from core import clock
from core.audit_log import SCHEDULER
from core.refusals import Refusal
from settlement.audit.services import audit_if_due
from settlement.review.keeping import review_if_due
from settlement.run import settle_next_day
from settlement.schedule import due_through

logger = logging.getLogger(__name__)


@shared_task
def start_due_run() -> None:
    """Beat sends this every few seconds. PostgreSQL, not Redis, knows whether a run is due."""
    now = clock.now()
    open_today(now=now)
    if through := due_through(now):
        settle_day.delay(through.isoformat(), SCHEDULER)


@shared_task
def review_closed_day() -> None:
    """Beat sends this every few seconds, so that staff have a review before the run starts."""
    review_if_due(clock=clock.now)


@shared_task
def settle_day(through: str, actor: str) -> None:
    """Settle the open day, then queue the next, up to and including `through`."""
    try:
        day = settle_next_day(through=date.fromisoformat(through), actor=actor, clock=clock.now)
    except Refusal as refusal:
        logger.warning("%s", refusal)
        return
    if day and day.isoformat() < through:
        settle_day.delay(through, actor)
    elif day:
        # The day is posted whatever happens here, and beat sends the audit again.
        with suppress(OperationalError):
            audit_posted_days.delay()


@shared_task
def audit_posted_days() -> None:
    """Beat sends this each minute too, for a job that was lost and for the `settle` command."""
    audit_if_due(clock=clock.now)
