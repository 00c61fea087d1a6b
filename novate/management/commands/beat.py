from typing import Any

from core.commands import NovateCommand
from novate.celery import run_celery


class Command(NovateCommand):
    help = "Run Celery beat alone. A second one does no harm, as every job is safe to repeat."
    is_service = True

    def handle(self, **options: Any) -> None:
        run_celery("beat")
