from celery import shared_task

from core import clock
from settlement.busts.execution import follow_the_clock


@shared_task
def move_busts_on() -> None:
    """Beat sends this every few seconds. PostgreSQL knows each deadline, so none can be lost."""
    follow_the_clock(now=clock.now())
