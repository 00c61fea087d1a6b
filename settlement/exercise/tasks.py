from celery import shared_task

from core import clock
from settlement.exercise.telling import remind_if_due


@shared_task
def remind_holders() -> None:
    """Beat sends this every few seconds. PostgreSQL knows which reminders have gone."""
    remind_if_due(now=clock.now())
