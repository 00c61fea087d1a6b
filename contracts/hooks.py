"""What contracts asks of higher packages. `novate/wiring.py` says who answers."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

from core.audit_log import Stamp
from core.hooks import Hook

if TYPE_CHECKING:
    from contracts.holidays import CalendarChange


class Corrections(NamedTuple):
    """Two models whose rows name a settled `price`. They give its `new_ticks` and `new_rate`."""

    of_prices: Any
    of_rates: Any


CORRECTIONS: Hook[Corrections] = Hook(
    "Read whenever a settled price is wanted as it stands now. A price's newest correction counts."
)

OBSTACLES_TO_CALLING_OFF: Hook[Callable[[date], Iterable[str]]] = Hook(
    "Called under the book's lock before an exchange holiday that is not settled over is called "
    "off, for each reason why that day can no longer open."
)

AFTER_CALENDAR_CHANGE: Hook[Callable[[CalendarChange, Stamp], Iterable[str]]] = Hook(
    "Called in the transaction that declares or calls off an exchange holiday, once the open day "
    "and the instruments agree with it. Each moves what it has dated, and returns notes for staff."
)
