"""How a drill says what it has seen, and fails."""

import time
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import TypeVar

T = TypeVar("T")
PATIENCE_SECONDS = 120


class Failed(Exception):
    pass


def heading(text: str) -> None:
    print(f"\n{text}", flush=True)


def confirm(holds: object, claim: str) -> None:
    if not holds:
        raise Failed(f"It is not so that {claim}.")
    print(f"  ok  {claim}", flush=True)


def confirm_same(ours: Sequence[object], theirs: Sequence[object], claim: str) -> None:
    """Two lists with nothing in them prove nothing."""
    for one, other in zip_longest(ours, theirs):
        if one != other:
            raise Failed(f"It is not so that {claim}. The first difference:\n{one}\n{other}")
    confirm(ours, claim)


def wait_for(what: str, find: Callable[[], T | None], *, every: float = 0.1) -> T:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := find()):
        if time.monotonic() > deadline:
            raise Failed(f"Gave up waiting for {what}.")
        time.sleep(every)
    return found


def confirm_soon(find: Callable[[], object], claim: str) -> None:
    started = time.monotonic()
    wait_for(f"this: {claim}", find)
    confirm(True, f"{claim} ({time.monotonic() - started:.1f} s)")
