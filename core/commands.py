"""The base of Novate's commands: results on stdout, messages on stderr, no tracebacks."""

import os
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, NoReturn

import psycopg
from django import db
from django.core.management import BaseCommand, CommandError

from core.disk import lack_of_room
from core.progress import Progress
from core.refusals import Refusal

SECONDS_BETWEEN_PLAIN_LINES = 2


class NovateCommand(BaseCommand):
    requires_system_checks = []
    # Whether the command line starts the servers and migrates the database first.
    needs_database = True
    # Whether it runs unattended until it is stopped, so that even a crash is logged as JSON.
    is_service = False

    def execute(self, *args: Any, **options: Any) -> str | None:
        if getattr(self, "_called_from_command_line", False):
            with exiting_plainly():
                return super().execute(*args, **options)
        try:
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal

    def say(self, text: str) -> None:
        # `str` turns off the red that Django gives to everything on stderr.
        self.stderr.write(text, style_func=str)

    def progress(self) -> AbstractContextManager[Progress]:
        return _progress_bar() if self.stderr.isatty() else _progress_lines(self.say)


@contextmanager
def exiting_plainly() -> Iterator[None]:
    """End the process with a sentence for whatever is not a fault in Novate."""
    try:
        yield
        sys.stdout.flush()  # So that a closed pipe is met here, not while Python exits.
    except Refusal as refusal:
        _exit(str(refusal), 1)
    except (
        db.OperationalError,
        db.InterfaceError,
        psycopg.OperationalError,  # COPY raises the driver's errors unwrapped.
        psycopg.InterfaceError,
    ) as error:
        cause = str(error).strip().partition("\n")[0]
        _exit(f"The database failed, and unfinished work was not saved: {cause}", 1)
    except BrokenPipeError:
        # The reader has seen enough, as `head` does. Python flushes stdout once more at exit.
        _drop_output()
        sys.exit(128 + signal.SIGPIPE)
    except Exception as error:
        if not (cause := lack_of_room(error)):
            raise
        _drop_output()
        _exit(f"There is no room to write, so the output is not whole: {cause}.", 1)
    except KeyboardInterrupt:
        _exit("Interrupted.", 128 + signal.SIGINT)


def _drop_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _exit(message: str, status: int) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(status)


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    ) as bar:
        bar.add_task("", total=None)
        (task,) = bar.tasks

        def show(activity: str, share: float | None) -> None:
            task.total = None if share is None else 1  # `update` cannot go back to unknown.
            task.finished_time = None
            bar.update(task.id, description=activity, completed=share or 0)

        yield show


@contextmanager
def _progress_lines(say: Callable[[str], None]) -> Iterator[Progress]:
    """Quick work prints nothing, and long work does not flood a log."""
    last_said = time.monotonic()

    def show(activity: str, share: float | None) -> None:
        nonlocal last_said
        if time.monotonic() - last_said >= SECONDS_BETWEEN_PLAIN_LINES:
            last_said = time.monotonic()
            say(activity if share is None else f"{activity}: {share:.0%}")

    yield show
