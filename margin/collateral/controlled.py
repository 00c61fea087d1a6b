"""Haircuts, calls and payments, each of which can take a second person."""

from datetime import datetime

from contracts.days import current_day
from core.controlled import Arguments, Controlled
from core.permissions import Permission
from margin.collateral.applying import apply_collateral
from margin.collateral.calls import call_intraday, cancel_call
from margin.collateral.expiry import change_expiry
from margin.collateral.haircuts import change_haircut
from margin.collateral.payments import record_payment, record_payments, reverse_payment
from margin.collateral.standing import find_clearing_member, read_standing
from margin.collateral.taking_off import take_off
from margin.collateral.wires import read_wire
from members.models import User


def _amount_short_now(call: Arguments, user: User, now: datetime) -> Arguments:
    if call.get("amount_usd") is not None:
        return {}
    member = find_clearing_member(call["clearing_member"], user)
    return {"amount_usd": read_standing(member, call["category"], now=now).uncalled or None}


def _beyond_shortfall(call: Arguments, user: User, now: datetime) -> list[str]:
    member = find_clearing_member(call["clearing_member"], user)
    short = read_standing(member, call["category"], now=now).uncalled
    if (call.get("amount_usd") or 0) <= short:
        return []
    return [
        f"Warning: only {short:,.2f} USD is short and not yet asked for. This call is for more."
    ]


def _credited_already(payment: Arguments, user: User, now: datetime) -> list[str]:
    wire = read_wire(payment["due"].clearing_member, payment["bank_reference"])
    if payment["due"].is_outgoing or not wire.credited:
        return []
    return [f"Warning: this reference has been credited already: {wire}."]


CHANGE_HAIRCUT = Controlled(
    "haircut",
    "Change of haircut",
    change_haircut,
    Permission.MANAGE_RISK,
    summary="{term}: {percent}% from {effective_from}",
    day="effective_from",
    labels={"term": "Asset"},
)
ISSUE_CALL = Controlled(
    "margin_call",
    "Margin call",
    call_intraday,
    Permission.MANAGE_RISK,
    summary="{amount_usd} USD of {clearing_member}, {category}",
    day=lambda call: current_day(),
    pinned=_amount_short_now,
    cautions=_beyond_shortfall,
)
CANCEL_CALL = Controlled(
    "call_cancellation",
    "Cancellation of a call",
    cancel_call,
    Permission.MANAGE_RISK,
    summary="{call}",
)
RECORD_PAYMENT = Controlled(
    "payment",
    "Payment",
    record_payment,
    Permission.APPROVE_COLLATERAL,
    summary="{amount_usd} USD on {due}",
    cautions=_credited_already,
    labels={"wire_usd": "Whole wire, USD"},
)
RECORD_PAYMENTS = Controlled(
    "payments", "Payments", record_payments, Permission.APPROVE_COLLATERAL, summary="{lines}"
)
REVERSE_PAYMENT = Controlled(
    "payment_reversal",
    "Reversal of a payment",
    reverse_payment,
    Permission.APPROVE_COLLATERAL,
    summary="{payment}",
)
TAKE_OFF = Controlled(
    "collateral_taken_off",
    "Taking off of collateral",
    take_off,
    Permission.APPROVE_COLLATERAL,
    summary="{deposit}",
)
APPLY_COLLATERAL = Controlled(
    "collateral_applied",
    "Application of collateral",
    apply_collateral,
    Permission.APPROVE_COLLATERAL,
    summary="{amount_usd} USD to {due}",
)
CHANGE_EXPIRY = Controlled(
    "collateral_expiry",
    "Change of expiry",
    change_expiry,
    Permission.APPROVE_COLLATERAL,
    summary="{deposit}: {expires}",
)
