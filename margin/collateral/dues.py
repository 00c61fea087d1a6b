"""Opening, paying and setting off dues.

Call these under the book's lock, from a service that has checked the user's rights.
"""

from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal

from accounts import ledger
from accounts.models import Asset, Category, JournalEntry, LedgerAccount
from accounts.models.collateral import DepositSource
from core import audit_log
from core.audit_log import Stamp
from core.clock import dubai_date
from core.refusals import Refusal
from margin.collateral.booking import store, undo
from margin.collateral.calls import cancel, due_time, pool_of, tell_member
from margin.collateral.checks import checked_amount
from margin.collateral.holdings import book_day, read_covers
from margin.collateral.hooks import OBSTACLES_TO_PAYING
from margin.collateral.models import Due, DueKind, Payment
from margin.collateral.movements import Movement
from margin.collateral.valuation import Cover
from margin.collateral.wires import check_payment
from members.models import Member


def open_due(
    *,
    kind: DueKind,
    member: Member,
    category: str = Category.HOUSE,
    amount_usd: Decimal,
    due_at: datetime,
    settles_in: LedgerAccount,
    stamp: Stamp,
    reason: str = "",
    link: str = "",
    workings: Iterable[Mapping[str, str]] = (),
    day: date | None = None,
) -> Due:
    """It posts nothing. Each of the workings has a `part` and an `amount_usd`."""
    due = Due.objects.create(
        kind=kind,
        day=day or book_day(stamp.at),
        clearing_member=member,
        category=category,
        amount_usd=checked_amount(amount_usd, field="amount_usd"),
        issued_at=stamp.at,
        issued_by=stamp.actor,
        due_at=due_at,
        settles_in=settles_in,
        reason=reason,
        link=link,
        workings=list(workings),
    )
    terms = {"amount_usd": due.amount_usd, "due": due_time(due), "reason": reason}
    audit_log.record(stamp, "due opened", due, after=pool_of(due) | terms)
    tell_member(due, notice_of(due), stamp.at)
    return due


def notice_of(due: Due) -> str:
    what = f"{due.amount_usd:,f} USD by {due_time(due)}, Dubai time"
    if due.is_outgoing:
        return f"{due}: you are to be paid {what}, under {due.reference}."
    return f"{due}: pay {what}. Quote {due.reference}."


def cancel_due(*, due: Due, reason: str, stamp: Stamp) -> None:
    """What was paid on it stays where it was posted."""
    due.refresh_from_db()
    cancel(due, reason, stamp)


def obstacles_to_paying(due: Due, now: datetime) -> list[str]:
    """Why an outgoing due cannot be paid by hand, or set off, now."""
    asked = OBSTACLES_TO_PAYING if due.is_outgoing else ()
    return [obstacle for ask in asked for obstacle in ask(due, now)]


def check_payable(due: Due, amount_usd: Decimal) -> None:
    if due.cancelled_at:
        advice = "" if due.is_outgoing else " Lodge the money as a deposit."
        raise Refusal("cancelled", f"{due} is cancelled.{advice}")
    if amount_usd > due.outstanding_usd:
        message = f"Only {due.outstanding_usd:,f} USD is left to pay."
        raise Refusal("overpayment", message, field="amount_usd")


def pay_due(
    *,
    due: Due,
    amount_usd: Decimal,
    reference: str,
    stamp: Stamp,
    value_date: date | None = None,
    through: LedgerAccount | None = None,
    wire_usd: Decimal | None = None,
) -> Payment:
    """From or to the bank or, with no bank leg, another ledger account."""
    if through and through.purpose == LedgerAccount.COLLATERAL:
        raise ValueError("Collateral leaves a pool only by a movement: use pay_from_collateral.")
    payment = _new_payment(due, amount_usd, reference, through, stamp)
    if through is None and not due.is_outgoing:
        check_payment(due.clearing_member, reference, payment.amount_usd, wire_usd)
    payment.value_date, payment.wire_usd = value_date or payment.value_date, wire_usd
    return _post(payment, stamp)


def pay_from_collateral(*, due: Due, amount_usd: Decimal, reason: str, stamp: Stamp) -> Payment:
    """Out of the USD cash in the due's own pool, with no test of margin."""
    if due.is_outgoing:
        raise Refusal("not_owed", f"{due} is paid by the clearing house, not by the member.")
    payment = _new_payment(due, amount_usd, "From collateral", _transfers(), stamp)
    if (held := _cash_held(due, stamp.at)) < payment.amount_usd:
        message = f"{due.clearing_member} {due.category} holds only {held:,f} of USD cash."
        raise Refusal("not_held", message, field="amount_usd")
    cash = Movement(
        due.clearing_member, due.category, Asset.USD, -payment.amount_usd, due.reference
    )
    row = cash.as_row()
    row.source, row.through = DepositSource.APPLIED, payment.through
    row.actor, row.reason = stamp.actor, reason
    payment.drawn_by, payment.reason = store(row, stamp, due=due), reason
    return _post(payment, stamp)


