"""Brings the database to the state that this release expects."""

import pkgutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.apps import apps
from django.core.management import call_command
from django.db import OperationalError, ProgrammingError, connection

from core.refusals import Refusal
from novate.backups.unfinished import take_out_unfinished_restore
from novate.postgresql.pooling import are_sessions_shared
from novate.roles import check_may_create_tables

OLDEST_POSTGRESQL = 15
# Advisory locks whose first key is 0 are Novate's own; the domain's start from 1.
SCHEMA_LOCK = (0, 1)


def connect() -> None:
    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise Refusal(
            "database_unreachable",
            "Cannot connect to PostgreSQL. Check DATABASE_URL and the server.",
            [line.strip() for line in str(error).splitlines()[:2]],
        ) from error
    server = connection.connection.info
    if (encoding := server.parameter_status("server_encoding")) != "UTF8":
        raise Refusal(
            "database_not_utf8", f"Novate needs a UTF8 database; DATABASE_URL's is {encoding}."
        )
    version = server.server_version // 10_000
    if version < OLDEST_POSTGRESQL:
        raise Refusal(
            "database_too_old",
            f"Novate needs PostgreSQL {OLDEST_POSTGRESQL} or later; DATABASE_URL names {version}.",
        )
    if are_sessions_shared():
        raise Refusal(
            "database_pooled",
            "DATABASE_URL names a pooler in transaction or statement mode. Novate's locks belong "
            "to a session, so two matching workers could each think itself the only one. "
            "Connect directly, or set the pooler to session mode.",
        )


def bring_up_to_date() -> None:
    """Migrate and install the catalogue. Every command passes here, so nothing to do is quick."""
    from contracts.catalogue import install_catalogue

    with _schema_lock():
        take_out_unfinished_restore()
        applied, shipped = applied_migrations(), shipped_migrations()
        if unknown := applied - shipped:
            raise Refusal(
                "database_too_new",
                "A newer release of Novate has used this database. Upgrade to go on. It applied:",
                sorted(f"{app}.{name}" for app, name in unknown),
            )
        if shipped - applied:
            check_may_create_tables()
            print("Upgrading" if applied else "Setting up", "the database.", file=sys.stderr)
            call_command("migrate", interactive=False, verbosity=0)
        install_catalogue()


@contextmanager
def _schema_lock() -> Iterator[None]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s, %s)", SCHEMA_LOCK)
    try:
        yield
    except BaseException:
        connection.close()  # Frees the lock whatever state the connection was left in.
        raise
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_unlock(%s, %s)", SCHEMA_LOCK)


def follow_calendars() -> None:
    """Once an older database has been migrated."""
    from contracts.upgrading import UPGRADE, follow_built_in_calendars
    from core import clock
    from core.audit_log import Stamp

    for note in follow_built_in_calendars(Stamp(UPGRADE, clock.now())):
        print(note, file=sys.stderr)


def applied_migrations() -> set[tuple[str, str]]:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT app, name FROM django_migrations")
            return set(cursor.fetchall())
    except ProgrammingError:  # A new database has no such table.
        return set()


def shipped_migrations() -> set[tuple[str, str]]:
    """By file name: Django's loader would import every one."""
    return {
        (app.label, module.name)
        for app in apps.get_app_configs()
        for module in pkgutil.iter_modules([str(Path(app.path, "migrations"))])
        if not module.ispkg and not module.name.startswith(("_", "~"))
    }
