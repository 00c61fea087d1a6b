"""Clears rolled-back rows away between tests, in place of autovacuum.

Autovacuum comes in mid-test, sees no committed row, and records that full tables are empty. The
planner then loops over them, and a query takes many times as long.
"""

from itertools import count

import psycopg
import pytest
from django.db import connection

EVERY_TESTS = 10
_LITTERED = "SELECT relid::regclass::text FROM pg_stat_all_tables WHERE n_dead_tup > 200"
_SERVER = pytest.StashKey[str]()
_finished = count(1)


def take_over(server, config):
    with psycopg.connect(server.url, autocommit=True) as session:
        session.execute("ALTER SYSTEM SET autovacuum = off")
        session.execute("SELECT pg_reload_conf()")
    config.stash[_SERVER] = server.url


@pytest.hookimpl(wrapper=True)
def pytest_runtest_teardown(item, nextitem):
    result = yield
    url = item.config.stash.get(_SERVER, None)
    if url and nextitem and connection.connection and next(_finished) % EVERY_TESTS == 0:
        name = connection.settings_dict["NAME"]
        with psycopg.connect(url, dbname=name, autocommit=True) as session:
            if tables := [table for (table,) in session.execute(_LITTERED)]:
                session.execute(f"VACUUM (SKIP_LOCKED) {', '.join(tables)}")
    return result
