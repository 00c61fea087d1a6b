"""Real PostgreSQL and Redis for the tests that ask for a database, started on first use."""

import gc
import os
import shutil
import signal
from contextlib import suppress

import psycopg
import pytest
from _pytest import runner
from django.conf import settings
from django.db import connection
from django.test.utils import setup_databases, teardown_databases
from redis import RedisError

import novate.celery  # noqa: F401  Lets tests send tasks.
from core.redis import redis_client
from core.stack import with_room
from novate.embedded.postgres import Postgres
from novate.servers import embedded_servers, stop_servers

pytest_plugins = [
    "tests.fixtures",
    "tests.clients",
    "tests.processes",
    "tests.browsing",
    "tests.matching.fixtures",
    "tests.vacuuming",
    "tests.emptying",
]


def pytest_configure():
    # A run that is told to end still stops its servers.
    signal.signal(signal.SIGTERM, signal.default_int_handler)


def pytest_collection_modifyitems(items):
    # The longest test goes first, or the other cores would end up waiting for it.
    items.sort(key=lambda item: not item.name.startswith("test_schemathesis_finds"))


def pytest_collection_finish():
    # Spares the collector from walking Django and pandas again and again.
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_runtest_protocol(item, nextitem):
    return with_room(runner.pytest_runtest_protocol, item, nextitem)


@pytest.fixture(scope="session")
def servers(pytestconfig):
    from tests import migrated, vacuuming  # Pytest has to be the first to import a plugin.

    home = settings.NOVATE_HOME
    try:
        for server in embedded_servers(home):
            if isinstance(server, Postgres):
                migrated.copy_into(home)
            server.start()
            if isinstance(server, Postgres):
                _give_up_durability(server)
                _set_aside_for_tests(server)
                vacuuming.take_over(server, pytestconfig)
        yield
        _delete_our_redis_keys()
    finally:
        stop_servers(home)
        shutil.rmtree(home.path, ignore_errors=True)


@pytest.fixture(scope="session")
def django_db_setup(servers, django_test_environment, django_db_blocker):
    """The embedded server starts with a migrated database. Another one is migrated here."""
    if os.environ.get("DATABASE_URL"):
        with django_db_blocker.unblock():
            made = setup_databases(verbosity=0, interactive=False, serialized_aliases=())
        yield
        with django_db_blocker.unblock():
            teardown_databases(made, verbosity=0)
    else:
        connection.settings_dict["NAME"] = settings.DATABASES["default"]["TEST"]["NAME"]
        yield


@pytest.fixture
def redis(servers):
    """A client of the tests' Redis, with no queued job or heartbeat left by another test."""
    _delete_our_redis_keys()
    yield redis_client()
    _delete_our_redis_keys()


def _set_aside_for_tests(server):
    name = settings.DATABASES["default"]["TEST"]["NAME"]
    with psycopg.connect(server.url, dbname="template1", autocommit=True) as connection:
        connection.execute(f"ALTER DATABASE postgres RENAME TO {name}")
        connection.execute("CREATE DATABASE postgres")


def _give_up_durability(server):
    with psycopg.connect(server.url, autocommit=True) as connection:
        connection.execute("ALTER SYSTEM SET fsync = off")
        connection.execute("SELECT pg_reload_conf()")


def _delete_our_redis_keys():
    with suppress(RedisError):
        for key in redis_client().scan_iter(f"{settings.NOVATE_REDIS_PREFIX}*"):
            redis_client().delete(key)
