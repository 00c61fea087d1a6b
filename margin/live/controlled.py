"""Loosening what the house has set, which can take a second person. Tightening never waits."""

from core.controlled import Controlled
from core.permissions import Permission
from margin.live import house

SET_HOUSE_LIMIT = Controlled(
    "house_limit",
    "Loosening of a house limit",
    house.set_limit,
    Permission.MANAGE_RISK,
    summary="{member}",
    when=lambda call, now: house.loosens(call["member"], call["amount_usd"]),
    labels={"amount_usd": "Limit, USD"},
)
LIFT_HOUSE_STOP = Controlled(
    "house_stop_lifted",
    "Lifting of a house stop",
    house.lift_stop,
    Permission.MANAGE_RISK,
    summary="{member}",
)