def set_off(
    *, pay_out: Due, pay_in: Due, amount_usd: Decimal, stamp: Stamp
) -> tuple[Payment, Payment]:
    """Which dues may be set against each other is the caller's rule."""
    if pay_in.is_outgoing or not pay_out.is_outgoing:
        raise Refusal("not_opposite", "Set a due that the house pays against one that it is owed.")
    out = _new_payment(pay_out, amount_usd, f"Set off: {pay_in.reference}", _transfers(), stamp)
    into = _new_payment(pay_in, amount_usd, f"Set off: {pay_out.reference}", _transfers(), stamp)
    into.paired_with = _post(out, stamp, JournalEntry.Kind.SET_OFF)
    return out, _post(into, stamp, JournalEntry.Kind.SET_OFF)


def undo_payment(*, payment: Payment, reason: str, stamp: Stamp) -> Payment:
    """The money goes back to where it came from. A set-off's other leg is undone with it."""
    if payment.reverses_id:
        raise Refusal("is_a_reversal", "A reversal cannot be reversed. Record the payment again.")
    if Payment.objects.filter(reverses=payment).exists():
        raise Refusal("already_reversed", f"{payment} is reversed already.")
    if other := payment.paired_with or Payment.objects.filter(paired_with=payment).first():
        _reverse(other, reason, stamp)
    return _reverse(payment, reason, stamp)


def _reverse(payment: Payment, reason: str, stamp: Stamp) -> Payment:
    due = Due.objects.get(pk=payment.due_id)
    if payment.drawn_by:
        undo(payment.drawn_by, reason, stamp, due=due)
    # A default may have used it. The pool is then overdrawn, which its waterfall meets.
    must_hold = due.is_call and due.clearing_member.status != Member.Status.IN_DEFAULT
    if must_hold and (held := _cash_held(due, stamp.at)) < payment.amount_usd:
        message = f"It became collateral, and only {held:,f} of USD cash is still held."
        raise Refusal("not_held", message)
    reversal = Payment(
        due=due,
        amount_usd=-payment.amount_usd,
        bank_reference=payment.bank_reference,
        value_date=payment.value_date,
        through=payment.through,
        reverses=payment,
        reason=reason,
    )
    _post(reversal, stamp, JournalEntry.Kind.REVERSAL)
    text = f"A payment of {payment.amount_usd:,f} USD on {due} is reversed. {reason}"
    tell_member(due, text, stamp.at)
    return reversal


def _new_payment(
    due: Due, amount_usd: Decimal, reference: str, through: LedgerAccount | None, stamp: Stamp
) -> Payment:
    amount = checked_amount(amount_usd, field="amount_usd")
    due.refresh_from_db()
    check_payable(due, amount)
    return Payment(
        due=due,
        amount_usd=amount,
        bank_reference=reference,
        value_date=dubai_date(stamp.at),
        through=through,
    )


def _post(payment: Payment, stamp: Stamp, kind: str = JournalEntry.Kind.PAYMENT) -> Payment:
    due, amount, is_reversal = payment.due, payment.amount_usd, payment.reverses is not None
    payment.recorded_at, payment.recorded_by = stamp.at, stamp.actor
    payment.save()
    due.paid_usd += amount
    due.save(update_fields=["paid_usd"])

    received = -amount if due.is_outgoing else amount
    through = payment.through or ledger.house_account(LedgerAccount.BANK)
    amounts = {_account_of(due): received}
    amounts[through] = amounts.get(through, 0) - received
    ledger.post_entry(
        key=payment.entry_key,
        kind=kind,
        value_date=payment.value_date,
        amounts=amounts,
        cause=f"{due}, {payment.bank_reference}",
        link=due.get_absolute_url(),
    )
    if due.is_call:
        cash = Movement(
            due.clearing_member, due.category, Asset.USD, amount, payment.bank_reference
        )
        row = cash.as_row()
        row.source = DepositSource.REVERSAL if is_reversal else DepositSource.CALL
        store(row, stamp, value_date=payment.value_date, due=due)
    logged = ["amount_usd", "bank_reference", "value_date", "reason"]
    logged += ["wire_usd"] if payment.wire_usd else []
    action = "payment reversed" if is_reversal else "payment recorded"
    after = pool_of(due) | {name: getattr(payment, name) for name in logged}
    audit_log.record(stamp, action, due, after=after)
    return payment


def _account_of(due: Due) -> LedgerAccount:
    """A call's cash passes on into collateral, and not into the account of obligations."""
    if due.is_call:
        return ledger.house_account(LedgerAccount.CALLS)
    return due.settles_in or ledger.cash_account(due.clearing_member, due.category)


def _transfers() -> LedgerAccount:
    return ledger.house_account(LedgerAccount.TRANSFERS)


def _cash_held(due: Due, now: datetime) -> Decimal:
    cover = read_covers(now=now).get((due.clearing_member_id, due.category), Cover())
    return cover.amount_of(Asset.USD)
