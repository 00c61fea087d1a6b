"""Where margin tells the market that a trading member is blocked, or may only reduce positions.

Each change goes to the engine as a logged command.
"""

from collections.abc import Callable, Iterable
from enum import StrEnum

from matching.hooks import RESTRICTED_MEMBERS


class Restriction(StrEnum):
    BLOCKED = "blocked"  # Cancels and square-offs still go through.
    REDUCE_ONLY = "reduce_only"


# Gives each restricted trading member's code, with its restriction.
Source = Callable[[], Iterable[tuple[str, Restriction]]]
SOURCES = RESTRICTED_MEMBERS  # its released name


def register(source: Source) -> None:
    SOURCES.append(source)


def in_force() -> frozenset[tuple[str, Restriction]]:
    return frozenset(pair for source in SOURCES for pair in source())
