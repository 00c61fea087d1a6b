"""Empties the database after a test that commits, in a tenth of the time that Django takes.

Django makes new files for every table and index, and then writes all its permissions again.
"""

import pytest
from django.db import connection, transaction
from django.test import TransactionTestCase

from tests.snapshots import DJANGOS_OWN, may_hold_triggers_off

_PARTITIONS = "SELECT relid FROM pg_partition_tree('clearing_position') WHERE isleaf"
_USED = "SELECT name FROM unnest(%s::text[]) name WHERE pg_relation_size(name) > 0"
_flush = TransactionTestCase._fixture_teardown


def pytest_configure(config):
    patch = pytest.MonkeyPatch()
    patch.setattr(TransactionTestCase, "_fixture_teardown", _empty)
    config.add_cleanup(patch.undo)


def _empty(test):
    with connection.cursor() as cursor:
        if may_hold_triggers_off():
            _delete_all(cursor)
        else:
            _flush(test)
        cursor.execute(_PARTITIONS)
        for (table,) in cursor.fetchall():
            cursor.execute(f"DROP TABLE {table}")


def _delete_all(cursor):
    names = connection.introspection.django_table_names(only_existing=True, include_views=False)
    tables = sorted(set(names) - set(DJANGOS_OWN))
    with transaction.atomic():
        # Waits for whoever is still writing.
        cursor.execute(f"LOCK TABLE {', '.join(tables)} IN SHARE ROW EXCLUSIVE MODE")
        cursor.execute("SET LOCAL session_replication_role = replica")
        cursor.execute(_USED, [tables])
        used = [name for (name,) in cursor.fetchall()]
        for table in used:
            cursor.execute(f"DELETE FROM {table}")
    if used:
        cursor.execute(f"VACUUM {', '.join(used)}")
