"""Where margin tells the market that a trading member is blocked, or may only reduce positions.

Register a function in the worker's process, as from an app's `ready()`. The worker asks it about
once a second, and before any order that follows a new audit entry. It runs under the book's lock,
so it must be one quick query. Each change goes to the engine as a logged command.
"""

from collections.abc import Callable, Iterable
from enum import StrEnum


class Restriction(StrEnum):
    BLOCKED = "blocked"  # Cancels and square-offs still go through.
    REDUCE_ONLY = "reduce_only"


# Gives each restricted trading member's code, with its restriction.
Source = Callable[[], Iterable[tuple[str, Restriction]]]
SOURCES: list[Source] = []


def register(source: Source) -> None:
    SOURCES.append(source)


def in_force() -> frozenset[tuple[str, Restriction]]:
    return frozenset(pair for source in SOURCES for pair in source())
