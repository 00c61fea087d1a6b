"""What members asks of higher packages. `novate/wiring.py` says who answers."""

from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any

from core.audit_log import Stamp
from core.hooks import Hook
from members.models import Member, StatusChange, User

TELL_OF_CHANGE: Hook[Callable[[Any, str, datetime], None]] = Hook(
    "Called in the transaction that schedules or calls off a change of clearer or category, with "
    "the change and a sentence for those whom it concerns."
)

OBSTACLES_TO_CHANGE: Hook[Callable[[Any], Iterable[str]]] = Hook(
    "Called with a change of clearer or category that is not stored yet, when it is asked for, "
    "accepted, approved or loaded. Each handler gives a sentence for each reason against it."
)

OBSTACLES_TO_RESIGNING: Hook[Callable[[Member], Iterable[str]]] = Hook(
    "Called under the book's lock before a member resigns. Each handler gives a sentence for each "
    "thing that the member still holds or owes."
)

AFTER_STATUS_CHANGE: Hook[Callable[[StatusChange, Stamp], object]] = Hook(
    "Called under the book's lock, in the transaction that has changed a member's status."
)

TELL_OF_RESET: Hook[Callable[[User, User, bool, datetime], None]] = Hook(
    "Called with a senior user, the admin who reset its password and whether its authenticator "
    "goes too, in that transaction."
)

TAKES_TWO_PEOPLE: Hook[Callable[[], bool]] = Hook(
    "Asked before an admin removes a senior user's authenticator. If so, that takes a form."
)
