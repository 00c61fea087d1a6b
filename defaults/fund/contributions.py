"""Moving what members hold in the fund. Call these under the book's lock, with rights checked."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal

from django.conf import settings
from django.db.models import Model
from django.urls import reverse

from accounts import ledger
from accounts.models import JournalEntry, LedgerAccount
from contracts.calendars import Calendars
from core import audit_log
from core.audit_log import Stamp
from core.clock import dubai_date, dubai_moment
from core.refusals import Refusal
from defaults.fund.reading import (
    Contribution,
    account_of,
    contributes,
    read_contributions,
    repayments_sent,
    usable_balances,
)
from defaults.waterfall import ZERO
from margin.collateral.dues import cancel_due, open_due
from margin.collateral.models import Due, DueKind
from margin.collateral.nightly import DUE_AT
from members.models import Member

# Business days in which to pay.
NOTICE_OF_A_SIZING, NOTICE_OF_A_REFILL = 5, 1

Amounts = Mapping[Member | None, Decimal]


def draw(
    *,
    amounts: Amounts,
    to: LedgerAccount,
    key: str,
    reason: str,
    stamp: Stamp,
    cause: Model | None = None,
) -> None:
    """For a default. A repayment shrinks to what is then left."""
    paid = usable_balances()
    for holder, usd in amounts.items():
        if usd > (held := paid.get(holder, ZERO)):
            message = f"{holder or 'The house'} has only {held:,f} USD in the default fund."
            raise Refusal("not_in_the_fund", message)
    _post({holder: -usd for holder, usd in amounts.items()}, to, key, reason, stamp, cause)
    for each in read_contributions(member for member in amounts if member):
        beyond = max(each.repayable_usd - each.paid_usd, ZERO)
        change_by(each, beyond, reason=reason, notice=NOTICE_OF_A_REFILL, stamp=stamp)


def restore(
    *,
    amounts: Amounts,
    source: LedgerAccount,
    key: str,
    reason: str,
    stamp: Stamp,
    cause: Model | None = None,
) -> None:
    _post(amounts, source, key, reason, stamp, cause)


def call_refill(*, amounts: Mapping[Member, Decimal], reason: str, stamp: Stamp) -> list[Due]:
    """Nothing is asked of a member that has resigned or is in default."""
    asked = Member.objects.filter(pk__in=[member.pk for member in amounts]).order_by("code")
    changes = {member: amounts[member] for member in asked if contributes(member)}
    return change_all(changes, reason=reason, notice=NOTICE_OF_A_REFILL, stamp=stamp)


def release(*, amounts: Mapping[Member, Decimal], reason: str, stamp: Stamp) -> list[Due]:
    """These members need hold so much less. An unpaid call shrinks, and the rest is repaid."""
    changes = {member: -usd for member, usd in amounts.items()}
    return change_all(changes, reason=reason, notice=NOTICE_OF_A_REFILL, stamp=stamp)


def change_all(
    changes: Mapping[Member, Decimal], *, reason: str, notice: int, stamp: Stamp
) -> list[Due]:
    dues = [
        change_by(each, changes[each.member], reason=reason, notice=notice, stamp=stamp)
        for each in read_contributions(changes)
    ]
    return [due for due in dues if due]


def change_by(
    contribution: Contribution, change_usd: Decimal, *, reason: str, notice: int, stamp: Stamp
) -> Due | None:
    """Have the member end up with so much more in the fund, or less, but never below zero.

    Dues that go the other way shrink first, and what is left of one keeps its deadline.
    """
    change_usd = max(change_usd, -max(contribution.expected_usd, ZERO))
    if not change_usd:
        return None
    lowers, due_at, sent = change_usd < 0, None, repayments_sent()
    for due in reversed([each for each in contribution.dues if each not in sent]):
        if due.is_outgoing != lowers and change_usd and (change_usd < 0) == lowers:
            change_usd += -due.outstanding_usd if due.is_outgoing else due.outstanding_usd
            due_at = due.due_at if (change_usd < 0) != lowers else None
            cancel_due(due=due, reason=reason, stamp=stamp)
    if not change_usd:
        return None
    member, is_repayment = contribution.member, change_usd < 0
    return open_due(
        kind=DueKind.FUND_REPAYMENT if is_repayment else DueKind.FUND_CALL,
        member=member,
        amount_usd=abs(change_usd),
        due_at=due_at or _deadline(stamp.at, notice, is_repayment),
        settles_in=account_of(member),
        reason=reason,
        link=reverse("contribution", args=[member.code]),
        stamp=stamp,
    )


def _deadline(now: datetime, business_days: int, is_repayment: bool) -> datetime:
    calendars, day = Calendars.current(), dubai_date(now)
    for _ in range(business_days):
        day = calendars.payment_day(calendars.next_business_day(day))
    at = settings.NOVATE_PAY_OUT_TIME if is_repayment else settings.NOVATE_PAY_IN_TIME
    return dubai_moment(day, at or DUE_AT)


def _post(
    changes: Amounts, other: LedgerAccount, key: str, reason: str, stamp: Stamp, cause: Model | None
) -> None:
    postings = {account_of(holder): usd for holder, usd in changes.items() if usd}
    if not postings:
        return
    ledger.post_entry(
        key=key,
        kind=JournalEntry.Kind.DEFAULT,
        day=None,
        value_date=dubai_date(stamp.at),
        amounts=postings | {other: -sum(postings.values(), ZERO)},
        cause=reason,
        link=getattr(cause, "get_absolute_url", str)(),
    )
    after = {account.code: usd for account, usd in postings.items()} | {"reason": reason}
    audit_log.record(stamp, "default fund moved", "default fund", after=after)
