"""The repairs that take a second person."""

from core.controlled import Controlled
from core.permissions import Permission
from settlement.corrections.manual import adjust_by_hand, reverse_by_hand

ADJUST_BY_HAND = Controlled(
    "manual_adjustment",
    "Manual adjustment",
    adjust_by_hand,
    Permission.APPROVE_COLLATERAL,
    summary="{amount_usd} USD to {member}: {reason}",
    always=True,
    labels={"member": "Trading member", "amount_usd": "USD, positive if the member receives"},
)
REVERSE_BY_HAND = Controlled(
    "manual_reversal",
    "Reversal of a manual adjustment",
    reverse_by_hand,
    Permission.APPROVE_COLLATERAL,
    summary="{adjustment}: {reason}",
    always=True,
)
