"""The repairs that take a second person."""

from datetime import date
from decimal import Decimal
from typing import Any

from core.audit_log import Stamp
from core.controlled import Controlled
from core.permissions import Permission
from settlement.corrections.manual import adjust_by_hand, reverse_by_hand


def _correct_rate(
    *, day: date, kind: str, currency: str, rate: Decimal, reason: str, stamp: Stamp
) -> Any:
    from settlement.corrections.rates import correct_rate  # It loads much of the run.

    return correct_rate(
        day=day, kind=kind, currency=currency, rate=rate, reason=reason, stamp=stamp
    )


CORRECT_RATE = Controlled(
    "rate_correction",
    "Rate correction",
    _correct_rate,
    Permission.ENTER_PRICES,
    summary="{currency} {kind} rate of {day}: {rate}",
    always=True,
    labels={"day": "Settled day", "rate": "Right rate"},
)
ADJUST_BY_HAND = Controlled(
    "manual_adjustment",
    "Manual adjustment",
    adjust_by_hand,
    Permission.APPROVE_COLLATERAL,
    summary="{member}, {amount_usd} USD: {reason}",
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
