"""Every PostgreSQL advisory lock of the clearing code. Take them in the order they are listed."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum

from django.db import Error, connection, transaction

# The first half of each key. Triggers use it too, so it can never change.
LOCK_SPACE = 1


class Lock(IntEnum):
    MATCHER = 3  # the one matching worker; nothing that holds another lock ever waits for it
    RISK = 4  # the one risk worker, which takes no other
    FIX_GATEWAY = 7  # the one FIX gateway; as with MATCHER, it is only ever tried
    RUN = 1  # one nightly run at a time
    BOOK = 2  # whoever changes what a run reads, and the run itself
    EMAIL = 25  # the one sender of email, which takes no other
    CHAIN = 20  # whoever adds a link to the chain
    MESSAGES = 21  # whoever adds a broadcast or a request for quote


def _call(function: str, lock: Lock) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s, %s)", [LOCK_SPACE, lock.value])
        return bool(cursor.fetchone()[0])


@contextmanager
def changing_book() -> Iterator[None]:
    """One transaction that falls wholly before or wholly after a run."""
    with transaction.atomic():
        _call("pg_advisory_xact_lock", Lock.BOOK)
        yield


@contextmanager
def holding(lock: Lock) -> Iterator[None]:
    """Hold a lock across several transactions. PostgreSQL frees it if this process dies."""
    _call("pg_advisory_lock", lock)
    try:
        yield
    finally:
        # A broken connection has lost the lock already, and must not hide the first error.
        with suppress(Error):
            _call("pg_advisory_unlock", lock)


@contextmanager
def holding_if_free(lock: Lock) -> Iterator[bool]:
    """As `holding`, but it says whether it has the lock, and never waits."""
    is_ours = try_to_hold(lock)
    try:
        yield is_ours
    finally:
        if is_ours:
            with suppress(Error):
                _call("pg_advisory_unlock", lock)


def hold_until_commit(lock: Lock) -> None:
    _call("pg_advisory_xact_lock", lock)


def try_until_commit(lock: Lock) -> bool:
    return _call("pg_try_advisory_xact_lock", lock)


def try_to_hold(lock: Lock) -> bool:
    """Take a lock if it is free, and keep it until the connection closes."""
    return _call("pg_try_advisory_lock", lock)


def is_held(lock: Lock) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(
            """SELECT EXISTS (
                SELECT FROM pg_locks
                WHERE locktype = 'advisory' AND granted AND objsubid = 2
                  AND classid = %s AND objid = %s
                  AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))
            """,
            [LOCK_SPACE, lock.value],
        )
        return bool(cursor.fetchone()[0])
