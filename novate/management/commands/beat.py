from threading import Event, Thread
from typing import Any

from django.db import connection

from approvals.email import keep_sending
from core.commands import NovateCommand
from novate.celery import EMAIL_SECONDS, run_celery


class Command(NovateCommand):
    help = "Run Celery beat alone, and send email. A second one does no harm."
    is_service = True

    def handle(self, **options: Any) -> None:
        # Not a job, which would take one of the few processes that the deadlines need.
        pace = {"seconds": EMAIL_SECONDS, "stop": Event()}
        Thread(target=keep_sending, kwargs=pace, name="email", daemon=True).start()
        connection.close()  # Only that thread needs one.
        run_celery("beat")
