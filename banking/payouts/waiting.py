"""What the next payment file would have, and why the rest stays out."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from django.db.models import Min, Q, QuerySet

from accounts.models import CollateralDeposit, LedgerAccount, Posting
from banking.payouts.models import BankAccount, FileItem, PaymentFile
from banking.payouts.progress import WITHDRAWAL, PayoutStatus, paid_withdrawals, progress_of
from banking.payouts.reading import accounts_in_force
from banking.payouts.references import cash_withdrawals, withdrawal_reference
from contracts.days import settled_through
from core.clock import dubai_date
from margin.collateral import release
from margin.collateral.dues import obstacles_to_paying
from margin.collateral.models import Due
from members.models import Member


@dataclass(frozen=True)
class Payable:
    reference: str
    member: Member
    category: str
    day: date
    amount_usd: Decimal
    pay_on: date
    due: Due | None = None
    withdrawal: CollateralDeposit | None = None
    follows: FileItem | None = None
    account: BankAccount | None = None
    obstacles: tuple[str, ...] = ()

    @property
    def kind(self) -> str:
        return self.due.kind if self.due else WITHDRAWAL

    @property
    def title(self) -> str:
        return str(self.due) if self.due else "Withdrawal"

    @property
    def status(self) -> PayoutStatus:
        return PayoutStatus.HELD if self.obstacles else PayoutStatus.READY

    @property
    def reason(self) -> str:
        return " ".join(self.obstacles)


def waiting_for(day: date, now: datetime) -> list[Payable]:
    """The day's payments that are in no file, with those left over since the first file.

    The last settled day takes what has been approved or opened since, too.
    """
    last = date.max if day >= (settled_through() or date.min) else day
    dues = _unpaid_dues().filter(day__range=(_carried_from(day), last))
    found = [*map(_of_due, dues), *_withdrawals(last, dubai_date(now))]
    of_these = Q(due__in=dues) | Q(withdrawal__in=[p.withdrawal for p in found if p.withdrawal])
    latest = progress_of(FileItem.objects.filter(of_these, next_item=None))
    filed = {each.item.reference: each for each in latest}
    accounts = accounts_in_force()
    of_pool = cache(lambda member, category: release.obstacles(member, category, now))

    def completed(payable: Payable) -> Payable:
        member, category, due = payable.member, payable.category, payable.due
        obstacles = [*(of_pool(member, category) or (obstacles_to_paying(due, now) if due else ()))]
        if payable.withdrawal:
            obstacles += release.no_longer_covered(payable.withdrawal, now)
        if (account := accounts.get((member.pk, category))) is None:
            obstacles.append(f"{member} has no bank account for its {category} category.")
        earlier = filed.get(payable.reference)
        return replace(
            payable,
            pay_on=max(payable.pay_on, dubai_date(now)),
            follows=earlier.item if earlier else None,
            account=account,
            obstacles=tuple(obstacles),
        )

    released = {reference for reference, each in filed.items() if each.is_released}
    waiting = (completed(each) for each in found if each.reference not in released)
    return sorted(waiting, key=lambda each: (each.member.code, each.category, each.reference))


def days_not_carried(day: date) -> list[date]:
    """Earlier days with unpaid pay-outs. Those may have been paid by hand, and not recorded."""
    earlier = _unpaid_dues().filter(day__lt=_carried_from(day))
    return list(earlier.order_by("-day").values_list("day", flat=True).distinct())


def withdrawn_usd(withdrawals: list[CollateralDeposit]) -> dict[int, Decimal]:
    """What the books took from the bank for each. A withdrawal can have fractions of a cent."""
    keys = {row.entry_key: row.pk for row in withdrawals}
    legs = Posting.objects.filter(entry__key__in=keys, account__code=LedgerAccount.BANK)
    return {keys[key]: amount for key, amount in legs.values_list("entry__key", "amount_usd")}


def _carried_from(day: date) -> date:
    return min(day, PaymentFile.objects.aggregate(first=Min("day"))["first"] or day)


def _unpaid_dues() -> QuerySet[Due]:
    return Due.objects.outgoing().outstanding().select_related("clearing_member")


def _of_due(due: Due) -> Payable:
    terms = (due.day, due.outstanding_usd, dubai_date(due.due_at))
    return Payable(due.reference, due.clearing_member, due.category, *terms, due=due)


def _withdrawals(last_day: date, today: date) -> Iterator[Payable]:
    approved = cash_withdrawals().filter(day__lte=last_day)
    paid = paid_withdrawals(list(approved.values_list("pk", flat=True)))
    rows = list(approved.exclude(pk__in=paid).select_related("clearing_member"))
    amounts = withdrawn_usd(rows)
    for row in rows:
        if amount := amounts.get(row.pk):
            pool = (row.clearing_member, row.category)
            yield Payable(
                withdrawal_reference(row.pk), *pool, row.day, amount, today, withdrawal=row
            )
