"""Work that is done once for all who watch a live page, and kept in this process's memory.

Only the process that serves polls switches it on. Anywhere else, each call does the work.
A key must hold all that decides who may see the value, and nobody may change a kept value.
"""

import math
import random
import threading
import time
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

Value = TypeVar("Value")
Key = TypeVar("Key", bound=Hashable)

# A value that has moved on still serves so many times as long as it took, within these bounds.
REUSED_FOR, LEAST_SECONDS, MOST_SECONDS = 10, 0.25, 1.5
# And up to this many times as long again while the process is busy, so that a crowd slows itself.
WHEN_BUSY = 10
# Nothing is kept for longer, so a change that no version tells of still shows.
LONGEST_SECONDS = 30.0


@dataclass
class _Entry:
    lock: threading.RLock = field(default_factory=threading.RLock)
    value: Any = None
    version: object = None
    moving: object = None
    serves_until: float = -math.inf
    ends_at: float = -math.inf

    def serves(self, version: object, moving: object) -> bool:
        now = time.monotonic()
        if now >= self.ends_at or version != self.version:
            return False
        return moving == self.moving or (now < self.serves_until and not _wants_fresh.get())

    def keep(
        self, value: Any, version: object, moving: object, started: float, longest: float
    ) -> None:
        took = time.monotonic() - started
        self.value, self.version, self.moving = value, version, moving
        reused_for = REUSED_FOR * (1 + WHEN_BUSY * (_store.busy_share if _store else 0))
        self.serves_until = started + min(max(took * reused_for, LEAST_SECONDS), MOST_SECONDS)
        # Unevenly, or all who opened a page together would renew it together.
        self.ends_at = started + longest * random.uniform(0.7, 1)


class _Store:
    def __init__(self) -> None:
        self._entries: dict[Hashable, _Entry] = {}
        self._lock = threading.Lock()
        self._swept_at = self._measured_at = time.monotonic()
        self._used, self.busy_share = time.process_time(), 0.0

    def entry(self, key: Hashable) -> _Entry:
        with self._lock:
            now = time.monotonic()
            if now - self._measured_at > MOST_SECONDS:
                used = time.process_time()
                self.busy_share = (used - self._used) / (now - self._measured_at)
                self._used, self._measured_at = used, now
            if now - self._swept_at > LONGEST_SECONDS:
                self._swept_at = now
                self._entries = {k: each for k, each in self._entries.items() if each.ends_at > now}
            if key not in self._entries:
                self._entries[key] = _Entry()
            return self._entries[key]


_store: _Store | None = None
_wants_fresh = ContextVar("wants fresh figures", default=False)


@contextmanager
def switched_on() -> Iterator[None]:
    global _store
    _store = _Store()
    try:
        yield
    finally:
        _store = None


def is_on() -> bool:
    return _store is not None


@contextmanager
def afresh(is_wanted: bool = True) -> Iterator[None]:
    """For somebody who has just acted, and looks for the result: nothing that has moved serves."""
    token = _wants_fresh.set(is_wanted)
    try:
        yield
    finally:
        _wants_fresh.reset(token)


def kept(
    key: Hashable,
    make: Callable[[], Value],
    *,
    version: object = None,
    moving: object = None,
    longest: float = LONGEST_SECONDS,
) -> Value:
    """Made again at once when `version` differs, and after a moment when `moving` does.

    Read both before calling, so that the value is never older than they are.
    """
    if _store is None:
        return make()
    entry = _store.entry(key)
    with entry.lock:
        if not entry.serves(version, moving):
            started = time.monotonic()
            entry.keep(make(), version, moving, started, longest)
        return entry.value


def recent(key: Hashable, make: Callable[[], Value]) -> Value:
    """For what may change at any time. It is a moment old at most."""
    return kept(key, make, moving=object())


def advanced(key: Hashable, advance: Callable[[Value | None], Value]) -> Value:
    """For what is cheaper to bring up to date than to make. `advance` gets the last one, if any."""
    if _store is None:
        return advance(None)
    entry = _store.entry(key)
    with entry.lock:
        # If it fails, the next call starts afresh.
        last, entry.value = entry.value, None
        entry.value = advance(last)
        entry.ends_at = time.monotonic() + LONGEST_SECONDS
        return entry.value


def kept_each(
    name: Hashable,
    keys: Sequence[Key],
    make: Callable[[list[Key]], Mapping[Key, Value]],
    *,
    moving: object = None,
) -> Mapping[Key, Value]:
    """As `kept`, for many. One call of `make` gives a value for each key that lacks one."""
    if _store is None:
        return make(list(keys))
    with _store.entry(name).lock:
        entries = {key: _store.entry((name, key)) for key in keys}
        if stale := [key for key, entry in entries.items() if not entry.serves(None, moving)]:
            started, made = time.monotonic(), make(stale)
            for key in stale:
                entries[key].keep(made[key], None, moving, started, LONGEST_SECONDS)
        return {key: entry.value for key, entry in entries.items()}
