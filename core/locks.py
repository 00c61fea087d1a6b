"""Every PostgreSQL advisory lock of the clearing code. Take them in the order they are listed."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from enum import IntEnum

from django.conf import settings
from django.db import Error, connection, transaction
from django.db.backends.base.base import BaseDatabaseWrapper

from core import prepared
from core.waiting import unless_crowded

# The first half of each key. Triggers use it too, so it can never change.
LOCK_SPACE = 1
# For locks on a name. They are only ever tried.
_NAMES_SPACE = 2


class Lock(IntEnum):
    MATCHER = 3  # the one matching worker; nothing that holds another lock ever waits for it
    RISK = 4  # the one risk worker, which takes no other
    FIX_GATEWAY = 7  # the one FIX gateway; as with MATCHER, it is only ever tried
    RUN = 1  # one nightly run at a time
    OFFICE = 8  # whoever changes what a run reads, and the run, but not the matching worker
    BOOK = 2  # all of those, and the matching worker. Long work takes it only to commit
    TRADE_IDS = 9  # long work that brings the market's next trade IDs; the market only tries it
    EMAIL = 25  # the one sender of email, which takes no other
    AUDIT = 26  # the one nightly audit; it is only ever tried, and nothing waits for it
    CHAIN = 20  # whoever adds a link to the chain
    MESSAGES = 21  # whoever adds a broadcast or a request for quote


LONGEST_IDLE_SECONDS = 600
# Times NOVATE_LOCK_IDLE_SECONDS.
_PATIENCE_WHILE_ORDERS_FLOW, _PATIENCE_OF_A_RUN = 4, 8
_IDLE_IN_TRANSACTION = "idle_in_transaction_session_timeout"
_GRANTED = f"""pg_locks
    WHERE locktype = 'advisory' AND granted AND objsubid = 2 AND classid = {LOCK_SPACE}
      AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"""
THE_MATCHER = f"SELECT pid FROM {_GRANTED} AND objid = {Lock.MATCHER.value}"
# A transaction that has BOOK already must not wait for OFFICE, whose holder will want BOOK.
_TAKING = {
    Lock.OFFICE: f"""CASE WHEN current_setting('novate.has_book', true) = 'yes'
        THEN pg_try_advisory_xact_lock({LOCK_SPACE}, {Lock.OFFICE.value})::text
        ELSE pg_advisory_xact_lock({LOCK_SPACE}, {Lock.OFFICE.value})::text END""",
    Lock.BOOK: f"""pg_advisory_xact_lock({LOCK_SPACE}, {Lock.BOOK.value}),
        set_config('novate.has_book', 'yes', true)""",
}
_is_inside = ContextVar("inside a change of the book", default=False)


def _call(function: str, lock: Lock) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s, %s)", [LOCK_SPACE, lock.value])
        return bool(cursor.fetchone()[0])


@contextmanager
def changing_book() -> Iterator[None]:
    """One transaction that falls wholly before or wholly after a run. Orders wait for it."""
    with transaction.atomic():
        if _is_inside.get():
            yield
            return
        take(Lock.OFFICE, Lock.BOOK)
        with inside_a_change():
            yield


@contextmanager
def changing_market() -> Iterator[None]:
    """The same for orders, halts, stops and limits, which do not wait for a file to load."""
    with transaction.atomic():
        take(Lock.BOOK)
        with inside_a_change():
            yield


@contextmanager
def inside_a_change() -> Iterator[None]:
    """The locks are as the caller wants them, so `changing_book()` takes none."""
    token = _is_inside.set(True)
    try:
        yield
    finally:
        _is_inside.reset(token)


def is_inside_a_change() -> bool:
    return _is_inside.get()


def take(*locks: Lock, keeps_orders: bool = True) -> None:
    """Until the transaction ends, which PostgreSQL sees to if this process falls silent."""
    patience = 1 if keeps_orders else _PATIENCE_WHILE_ORDERS_FLOW
    steps = [_TAKING[lock] for lock in locks]
    with (
        unless_crowded(lambda: Lock.OFFICE not in locks or try_until_commit(Lock.OFFICE)),
        connection.cursor() as cursor,
    ):
        cursor.execute(
            f"SELECT {', '.join(steps)}, set_config('{_IDLE_IN_TRANSACTION}', %s, true)",
            [f"{settings.NOVATE_LOCK_IDLE_SECONDS * patience}s"],
        )


@contextmanager
def holding(lock: Lock) -> Iterator[None]:
    """Hold a lock across several transactions. PostgreSQL frees it if this process dies."""
    with holding(Lock.OFFICE) if lock is Lock.BOOK else nullcontext():
        _call("pg_advisory_lock", lock)
        try:
            with _ended_if_idle() if lock is Lock.BOOK else nullcontext():
                yield
        finally:
            # A broken connection has lost the lock already, and must not hide the first error.
            with suppress(Error):
                _call("pg_advisory_unlock", lock)


@contextmanager
def _ended_if_idle() -> Iterator[None]:
    """A run does long sums between its statements, in a transaction and out of one."""
    names = [_IDLE_IN_TRANSACTION, "idle_session_timeout"]
    setting = "SELECT set_config(n, v, false) FROM unnest(%s::text[], %s::text[]) s (n, v)"
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_setting(%s), current_setting(%s)", names)
        before = list(cursor.fetchone())
        longest = f"{settings.NOVATE_LOCK_IDLE_SECONDS * _PATIENCE_OF_A_RUN}s"
        cursor.execute(setting, [names, [longest] * len(names)])
    try:
        with inside_a_change():
            yield
    finally:
        with suppress(Error), connection.cursor() as cursor:
            cursor.execute(setting, [names, before])


def limit_idle_transactions(connection: BaseDatabaseWrapper, **_: object) -> None:
    """For each new connection. One that is forgotten keeps its rows locked, and stops vacuums."""
    connection.connection.execute(f"SET {_IDLE_IN_TRANSACTION} = '{LONGEST_IDLE_SECONDS}s'")


def end_stalled_holders() -> list[int]:
    """End sessions that hold the book and went silent in mid-statement, which is not idle."""
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT pid FROM pg_stat_activity
            WHERE pid IN (SELECT pid FROM {_GRANTED} AND objid = ANY (%s)) AND usename = user
              AND state = 'active' AND wait_event_type = 'Client'
              AND query_start < now() - %s * interval '1 second'""",
            [
                [Lock.OFFICE.value, Lock.BOOK.value],
                settings.NOVATE_LOCK_IDLE_SECONDS * _PATIENCE_WHILE_ORDERS_FLOW,
            ],
        )
        stalled = [pid for (pid,) in cursor.fetchall()]
        for pid in stalled:
            cursor.execute("SELECT pg_terminate_backend(%s)", [pid])
    return stalled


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


def try_shared_until_commit(lock: Lock) -> bool:
    return _call("pg_try_advisory_xact_lock_shared", lock)


def try_name_until_commit(name: str) -> bool:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s, hashtext(%s))", [_NAMES_SPACE, name])
        return bool(cursor.fetchone()[0])


def try_to_hold(lock: Lock) -> bool:
    """Take a lock if it is free, and keep it until the connection closes."""
    return _call("pg_try_advisory_lock", lock)


def is_held(lock: Lock) -> bool:
    ((is_taken,),) = prepared.rows(f"SELECT EXISTS (SELECT FROM {_GRANTED} AND objid = {lock:d})")
    return bool(is_taken)
