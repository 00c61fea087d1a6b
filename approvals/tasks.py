from celery import shared_task

from approvals import email
from core import clock


@shared_task
def send_email() -> None:
    """Beat sends email by itself. This sends what is waiting now, for whoever asks."""
    email.send_waiting(now=clock.now())
