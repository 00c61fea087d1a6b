"""Recording money that moved against a call or an obligation, and reversing a mistaken record."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from accounts import ledger
from accounts.models import Asset, JournalEntry, LedgerAccount
from accounts.models.collateral import DepositSource
from core import audit_log
from core.audit_log import Stamp
from core.clock import dubai_date
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import BadLines, Refusal
from margin.collateral.calls import pool_of, tell_member
from margin.collateral.checks import checked_amount, checked_reason
from margin.collateral.holdings import read_covers
from margin.collateral.models import Due, DueKind, Payment
from margin.collateral.movements import Movement, book
from margin.collateral.valuation import Cover
from members.models import User

MOST_LINES = 200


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
    user: User,
    now: datetime,
) -> Payment:
    user.require(Permission.APPROVE_COLLATERAL)
    amount = checked_amount(amount_usd, field="amount_usd")
    today = dubai_date(now)
    value_date, earliest = value_date or today, min(due.day, dubai_date(due.issued_at))
    if not earliest <= value_date <= today:
        message = f"Give the day that the money moved, from {earliest} to {today}."
        raise Refusal("bad_value_date", message, field="value_date")
    with changing_book():
        due.refresh_from_db()
        if due.cancelled_at:
            raise Refusal("cancelled", f"{due} is cancelled. Lodge the money as a deposit.")
        if amount > due.outstanding_usd:
            message = f"Only {due.outstanding_usd:,f} USD is left to pay."
            raise Refusal("overpayment", message, field="amount_usd")
        standing = due.payments.filter(reverses=None, reversal=None)
        if standing.filter(bank_reference__iexact=bank_reference).exists():
            message = f"A payment with this reference is recorded against {due} already."
            raise Refusal("reference_used", message, field="bank_reference")
        payment = Payment(
            due=due, amount_usd=amount, bank_reference=bank_reference, value_date=value_date
        )
        _post(payment, user.stamp(now))
    return payment


def reverse_payment(*, payment: Payment, reason: str, user: User, now: datetime) -> Payment:
    user.require(Permission.APPROVE_COLLATERAL)
    reason = checked_reason(reason)
    with changing_book():
        due = Due.objects.get(pk=payment.due_id)
        if payment.reverses_id:
            message = "A reversal cannot be reversed. Record the payment again."
            raise Refusal("is_a_reversal", message)
        if Payment.objects.filter(reverses=payment).exists():
            raise Refusal("already_reversed", f"{payment} is reversed already.")
        if due.is_call:
            cover = read_covers(now=now).get((due.clearing_member_id, due.category), Cover())
            if (held := cover.amount_of(Asset.USD)) < payment.amount_usd:
                message = f"It became collateral, and only {held:,f} of USD cash is still held."
                raise Refusal("not_held", message)
        reversal = Payment(
            due=due,
            amount_usd=-payment.amount_usd,
            bank_reference=payment.bank_reference,
            value_date=payment.value_date,
            reverses=payment,
            reason=reason,
        )
        _post(reversal, user.stamp(now))
        text = f"A payment of {payment.amount_usd:,f} USD on {due} is reversed. {reason}"
        tell_member(due, text, now)
    return reversal


def _post(payment: Payment, stamp: Stamp) -> None:
    due, amount, is_reversal = payment.due, payment.amount_usd, payment.reverses is not None
    payment.recorded_at, payment.recorded_by = stamp.at, stamp.actor
    payment.save()
    due.paid_usd += amount
    due.save(update_fields=["paid_usd"])

    received = -amount if due.kind == DueKind.PAY_OUT else amount
    kind = JournalEntry.Kind.REVERSAL if is_reversal else JournalEntry.Kind.PAYMENT
    ledger.post_entry(
        key=f"{kind} {payment.pk}",
        kind=kind,
        day=None,
        value_date=payment.value_date,
        amounts={_account_of(due): received, ledger.house_account(LedgerAccount.BANK): -received},
    )
    if due.is_call:
        cash = Movement(
            due.clearing_member, due.category, Asset.USD, amount, payment.bank_reference
        )
        book(cash, DepositSource.REVERSAL if is_reversal else DepositSource.CALL, stamp)
    logged = ("amount_usd", "bank_reference", "value_date", "reason")
    action = "payment reversed" if is_reversal else "payment recorded"
    after = pool_of(due) | {name: getattr(payment, name) for name in logged}
    audit_log.record(stamp, action, due, after=after)


def _account_of(due: Due) -> LedgerAccount:
    """A call's cash is collateral, and so stays out of the account that obligations settle in."""
    if due.is_call:
        return ledger.house_account(LedgerAccount.CALLS)
    pool = (due.clearing_member_id, due.category)
    return ledger.member_cash_accounts([pool])[pool]
