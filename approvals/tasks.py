from celery import shared_task

from approvals import email
from core import clock


@shared_task
def send_email() -> None:
    email.send_waiting(now=clock.now())
