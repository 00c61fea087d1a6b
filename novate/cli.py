"""The command line: Django's, with the servers and the database made ready first."""

import gc
import os
import warnings
from importlib import import_module
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, ManagementUtility

from core.commands import NovateCommand, exiting_plainly
from core.stack import with_room
from novate import VERSION, database, roles
from novate.operations.logs import log_as_service
from novate.postgresql.base import DatabaseWrapper
from novate.servers import embedded_servers

# Commands from Django and other libraries need everything, unless they are named here.
NEED_NO_SERVERS = {
    "check",
    "collectstatic",
    "compilemessages",
    "diffsettings",
    "findstatic",
    "makemessages",
    "makemigrations",
    "optimizemigration",
    "squashmigrations",
    "startapp",
    "startproject",
}
NEED_SCHEMA_LEFT_ALONE = {"dbshell", "migrate", "showmigrations", "sqlmigrate"}
WARN_OF_ONE_ROLE = {"audit", "web"}


def main() -> None:
    # Start-up makes many lasting objects, and it is slow to keep scanning them for cycles.
    gc.set_threshold(50_000)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "novate.settings")
    # makemigrations looks at the database if it happens to be running, and does not need it.
    warnings.filterwarnings("ignore", "Got an error checking a consistent migration history")
    with exiting_plainly():
        with_room(CommandLine().execute)


class CommandLine(ManagementUtility):
    def execute(self) -> None:
        if self.argv[1:] in (["--version"], ["version"]):
            print(f"Novate {VERSION}")
        else:
            super().execute()

    def fetch_command(self, subcommand: str) -> BaseCommand:
        command = super().fetch_command(subcommand)
        execute = command.execute

        # Only once the arguments have parsed, so that --help or a slip starts nothing.
        def prepare_and_execute(*args: Any, **options: Any) -> str | None:
            if getattr(command, "is_service", False):
                log_as_service(subcommand)
            else:
                DatabaseWrapper.is_patient = True
            with exiting_plainly():
                _prepare_for(subcommand, command)
                gc.freeze()  # Spares the scan at exit too.
                return execute(*args, **options)

        command.execute = prepare_and_execute  # type: ignore[method-assign]
        return command


def _prepare_for(name: str, command: BaseCommand) -> None:
    if not getattr(command, "needs_database", name not in NEED_NO_SERVERS):
        return
    for server in embedded_servers(settings.NOVATE_HOME):
        server.start()
    database.connect()
    if name not in NEED_SCHEMA_LEFT_ALONE:
        database.bring_up_to_date()
    if name in WARN_OF_ONE_ROLE and os.environ.get("DATABASE_URL"):
        roles.warn_if_owner()
    if not isinstance(command, NovateCommand):
        import_module("novate.celery")  # So that a task sent from `shell` finds the broker.
