"""How far each payment has got: in a file, paid, or taken back."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db import models
from django.db.models import Q, QuerySet

from accounts.models import LedgerAccount
from banking.payouts.hooks import WITHDRAWALS_SEEN
from banking.payouts.models import FileItem, WithdrawalMark
from banking.payouts.reading import accounts_in_force
from banking.payouts.references import cash_withdrawals
from margin.collateral import release
from margin.collateral.models import Due, Payment

WITHDRAWAL = "withdrawal"


class PayoutStatus(models.TextChoices):
    READY = "ready"
    HELD = "held"
    RELEASED = "released"
    PAID = "paid"
    TAKEN_BACK = "taken_back", "Taken back"


@dataclass(frozen=True)
class Filed:
    item: FileItem
    status: PayoutStatus
    paid_usd: Decimal
    was_undone: bool = False  # A payment of it has been reversed since the release.

    @property
    def is_released(self) -> bool:
        return self.status == PayoutStatus.RELEASED

    @property
    def left_usd(self) -> Decimal:
        return self.item.amount_usd - self.paid_usd

    @property
    def kind(self) -> str:
        return self.item.due.kind if self.item.due else WITHDRAWAL

    @property
    def reason(self) -> str:
        if self.is_released and self.was_undone:
            return "Its payment was undone. If the money came back, take it back to pay it again."
        return self.item.take_back.reason if self.status == PayoutStatus.TAKEN_BACK else ""


def progress_of(items: QuerySet[FileItem]) -> list[Filed]:
    related = ("due", "withdrawal", "take_back", "file", "account__clearing_member")
    found = list(items.select_related(*related).defer("file__content"))
    withdrawn = paid_withdrawals([item.withdrawal_id for item in found if item.withdrawal_id])
    payments = defaultdict(list)
    of_dues = Payment.objects.filter(due__in=[item.due_id for item in found])
    by_the_bank = Q(through=None) | Q(through__code=LedgerAccount.SUSPENSE)
    for payment in of_dues.standing().filter(by_the_bank):
        payments[payment.due_id].append(payment)
    reversals = of_dues.filter(by_the_bank).exclude(reverses=None).order_by("reverses")
    last_undone = dict(reversals.values_list("due", "reverses"))

    def filed(item: FileItem) -> Filed:
        if hasattr(item, "take_back"):
            return Filed(item, PayoutStatus.TAKEN_BACK, Decimal("0.00"))
        if item.due:
            since = (each for each in payments[item.due.pk] if each.pk > item.last_payment)
            paid = min(sum((each.amount_usd for each in since), Decimal("0.00")), item.amount_usd)
        else:
            paid = item.amount_usd if item.withdrawal_id in withdrawn else Decimal("0.00")
        status = PayoutStatus.PAID if paid == item.amount_usd else PayoutStatus.RELEASED
        undone = last_undone.get(item.due.pk, 0) if item.due else 0
        return Filed(item, status, paid, undone > item.last_payment)

    return [filed(item) for item in found]


def awaiting_the_bank() -> list[Filed]:
    """In any file. A payment that came back is among them until it is taken back."""
    owed = Q(due__in=Due.objects.outgoing().outstanding()) | Q(withdrawal__in=cash_withdrawals())
    latest = FileItem.objects.filter(owed, take_back=None, next_item=None)
    return [each for each in progress_of(latest) if each.is_released]


def doubts_about(filed: list[Filed], now: datetime) -> list[str]:
    """What has changed since the release, for whoever is about to send the file."""
    in_force, doubts = accounts_in_force().values(), []
    for each in (each for each in filed if each.is_released):
        item, account = each.item, each.item.account
        assert account.clearing_member
        doubts += release.obstacles(account.clearing_member, account.category, now)[:1]
        if each.was_undone:
            doubts.append(f"{item.reference} was paid. {each.reason}")
        if account not in in_force:
            doubts.append(f"The bank account of {account.holder} has changed.")
        if item.due and item.due.outstanding_usd < each.left_usd:
            doubts.append(f"Only {item.due.outstanding_usd:,f} USD is still owed on {item}.")
        if item.withdrawal and hasattr(item.withdrawal, "undone_by"):
            doubts.append(f"The withdrawal {item} has been undone.")
        elif item.withdrawal:
            doubts += release.no_longer_covered(item.withdrawal, now)
    return [f"Since the file was released: {doubt}" for doubt in dict.fromkeys(doubts)]


def last_marks(ids: Collection[int]) -> dict[int, WithdrawalMark]:
    marks = WithdrawalMark.objects.filter(withdrawal__in=ids).order_by("id")
    return {mark.withdrawal_id: mark for mark in marks}


def paid_withdrawals(ids: Collection[int]) -> dict[int, str]:
    """Those that are paid, each with how that is known."""
    marked = {pk: mark.note for pk, mark in last_marks(ids).items() if mark.is_paid}
    return marked | {pk: "On a bank statement" for seen in WITHDRAWALS_SEEN for pk in seen(ids)}


def in_a_file(due: Due, now: datetime) -> Iterator[str]:
    """Why it cannot be paid in another way."""
    for each in progress_of(FileItem.objects.filter(due=due, next_item=None)):
        if each.is_released:
            yield (
                f"{due} is in the payment file {each.item.file}. "
                "Record it as paid there, or take it back."
            )
