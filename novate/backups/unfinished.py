"""What makes a restore all or nothing.

One transaction cannot do it: it would need several locks for each settled day, and PostgreSQL has
room for only some thousands. So a table marks the database until the restore is whole, and whoever
finds that mark takes out what was put in.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection, transaction

from novate.roles import check_may_create_tables

_MARK = "novate_unfinished_restore"
# The restore and its psql share it, so nothing is taken out while either still writes.
_LOCK = "0, 2"
JOIN_THE_RESTORE = f"SELECT pg_advisory_lock_shared({_LOCK})"
_DROP_PARTITIONS = r"""
    SELECT format('DROP TABLE %s', oid::regclass) FROM pg_class
    WHERE relname ~ '^clearing_position_\d{8}$' AND relnamespace = current_schema()::regnamespace
"""
_DROP_FUNCTIONS = """
    SELECT format('DROP FUNCTION %s CASCADE', oid::regprocedure) FROM pg_proc
    WHERE proname ~ '^(_?pgtrigger|novate)_'
      AND pronamespace::regnamespace::text IN (current_schema(), 'public')
"""


@contextmanager
def restoring() -> Iterator[None]:
    """Clears an empty home's tables away. What the block writes stays only if it succeeds."""
    check_may_create_tables()
    _execute(JOIN_THE_RESTORE)
    try:
        with transaction.atomic():
            _execute(f"CREATE TABLE {_MARK} ()")
            _drop_our_tables()
        yield
        _execute(f"DROP TABLE {_MARK}")
    finally:
        with suppress(Error):
            _execute(f"SELECT pg_advisory_unlock_shared({_LOCK})")
            take_out_unfinished_restore()


def take_out_unfinished_restore() -> None:
    """It waits for one that is still going on."""
    if not _is_marked():
        return
    _execute(f"SELECT pg_advisory_lock({_LOCK})")
    try:
        if _is_marked():
            check_may_create_tables()
            _run_each(_DROP_PARTITIONS)
            with transaction.atomic():
                _drop_our_tables()
                _execute(f"DROP TABLE {_MARK}")
    finally:
        with suppress(Error):
            _execute(f"SELECT pg_advisory_unlock({_LOCK})")


def _is_marked() -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT EXISTS (SELECT FROM pg_class WHERE relname = %s)", [_MARK])
        return bool(cursor.fetchone()[0])


def _drop_our_tables() -> None:
    tables = ["django_migrations", *connection.introspection.django_table_names()]
    _execute(f"DROP TABLE IF EXISTS {', '.join(map(connection.ops.quote_name, tables))} CASCADE")
    _run_each(_DROP_FUNCTIONS)


def _run_each(query: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(query)
        for (statement,) in cursor.fetchall():
            cursor.execute(statement)


def _execute(statement: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statement)
