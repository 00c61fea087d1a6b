"""A web process has few threads. Only some may wait for a lock, so that orders find one free."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

MOST_WAITING = 3
# A queue that has not moved for this long is behind long work, and takes nobody else.
STILL_SECONDS = 2.0


class Busy(Exception):
    """Not a refusal, as nothing is wrong with the request."""

    message = (
        "The back office is busy with long work, such as a large file or the nightly run. "
        "Nothing was changed. Send this again shortly."
    )
    retry_seconds = 5


_thread = threading.local()
_moved = threading.Condition()
# When each of those who wait took its place.
_since: dict[int, float] = {}


def ration_this_thread() -> None:
    _thread.is_rationed = True


@contextmanager
def unless_crowded(try_at_once: Callable[[], bool]) -> Iterator[None]:
    """Put it around a statement that waits if `try_at_once` fails. It can raise `Busy`."""
    if not getattr(_thread, "is_rationed", False) or try_at_once():
        yield
        return
    with _moved:
        while len(_since) >= MOST_WAITING:
            if (left := max(_since.values()) + STILL_SECONDS - time.monotonic()) <= 0:
                raise Busy
            _moved.wait(left)
        _since[threading.get_ident()] = time.monotonic()
    try:
        yield
    finally:
        with _moved:
            del _since[threading.get_ident()]
            _moved.notify_all()


def waiting_threads() -> set[int]:
    with _moved:
        return set(_since)
