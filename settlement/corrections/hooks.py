from collections.abc import Callable

from core.audit_log import Stamp
from core.hooks import Hook

DAYS_RESTATED: Hook[Callable[[int | None, Stamp], None]] = Hook(
    "under the book's lock, once a repair has booked its cash, with its id; and with None once "
    "the run has booked the day after a corrected price"
)
