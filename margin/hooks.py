"""What margin asks of its rooms and of higher packages. `novate/wiring.py` says who answers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from datetime import date, datetime
from typing import TYPE_CHECKING, Protocol

from core.hooks import Hook

if TYPE_CHECKING:
    from margin.collateral.requirements import Requirements
    from margin.live.adjustments import Source
    from members.models import Member


class AfterMargin(Protocol):
    def __call__(self, *, day: date, value_date: date, now: datetime) -> None: ...


AFTER_MARGIN: Hook[AfterMargin] = Hook(
    "Called by `post_day`, in the run's transaction, once the day's prices, obligations and margin "
    "are stored and before it is marked settled. An opening day moves no cash and calls none."
)

FRESH_REQUIREMENTS: Hook[Callable[[datetime], Requirements | None]] = Hook(
    "Called when collateral is set against what it must cover. The first answer that is not None "
    "serves, or else last night's figures. Withdrawals and calls ask under the book's lock, in "
    "their own transaction, so it must take in all that has been committed, payments included."
)

ADJUSTMENTS: Hook[Source] = Hook(
    "Called when live risk works out its figures, for cash that a run adds to variation margin."
)

GAPS_IN_FIGURES: Hook[Callable[[Member, str, datetime], Iterable[str]]] = Hook(
    "Called under the book's lock before collateral leaves a clearing member's category. Each "
    "handler gives a sentence for each way in which that requirement is incomplete or stale."
)
