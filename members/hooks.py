"""What members asks of higher packages. `novate/wiring.py` says who answers."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from core.hooks import Hook

TELL_OF_CHANGE: Hook[Callable[[Any, str, datetime], None]] = Hook(
    "Called in the transaction that schedules or calls off a change of clearer or category, with "
    "the change and a sentence for those whom it concerns."
)
