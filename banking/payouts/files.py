"""Releasing a payment file, and saying what became of its payments."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Max

from banking.payouts.models import FileItem, PaymentFile, TakeBack
from banking.payouts.pain001 import pain_001
from banking.payouts.progress import Filed, PayoutStatus, progress_of
from banking.payouts.reading import compact, house_account
from banking.payouts.waiting import Payable, waiting_for
from banking.payouts.withdrawals import add_mark, checked_bank_reference
from contracts.days import current_day, settled_day
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book
from core.refusals import Refusal
from margin.collateral.checks import checked_reason
from margin.collateral.dues import pay_due
from margin.collateral.models import Payment
from margin.collateral.wires import tell_of_money


class Shown(NamedTuple):
    """A payment as somebody saw it."""

    reference: str
    amount_usd: Decimal
    iban: str

    @classmethod
    def of(cls, payable: Payable) -> "Shown":
        iban = payable.account.iban if payable.account else ""
        return cls(payable.reference, payable.amount_usd, iban)


def release_file(
    *, day: date, payments: Sequence[Shown] | None = None, from_iban: str = "", stamp: Stamp
) -> PaymentFile:
    """Of all that is ready or else of just these payments, if each is still as it was shown.

    It posts nothing: a payment is made when the bank says so.
    """
    with changing_book():
        check_day(day)
        if (house := house_account()) is None:
            message = "The clearing house has no bank account to pay from. Give it one."
            raise Refusal("no_house_account", message)
        if from_iban and compact(from_iban) != house.iban:
            message = f"The clearing house's account is now {house.iban}. Look again."
            raise Refusal("payments_changed", message)
        chosen = _chosen(waiting_for(day, stamp.at), payments, day)
        file = PaymentFile(
            message_id=f"NOVATE-{day:%Y%m%d}-{PaymentFile.objects.filter(day=day).count() + 1}",
            day=day,
            account=house,
            released_at=stamp.at,
            released_by=stamp.actor,
        )
        last_payment = Payment.objects.aggregate(last=Max("pk"))["last"] or 0
        items = [_item(file, payable, last_payment) for payable in chosen]
        file.content = pain_001(file, items)
        file.save()
        FileItem.objects.bulk_create(items)
        total = sum(item.amount_usd for item in items)
        after = {"payments": len(items), "total_usd": total, "from": house.iban}
        audit_log.record(stamp, "payment file released", file, after=after)
    return file


def check_day(day: date) -> None:
    if day != current_day():
        settled_day(day)


def content_of(file: PaymentFile) -> bytes:
    if TakeBack.objects.filter(item__file=file).exists():
        message = (
            f"Payments of {file} were taken back to go in another file, so sending it could "
            "pay them twice. If the bank never had it, take back the rest too."
        )
        raise Refusal("file_taken_back", message)
    return bytes(file.content)


def take_back(
    *, file: PaymentFile, references: Sequence[str] | None = None, reason: str, stamp: Stamp
) -> list[FileItem]:
    """Those named, or all that are not paid. They wait for the next file."""
    reason = checked_reason(reason)
    with changing_book():
        items = [each.item for each in _still_released(file, references)]
        for item in items:
            TakeBack.objects.create(
                item=item, reason=reason, entered_at=stamp.at, entered_by=stamp.actor
            )
            after = _logged(item) | {"reason": reason}
            audit_log.record(stamp, "payment taken back", file, after=after)
    return items


def record_paid(
    *, file: PaymentFile, references: Sequence[str] | None = None, bank_reference: str, stamp: Stamp
) -> list[FileItem]:
    """On the bank's advice, where no statement is loaded that would show them."""
    bank_reference = checked_bank_reference(bank_reference)
    with changing_book():
        released = _still_released(file, references)
        for each in released:
            item = each.item
            if item.due:
                left = each.left_usd
                paid = pay_due(due=item.due, amount_usd=left, reference=bank_reference, stamp=stamp)
                tell_of_money(paid, stamp)
            else:
                assert item.withdrawal
                add_mark(item.withdrawal, is_paid=True, note=bank_reference, stamp=stamp)
            audit_log.record(stamp, "payment made by the bank", file, after=_logged(item))
    return [each.item for each in released]


def _chosen(waiting: list[Payable], shown: Sequence[Shown] | None, day: date) -> list[Payable]:
    if shown is None:
        if ready := [each for each in waiting if not each.obstacles]:
            return ready
        held = (f"{each.reference} is held: {each.reason}" for each in waiting)
        raise Refusal("nothing_to_pay", f"No payment is ready for a file of {day}.", held)
    if not shown:
        raise Refusal("nothing_to_pay", "Choose at least one payment.", field="payments")
    by_reference = {each.reference: each for each in waiting}
    faults = []
    for one in shown:
        now = by_reference.get(one.reference)
        if now is None:
            faults.append(f"{one.reference} is not waiting: it may be paid, or in a file.")
        elif now.obstacles:
            faults.append(f"{one.reference} is held: {now.reason}")
        elif (current := Shown.of(now)) != one:
            faults.append(f"{one.reference} is now {current.amount_usd:,f} USD to {current.iban}.")
    if faults:
        message = "Nothing was released, as these are no longer what was shown."
        raise Refusal("payments_changed", message, faults, field="payments")
    named = {one.reference for one in shown}
    return [each for each in waiting if each.reference in named]


def _item(file: PaymentFile, payable: Payable, last_payment: int) -> FileItem:
    assert payable.account
    return FileItem(
        file=file,
        due=payable.due,
        withdrawal=payable.withdrawal,
        follows=payable.follows,
        reference=payable.reference,
        account=payable.account,
        amount_usd=payable.amount_usd,
        pay_on=payable.pay_on,
        last_payment=last_payment,
    )


def _still_released(file: PaymentFile, references: Sequence[str] | None) -> list[Filed]:
    filed = {each.item.reference: each for each in progress_of(file.items.all())}
    if references is None:
        references = [reference for reference, each in filed.items() if each.is_released]
    if not references:
        message = f"Choose a payment of {file} that is neither paid nor taken back."
        raise Refusal("nothing_released", message, field="references")
    for reference in references:
        if reference not in filed:
            message = f"{file} has no payment {reference}."
            raise Refusal("unknown_payment", message, field="references")
        if filed[reference].status == PayoutStatus.PAID:
            message = f"{reference} is paid. If the money came back, undo that payment first."
            raise Refusal("already_paid", message, field="references")
        if filed[reference].status == PayoutStatus.TAKEN_BACK:
            message = f"{reference} has been taken back."
            raise Refusal("already_taken_back", message, field="references")
    return [each for reference, each in filed.items() if reference in references]


def _logged(item: FileItem) -> dict[str, object]:
    return {"payment": item.reference, "to": item.account.holder, "amount_usd": item.amount_usd}
