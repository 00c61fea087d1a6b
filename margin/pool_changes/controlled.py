"""Calling a change off keeps margin in a pool that was to lose it, so it can take two people."""

from core.controlled import Controlled
from core.permissions import Permission
from members.changes import call_off

CALL_OFF = Controlled(
    "change_called_off",
    "Calling off a change of clearer or category",
    call_off,
    Permission.APPROVE_MOVES,
    summary="{change}",
)
