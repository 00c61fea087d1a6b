"""What the market asks of the rest. `novate/wiring.py` says who answers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from datetime import date
from typing import TYPE_CHECKING

from core.hooks import Hook

if TYPE_CHECKING:
    from matching.restrictions import Restriction

RESTRICTED_MEMBERS: Hook[Callable[[], Iterable[tuple[str, Restriction]]]] = Hook(
    "Called by the worker about once a second, and before any order that follows a new audit "
    "entry, for each restricted trading member's code. It runs under the book's lock, so it must "
    "be one quick query."
)
SETTLED_INTEREST: Hook[Callable[[date], Iterable[tuple[int, int]]]] = Hook(
    "Called by the market's lists, for the long lots that a settled day left in each instrument."
)
