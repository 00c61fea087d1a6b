"""Many tests start from the same rows. The first builds them, and the rest get a copy."""

from datetime import date

from django.db import connection, transaction

from clearing.partitions import new_positions_table

# Django fills these itself.
DJANGOS_OWN = ("django_migrations", "django_content_type", "auth_permission")
_TABLES = f"""
    SELECT relname FROM pg_class
    WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND pg_relation_size(oid) > 0
      AND relname NOT IN {DJANGOS_OWN}
"""
_POSITIONS = "clearing_position_"
_snapshots = {}
_steps = {}


def fill_empty_database(name, build):
    if name in _snapshots:
        _restore(_snapshots[name])
        return
    build()
    if may_hold_triggers_off():  # Copying in needs that.
        _snapshots[name] = _copy_out()


def repeat(name, step):
    """Gives the result of `step`. If it has met these very rows before, its writes are copied."""
    if not may_hold_triggers_off():
        return step()
    before = _copy_out()
    key = name, frozenset((table, *sorted(rows.splitlines())) for table, rows in before.items())
    if key in _steps:
        changed, result = _steps[key]
        _restore(changed, replacing=changed.keys() & before.keys())
        return result
    result, after = step(), _copy_out()
    differing = (each for each in before | after if before.get(each) != after.get(each))
    _steps[key] = {table: after.get(table, b"") for table in differing}, result
    return result


def may_hold_triggers_off():
    return connection.connection.info.parameter_status("is_superuser") == "on"


def _copy_out():
    tables = {}
    with connection.cursor() as cursor:
        cursor.execute(_TABLES)
        for (table,) in cursor.fetchall():
            with cursor.copy(f"COPY {table} TO STDOUT") as copy:
                if rows := b"".join(copy):
                    tables[table] = rows
    return tables


def _restore(tables, replacing=()):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET session_replication_role = replica")
        for table, rows in tables.items():
            if table in replacing:
                cursor.execute(f"DELETE FROM {table}")
                _copy_in(cursor, table, rows)
            elif table.startswith(_POSITIONS):
                day = date.fromisoformat(table.removeprefix(_POSITIONS))
                with new_positions_table(day) as partition:
                    _copy_in(cursor, partition, rows)
            else:
                _copy_in(cursor, table, rows)
        cursor.execute("RESET session_replication_role")


def _copy_in(cursor, table, rows):
    with cursor.copy(f"COPY {table} FROM STDIN") as copy:
        copy.write(rows)
