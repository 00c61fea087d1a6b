"""A few threads that do the database work of many connections, so that it needs few of its own."""

import time
from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from threading import Lock, Thread
from typing import Any, TypeVar

from django.db import connection

from core.connections import CONNECTION_ERRORS
from core.stack import with_room

Result = TypeVar("Result")

# A database connection that has rested this long is tried before a session depends on it.
TRUST_SECONDS = 2


class Crew:
    """Work starts in the order given. A crew of none leaves it to the thread that asks."""

    def __init__(self, size: int = 0) -> None:
        self._size = size
        self._jobs: SimpleQueue[tuple[Callable[[], Any], Future] | None] = SimpleQueue()
        self._threads: list[Thread] = []
        self._unfinished, self._is_closed, self._counting = 0, False, Lock()

    def submit(self, work: Callable[[], Result]) -> Future[Result]:
        future: Future[Result] = Future()
        if not self._size:
            future.set_result(work())
            return future
        with self._counting:
            if self._is_closed:
                raise ConnectionAbortedError("The gateway has ended.")
            self._unfinished += 1
            if len(self._threads) < min(self._unfinished, self._size):
                self._threads.append(
                    thread := Thread(target=with_room, args=[self._work], daemon=True)
                )
                thread.start()
            self._jobs.put((work, future))
        return future

    def do(self, work: Callable[[], Result]) -> Result:
        return self.submit(work).result()

    def close(self, seconds: float) -> None:
        """What has been submitted is still done. Anything more is refused."""
        deadline = time.monotonic() + seconds
        with self._counting:
            self._is_closed = True
        for _ in range(self._size):
            self._jobs.put(None)
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def _work(self) -> None:
        used_at = 0.0
        while job := self._jobs.get():
            has_rested = time.monotonic() - used_at > TRUST_SECONDS
            if has_rested and connection.connection and not connection.is_usable():
                connection.close()
            self._carry_out(*job)
            used_at = time.monotonic()
        connection.close()

    def _carry_out(self, work: Callable[[], Any], future: Future) -> None:
        result, failure = None, None
        is_wanted = future.set_running_or_notify_cancel()
        try:
            result = work() if is_wanted else None
        except Exception as error:
            failure = error
            if isinstance(error, CONNECTION_ERRORS):
                connection.close()
        with self._counting:
            self._unfinished -= 1
        if failure:
            future.set_exception(failure)
        elif is_wanted:
            future.set_result(result)
