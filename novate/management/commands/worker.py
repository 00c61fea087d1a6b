from argparse import ArgumentParser
from typing import Any

from core.commands import NovateCommand
from core.refusals import Refusal
from novate.celery import run_celery

# A process that has grown past this is replaced, which hands back what a large run took.
MOST_KIB = 400_000


class Command(NovateCommand):
    help = "Run a Celery worker alone. Any number can share one database."
    is_service = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--processes", type=int, default=2, help="default: %(default)s")

    def handle(self, *, processes: int, **options: Any) -> None:
        if processes < 1:
            raise Refusal("bad_processes", "--processes must be at least 1.")
        run_celery("worker", f"--concurrency={processes}", f"--max-memory-per-child={MOST_KIB}")
