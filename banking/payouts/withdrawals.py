"""Approved withdrawals of USD that are paid by hand, and so must stay out of the files."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from accounts.models import CollateralDeposit
from banking.payouts.models import FileItem, PaymentFile, WithdrawalMark
from banking.payouts.progress import PayoutStatus, last_marks, paid_withdrawals, progress_of
from banking.payouts.references import cash_withdrawals, withdrawal_reference
from banking.payouts.waiting import withdrawn_usd
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book
from core.refusals import Refusal
from margin.collateral.checks import checked_reason
from margin.collateral.wires import has_reference

WAITING = "waiting"


@dataclass(frozen=True)
class Withdrawn:
    movement: CollateralDeposit
    amount_usd: Decimal
    status: str  # waiting, released or paid
    note: str
    file: PaymentFile | None
    can_be_unmarked: bool

    @property
    def pk(self) -> int:
        return self.movement.pk

    @property
    def reference(self) -> str:
        return withdrawal_reference(self.pk)


def described(movements: Iterable[CollateralDeposit]) -> list[Withdrawn]:
    rows = list(movements)
    ids = [row.pk for row in rows]
    amounts, paid, marks = withdrawn_usd(rows), paid_withdrawals(ids), last_marks(ids)
    items = progress_of(FileItem.objects.filter(withdrawal__in=ids, take_back=None))
    files = {each.item.withdrawal_id: each.item.file for each in items}

    def one(row: CollateralDeposit) -> Withdrawn:
        unpaid = PayoutStatus.RELEASED if row.pk in files else WAITING
        mark = marks.get(row.pk)
        return Withdrawn(
            row,
            amounts.get(row.pk, Decimal("0.00")),
            PayoutStatus.PAID if row.pk in paid else unpaid,
            paid.get(row.pk, ""),
            files.get(row.pk),
            bool(mark and mark.is_paid and not mark.is_final),
        )

    return [one(row) for row in rows]


def paid_by_hand_under(bank_reference: str, amount_usd: Decimal) -> CollateralDeposit | None:
    """The withdrawal of this amount that staff marked as paid under it, if there is just one."""
    marks = WithdrawalMark.objects.filter(has_reference("note", bank_reference), is_paid=True)
    rows = list(cash_withdrawals().filter(pk__in=marks.values("withdrawal")))
    amounts, last = withdrawn_usd(rows), last_marks([row.pk for row in rows])
    found = [row for row in rows if amounts.get(row.pk) == amount_usd and last[row.pk] in marks]
    return found[0] if len(found) == 1 else None


def mark_paid(*, withdrawal: CollateralDeposit, bank_reference: str, stamp: Stamp) -> None:
    bank_reference = checked_bank_reference(bank_reference)
    with changing_book():
        (now,) = described([withdrawal])
        if now.status == PayoutStatus.PAID:
            raise Refusal("already_paid", f"{now.reference} is paid already: {now.note}.")
        if now.file:
            message = (
                f"{now.reference} is in the payment file {now.file}. "
                "Record it as paid there, or take it back."
            )
            raise Refusal("in_a_file", message)
        add_mark(withdrawal, is_paid=True, note=bank_reference, stamp=stamp)


def mark_unpaid(*, withdrawal: CollateralDeposit, reason: str, stamp: Stamp) -> None:
    reason = checked_reason(reason)
    with changing_book():
        (now,) = described([withdrawal])
        if not now.can_be_unmarked:
            raise Refusal("not_marked", f"Staff have not recorded {now.reference} as paid.")
        add_mark(withdrawal, is_paid=False, note=reason, stamp=stamp)


def add_mark(withdrawal: CollateralDeposit, *, is_paid: bool, note: str, stamp: Stamp) -> None:
    """Call it under the book's lock, after the checks."""
    WithdrawalMark.objects.create(
        withdrawal=withdrawal,
        is_paid=is_paid,
        note=note,
        entered_at=stamp.at,
        entered_by=stamp.actor,
    )
    after = {
        "payment": withdrawal_reference(withdrawal.pk),
        "amount_usd": withdrawn_usd([withdrawal]).get(withdrawal.pk),
        "bank_reference" if is_paid else "reason": note,
    }
    action = "withdrawal paid" if is_paid else "withdrawal not paid after all"
    audit_log.record(stamp, action, withdrawal, after=after)


def checked_bank_reference(text: str) -> str:
    if not text.strip():
        raise Refusal("reference_needed", "Give the bank's reference.", field="bank_reference")
    return text.strip()
