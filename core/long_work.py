"""Work that can take long, such as a load, done so that orders do not wait for it.

It holds OFFICE throughout, so only the market changes beneath it, and takes BOOK just to commit.
If it does come to keep orders waiting, it is the one that gives way.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings
from django.db import OperationalError, connection, transaction
from psycopg.errors import DeadlockDetected
from psycopg.pq import TransactionStatus

from core import locks
from core.hooks import Hook
from core.locks import Lock
from core.refusals import Refusal
from core.sequences import giving_back_ids

ORDERS_WAITING: Hook[Callable[[], float]] = Hook(
    "during long work, for the seconds that the oldest order or cancel has waited"
)
LOOK_EVERY_SECONDS = 0.25
# A setting of the transaction. Movements with this id or a higher one need not hold BOOK.
BESIDE_FROM = "novate.beside_from"


@dataclass
class Work:
    is_undone: bool
    is_beside: bool  # Orders flow, so it must keep clear of what the matching worker writes.
    gives_way: bool = True
    last_steps: list[Callable[[], object]] = field(default_factory=list)
    next_ids: dict[str, int] = field(default_factory=dict)


class _InTheWay(Exception):
    """Not a refusal yet, as a loader would take that for one bad row and go on."""


_current: ContextVar[Work | None] = ContextVar("long work", default=None)


def beside() -> Work | None:
    work = _current.get()
    return work if work and work.is_beside else None


@contextmanager
def beside_market(*, undone: bool = False, hold: bool = False) -> Iterator[None]:
    """In place of `changing_book()`. What is `undone` is rolled back, and uses up no ids.

    With `hold`, orders do wait, but not for long. So they do if no matching worker is running.
    """
    outer, is_nested = _current.get(), locks.is_inside_a_change()
    if outer and not undone:
        if hold and outer.is_beside and not outer.is_undone:
            _take_book()
            outer.is_beside = bool(outer.last_steps)
        with transaction.atomic():
            yield
        return
    with transaction.atomic():
        if is_nested:
            work = Work(undone, is_beside=bool(outer and outer.is_beside))
            work.next_ids |= outer.next_ids if outer else {}
        else:
            locks.take(Lock.OFFICE, keeps_orders=False)
            has_market = locks.is_held(Lock.MATCHER)
            work = Work(undone, is_beside=not hold and (undone or has_market))
            if not work.is_beside:
                locks.take(Lock.BOOK, keeps_orders=has_market)
        with (
            _undoing(work) if undone else nullcontext(),
            nullcontext() if is_nested else _giving_way(work),
            locks.inside_a_change(),
        ):
            token = _current.set(work)
            try:
                yield
            finally:
                _current.reset(token)
        if not (undone or is_nested or transaction.get_rollback()):
            _take_book()
            for step in work.last_steps:
                step()


def is_undone() -> bool:
    return bool((work := _current.get()) and work.is_undone)


def hold_market(*, even_to_check: bool = False) -> None:
    """Make orders wait from here on, as what follows rests on what they change.

    Work that is undone needs that only `even_to_check`, if it writes where the worker does.
    """
    if (work := beside()) and (even_to_check or not work.is_undone):
        _take_book()


def see_through() -> None:
    """The work is small after all. As any short write, it is not refused for an order's sake."""
    if (work := _current.get()) and not work.is_undone:
        work.gives_way = False


def before_commit(step: Callable[[], object]) -> None:
    """A quick step that needs BOOK. Beside the market it comes last, or never if undone."""
    if work := beside():
        work.last_steps.append(step)
    else:
        step()


def _take_book() -> None:
    """The worker may hold it while it waits for a row of ours. It lets go after a second."""
    while True:
        try:
            with transaction.atomic():
                locks.take(Lock.BOOK)
            return
        except OperationalError as error:
            if not isinstance(error.__cause__, DeadlockDetected):
                raise


@contextmanager
def _undoing(work: Work) -> Iterator[None]:
    with giving_back_ids(), transaction.atomic():
        if work.is_beside:
            with connection.cursor() as cursor:
                cursor.execute("SELECT set_config(%s, '0', true)", [BESIDE_FROM])
        yield
        transaction.set_rollback(True)


@contextmanager
def _giving_way(work: Work) -> Iterator[None]:
    look_at = time.monotonic() + LOOK_EVERY_SECONDS

    def watched(execute: Callable[..., Any], *statement: Any) -> Any:
        nonlocal look_at
        if time.monotonic() >= look_at and not str(statement[0]).startswith("ROLLBACK"):
            if work.gives_way and _keeps_orders_waiting():
                look_at = float("inf")
                raise _InTheWay
            look_at = time.monotonic() + LOOK_EVERY_SECONDS
        return execute(*statement)

    try:
        with connection.execute_wrapper(watched):
            yield
    except _InTheWay:
        message = (
            "This kept orders waiting, so it was stopped, and nothing was changed. "
            "Try again when the market is quiet, or do it in smaller parts."
        )
        raise Refusal("market_busy", message) from None


def _keeps_orders_waiting() -> bool:
    session = connection.connection
    longest = settings.NOVATE_ORDERS_WAIT_SECONDS
    if not longest or session.info.transaction_status != TransactionStatus.INTRANS:
        return False
    blocked = f"{locks.THE_MATCHER} AND pg_backend_pid() = ANY (pg_blocking_pids(pid))"
    with connection.wrap_database_errors:
        is_blocked = bool(session.execute(blocked).fetchone())
    return is_blocked and any(waited() >= longest for waited in ORDERS_WAITING)
