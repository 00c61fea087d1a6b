"""Turning a control off always takes two people."""

from approvals.controls import is_on
from approvals.switching import switch_as_staff
from core.controlled import Controlled
from core.permissions import Permission

SWITCH = Controlled(
    "control_off",
    "Turning a control off",
    switch_as_staff,
    Permission.SET_CONTROLS,
    summary="{control}",
    always=True,
    when=lambda asked, now: not asked["is_on"] and is_on(asked["control"]),
    shown=lambda asked: {name: asked[name] for name in ("control", "reason")},
)
