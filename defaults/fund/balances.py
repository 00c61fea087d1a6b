"""Paid balances that a file states. Call these under the book's lock.

A balance takes in all that the ledger had for its date when it was loaded. Whatever is paid, repaid
or drawn after that counts on top of it.
"""

import re
from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet, Sum

from accounts import ledger
from accounts.models import JournalEntry, LedgerAccount, Posting
from accounts.models.ledger import PostingQuerySet
from banking.statements.following import follow_entry, free_lines
from contracts.days import current_day, settled_through
from core import audit_log
from core.audit_log import Stamp
from core.loading import Effect
from core.money import places
from core.refusals import Refusal
from defaults.fund.contributions import NOTICE_OF_A_SIZING, change_by
from defaults.fund.models import StatedBalance, WithdrawnBalance
from defaults.fund.reading import account_of, read_contributions
from defaults.waterfall import ZERO
from margin.adequacy.paid_in import fund_postings
from margin.adequacy.stress import LARGEST_FUND
from members.models import Member

# How the key of each entry that they post starts.
KEY = "fund balance"


def state_balance(
    *, member: Member | None, day: date, amount_usd: Decimal, stamp: Stamp, reference: str = ""
) -> Effect:
    """One that is dated on a settled day counts from the open day."""
    if not 0 <= amount_usd < LARGEST_FUND or places(amount_usd) > 2:
        message = f"{amount_usd:f} is not an amount of zero or more, in whole cents"
        raise Refusal("bad_amount", message, field="amount")
    stated = StatedBalance.objects.standing().filter(clearing_member=member)
    before = stated.filter(effective_from=day).last()
    if before and before.amount_usd == amount_usd:
        return Effect.UNCHANGED
    held = _total(_postings_of(member, day))
    balance = StatedBalance.objects.create(
        clearing_member=member,
        effective_from=day,
        amount_usd=amount_usd,
        recorded_usd=_total(_postings_of(member, day).exclude(entry__key__startswith=KEY)),
        reference=reference,
        entered_at=stamp.at,
        entered_by=stamp.actor,
    )
    entries = _post_differences(member, f"{KEY} {balance.pk}", f"Paid balance from {day}", stamp)
    for entry in entries[:1]:  # Any later one only keeps a later balance as it was stated.
        follow_entry(entry.key, stamp)
    after = {"holder": str(member or "the house"), "paid_usd": amount_usd, "from": day}
    audit_log.record(stamp, "fund balance stated", balance, before={"paid_usd": held}, after=after)
    return Effect.CHANGED if before else Effect.ADDED


def withdraw_balances(balances: Iterable[StatedBalance], *, reason: str, stamp: Stamp) -> None:
    """Whatever each had replaced counts again."""
    last = {}
    for balance in balances:
        entered = {"entered_at": stamp.at, "entered_by": stamp.actor}
        WithdrawnBalance.objects.create(balance=balance, reason=reason, **entered)
        free_lines(Q(record__key__startswith=f"{KEY} {balance.pk} "), reason, stamp)
        last[balance.clearing_member] = balance.pk
    for member, number in last.items():
        _post_differences(member, f"{KEY} {number} withdrawn", "Paid balance withdrawn", stamp)


def owed_to_files(member: Member | None, day: date) -> Decimal:
    """What the entries of stated balances should add up to by the end of a day."""
    stated = StatedBalance.objects.standing().filter(clearing_member=member)
    balance = stated.filter(effective_from__lte=day).last()
    return balance.amount_usd - balance.recorded_usd if balance else ZERO


def references_of(keys: Collection[str]) -> dict[str, str]:
    """By the key of the entry that each balance posted."""
    ids = {key: int(found[1]) for key in keys if (found := re.match(rf"{KEY} (\d+) on", key))}
    balances = StatedBalance.objects.in_bulk(ids.values())
    return {key: balances[pk].reference for key, pk in ids.items()}


def _post_differences(
    member: Member | None, key: str, cause: str, stamp: Stamp
) -> list[JournalEntry]:
    stated = StatedBalance.objects.filter(clearing_member=member)
    earliest = (current_day() if settled_through() else None) or date.min
    days = {*stated.values_list("effective_from", flat=True)}
    booked: QuerySet[Any] = _postings_of(member, date.max).with_book_day()
    days |= {*booked.values_list("book_day", flat=True)}
    account, bank = account_of(member), ledger.house_account(LedgerAccount.BANK)
    entries = []
    for day in sorted({max(day, earliest) for day in days}):
        postings = _postings_of(member, day)
        usd = owed_to_files(member, day) - _total(postings.filter(entry__key__startswith=KEY))
        if (left := _total(postings) + usd) < 0:
            message = (
                f"with what has been repaid or drawn since, {member or 'the house'} "
                f"would have {left:,f} USD in the fund on {day}"
            )
            raise Refusal("below_zero", message, field="amount")
        entry = ledger.post_entry(
            key=f"{key} on {day}",
            kind=JournalEntry.Kind.FUND,
            day=None,
            book_day=day,
            value_date=day,
            amounts={account: usd, bank: -usd},
            cause=cause,
            link=f"/fund/members/{member.code}/" if member else "/fund/",
        )
        entries += [entry] if entry else []
    for each in read_contributions([member] if member else []):
        beyond = max(each.repayable_usd - each.paid_usd, ZERO)
        change_by(each, beyond, reason=f"{cause}.", notice=NOTICE_OF_A_SIZING, stamp=stamp)
    return entries


def _postings_of(member: Member | None, through: date) -> PostingQuerySet:
    return fund_postings(through).filter(account__clearing_member=member)


def _total(postings: QuerySet[Posting]) -> Decimal:
    return postings.aggregate(total=Sum("amount_usd", default=ZERO))["total"]
