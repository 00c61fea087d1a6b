"""Giving each member and account the clearer and category that the open day has for it."""

from __future__ import annotations

from collections import Counter
from datetime import date
from typing import TYPE_CHECKING

from django.conf import settings

from accounts.models import Account, CategoryChange
from core import audit_log
from core.audit_log import Stamp
from core.clock import dubai_moment
from margin.collateral.calls import USUAL_NOTICE, call_on, issue
from margin.collateral.models import DueKind
from margin.collateral.nightly import DUE_AT
from margin.collateral.standing import read_standings
from margin.collateral.valuation import Pool
from margin.pool_changes import restrictions
from margin.pool_changes.telling import tell
from members.models import ClearerChange, Member

if TYPE_CHECKING:
    from contracts.holidays import CalendarChange


def follow_day(day: date, stamp: Stamp, *, is_earlier: bool = False) -> set[Pool]:
    """Returns the pools that gained an account. Call it under the book's lock.

    A holiday that is called off opens a day that `is_earlier`, which can put a change back.
    """
    members, accounts = _follow_clearers(day, stamp, is_earlier), _follow_categories(day, stamp)
    if not (members or accounts):
        return set()
    moved = Account.objects.filter(member__in=members) | Account.objects.filter(pk__in=accounts)
    return set(moved.values_list("member__cleared_by", "category").distinct())


def follow_calendar(change: CalendarChange, stamp: Stamp) -> list[str]:
    """A holiday moves the open day with no run, so here is the call that the run would make."""
    if (today := change.open_now) is None:
        return []
    if not (gained := follow_day(today, stamp, is_earlier=today < (change.open_before or today))):
        return []
    clearers = Member.objects.filter(pk__in={pk for pk, _ in gained})
    usual = dubai_moment(today, settings.NOVATE_PAY_IN_TIME or DUE_AT)
    due_at = max(usual, stamp.at + USUAL_NOTICE)
    calls = [
        call_on(standing, DueKind.INTRADAY_CALL, today, due_at, stamp)
        for standing in read_standings(clearers, now=stamp.at)
        if standing.uncalled and (standing.member.pk, standing.category) in gained
    ]
    for call in calls:
        call.reason = f"For the accounts that it takes on as {today} opens."
    issue(calls, stamp)
    notes = [f"Clearers and categories are now those of {today}."]
    return notes + [
        f"{call.clearing_member} {call.category} is called for {call.amount_usd:,f} USD."
        for call in calls
    ]


def _follow_clearers(day: date, stamp: Stamp, is_earlier: bool) -> list[int]:
    due = ClearerChange.history().differing_on(day)
    for member_id, clearer_id in sorted(due.items()):
        member = Member.objects.get(pk=member_id)
        old, new = member.cleared_by, Member.objects.get(pk=clearer_id)
        assert old is not None
        changes = ClearerChange.objects.standing().filter(member=member).order_by("effective_from")
        change = changes.filter(effective_from__lte=day).last()
        if change and not is_earlier:
            binds = restrictions.hand_over(change, stamp.at)
        else:
            binds = restrictions.put_back(member, stamp.at)
        member.cleared_by = new
        member.save(update_fields=["cleared_by"])
        after = {"cleared_by": new.code, "day": day}
        audit_log.record(
            stamp, "member clearer changed", member, before={"cleared_by": old.code}, after=after
        )
        text = f"{member} is cleared by {new} from {day}."
        tell([old], text, "clearer-changes", stamp.at)
        tell([member, new], f"{text} {binds}", "clearer-changes", stamp.at)
    return list(due)


def _follow_categories(day: date, stamp: Stamp) -> list[int]:
    due = CategoryChange.history().differing_on(day)
    counts: Counter[Member] = Counter()
    for account in Account.objects.filter(pk__in=due).select_related("member__cleared_by"):
        before, account.category = {"category": account.category}, due[account.pk]
        account.save(update_fields=["category"])
        after = {"category": account.category, "day": day}
        audit_log.record(stamp, "account category changed", account, before=before, after=after)
        counts[account.member] += 1
    for member, count in counts.items():
        assert member.cleared_by is not None
        accounts = "1 account" if count == 1 else f"{count:,} accounts"
        text = f"A change of category is in effect from {day} for {accounts} of {member}."
        tell([member, member.cleared_by], text, "category-changes", stamp.at)
    return list(due)
