"""Giving back the ids that undone work drew. PostgreSQL would leave them unused for ever."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import Error, connection

# Not the market's own, which go on counting meanwhile.
_LAST_DRAWN = """
    SELECT s.oid, coalesce(pg_sequence_last_value(s.oid), 0), d.refobjid::regclass::text
    FROM pg_class s
    JOIN pg_depend d ON d.objid = s.oid AND d.classid = 'pg_class'::regclass AND d.deptype = 'i'
    JOIN pg_attribute a ON a.attrelid = d.refobjid AND a.attnum = d.refobjsubid
    WHERE s.relkind = 'S' AND s.relpersistence = 'p' AND a.attname = 'id'
      AND s.relnamespace = current_schema()::regnamespace
      AND s.relname !~ '^(clearing_(trade|movement)_|matching_)'
"""
# The table's lock shows that nobody else has an id in hand, and the error lets go of it at once.
# A table that is busy, or that this role may not lock, keeps its gap.
_GIVE_BACK = """
    DO $$ BEGIN
        LOCK TABLE {table} IN SHARE MODE NOWAIT;
        PERFORM setval({sequence}, greatest(id, 1), id > 0)
        FROM (SELECT greatest(max(id), {before}) AS id FROM {table}) last;
        RAISE lock_not_available;
    EXCEPTION WHEN lock_not_available OR insufficient_privilege THEN
    END $$
"""


@contextmanager
def giving_back_ids() -> Iterator[None]:
    """Put it around a savepoint that is rolled back."""
    before = {sequence: last for sequence, last, _ in _last_drawn()}
    try:
        yield
    finally:
        # A broken connection must not hide the first error.
        with suppress(Error), connection.cursor() as cursor:
            for sequence, last, table in _last_drawn():
                if last > before[sequence]:
                    known = {"table": table, "sequence": sequence, "before": before[sequence]}
                    cursor.execute(_GIVE_BACK.format_map(known))


def _last_drawn() -> list[tuple[int, int, str]]:
    with connection.cursor() as cursor:
        cursor.execute(_LAST_DRAWN)
        return cursor.fetchall()
