"""Recording money that moved against a call or an obligation, and reversing a mistaken record."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from accounts.models import LedgerAccount
from core.clock import dubai_date
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import BadLines, Refusal
from margin.collateral.checks import checked_amount, checked_reason
from margin.collateral.dues import check_payable, obstacles_to_paying, pay_due, undo_payment
from margin.collateral.models import Due, Payment
from margin.collateral.wires import has_reference, tell_of_money
from members.models import User

MOST_LINES = 200
_REVERSIBLE = (LedgerAccount.SUSPENSE, LedgerAccount.TRANSFERS)


class PaymentLine(NamedTuple):
    due: int
    amount_usd: Decimal
    bank_reference: str


def record_payments(
    *, lines: Sequence[PaymentLine], value_date: date | None = None, user: User, now: datetime
) -> list[Payment]:
    """All of them or, naming every line at fault, none."""
    user.require(Permission.APPROVE_COLLATERAL)
    if not 0 < len(lines) <= MOST_LINES:
        message = f"Give the bank references of 1 to {MOST_LINES} payments."
        raise Refusal("bad_line_count", message, field="lines")
    dues = Due.objects.in_bulk([line.due for line in lines])
    payments, faults = [], {}
    with changing_book():
        for index, (due_id, amount, reference) in enumerate(lines):
            try:
                if due_id not in dues:
                    raise Refusal("unknown_due", f"There is no item {due_id}.", field="due")
                payment = record_payment(
                    due=dues[due_id],
                    amount_usd=amount,
                    bank_reference=reference,
                    value_date=value_date,
                    user=user,
                    now=now,
                )
                payments.append(payment)
            except Refusal as refusal:
                faults[index] = refusal
        if faults:
            raise BadLines(faults)
    return payments


def record_payment(
    *,
    due: Due,
    amount_usd: Decimal,
    bank_reference: str,
    value_date: date | None = None,
    wire_usd: Decimal | None = None,
    user: User,
    now: datetime,
) -> Payment:
    """`wire_usd` is the whole of a wire that this payment is only a part of."""
    user.require(Permission.APPROVE_COLLATERAL)
    amount = checked_amount(amount_usd, field="amount_usd")
    today = dubai_date(now)
    value_date, earliest = value_date or today, min(due.day, dubai_date(due.issued_at))
    if not earliest <= value_date <= today:
        message = f"Give the day that the money moved, from {earliest} to {today}."
        raise Refusal("bad_value_date", message, field="value_date")
    if wire_usd is not None:
        wire_usd = checked_amount(wire_usd, field="wire_usd")
    with changing_book():
        due.refresh_from_db()
        check_payable(due, amount)
        same_wire = due.payments.standing().filter(has_reference("bank_reference", bank_reference))
        if same_wire.exists():
            message = f"A payment with this reference is recorded against {due} already."
            raise Refusal("reference_used", message, field="bank_reference")
        if obstacles := obstacles_to_paying(due, now):
            raise Refusal("not_payable", " ".join(obstacles))
        payment = pay_due(
            due=due,
            amount_usd=amount,
            reference=bank_reference,
            value_date=value_date,
            wire_usd=wire_usd,
            stamp=user.stamp(now),
        )
        tell_of_money(payment, user.stamp(now))
    return payment


def reverse_payment(*, payment: Payment, reason: str, user: User, now: datetime) -> Payment:
    user.require(Permission.APPROVE_COLLATERAL)
    reason = checked_reason(reason)
    with changing_book():
        if payment.through and payment.through.code not in _REVERSIBLE:
            message = f"It was paid through the account '{payment.through}'. Undo it there."
            raise Refusal("not_by_hand", message)
        reversal = undo_payment(payment=payment, reason=reason, stamp=user.stamp(now))
        tell_of_money(reversal, user.stamp(now))
    return reversal
