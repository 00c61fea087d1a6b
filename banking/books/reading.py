"""Balances, each a sum of postings: every account's at a day's end, and one's after each entry."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db.models import Exists, Max, OuterRef, Q, QuerySet, Sum

from accounts.models import JournalEntry, LedgerAccount, Posting
from contracts.days import current_day, settled_through
from contracts.models import BusinessDay
from members.models import User

ZERO = Decimal("0.00")
# An entry can be dated ahead, so its number alone does not place it.
IN_ORDER = ("book_day", "id")
LATEST_FIRST = ("-book_day", "-id")


@dataclass(frozen=True)
class Balance:
    account: LedgerAccount
    opening_usd: Decimal
    balance_usd: Decimal

    @property
    def code(self) -> str:
        return self.account.code

    @property
    def change_usd(self) -> Decimal:
        return self.balance_usd - self.opening_usd


def trial_balance(day: date, accounts: QuerySet[LedgerAccount] | None = None) -> list[Balance]:
    """Each account that had a posting by the day's end, the house's first."""
    postings = Posting.objects.through(day)
    if accounts is not None:
        postings = postings.filter(account__in=accounts)
    sums = (
        postings.with_book_day()
        .values_list("account")
        .annotate(
            opening=Sum("amount_usd", filter=Q(book_day__lt=first_day_of(day)), default=ZERO),
            closing=Sum("amount_usd"),
        )
    )
    figures = {pk: (opening, closing) for pk, opening, closing in sums}
    found = LedgerAccount.objects.filter(pk__in=figures).select_related("clearing_member")
    balances = (Balance(account, *figures[account.pk]) for account in found)
    return sorted(balances, key=lambda each: (bool(each.account.clearing_member_id), each.code))


def first_day_of(day: date) -> date:
    """What is dated on a weekend or a holiday belongs to the business day that follows."""
    before = BusinessDay.objects.filter(date__lt=day).aggregate(last=Max("date"))["last"]
    return before + timedelta(days=1) if before else date.min


def is_final(day: date) -> bool:
    return day <= (settled_through() or date.min)


def usual_day(today: date) -> date:
    return current_day() or today


def earliest_day(user: User) -> date:
    """How far back the user may look."""
    if user.member_id is None or not (today := current_day()):
        return date.min
    return today - timedelta(days=settings.NOVATE_HISTORY_DAYS - 1)


def postings_visible_to(user: User) -> QuerySet[Posting]:
    visible = Posting.objects.visible_to(user).with_book_day()
    return visible.filter(book_day__gte=earliest_day(user)).select_related("entry__earlier")


def entries_visible_to(user: User) -> QuerySet[JournalEntry]:
    """Those with a leg that the user may see."""
    has_a_leg = Exists(postings_visible_to(user).filter(entry=OuterRef("pk")))
    return JournalEntry.objects.with_book_day().filter(has_a_leg).select_related("earlier")


def legs_of(entry: JournalEntry, user: User) -> list[Posting]:
    legs = Posting.objects.visible_to(user).filter(entry=entry)
    return list(legs.select_related("account").order_by("account__code"))


def with_balances(postings: Iterable[Any]) -> list[Any]:
    """Gives each posting of one account `balance_usd`, whatever filter or order chose them."""
    if not (rows := list(postings)):
        return []
    first, last = min(row.book_day for row in rows), max(row.book_day for row in rows)
    of_account = Posting.objects.filter(account=rows[0].account_id).with_book_day()
    earlier = of_account.filter(book_day__lt=first)
    balance, after = earlier.aggregate(sum=Sum("amount_usd", default=ZERO))["sum"], {}
    between = of_account.filter(book_day__range=(first, last)).order_by(*IN_ORDER)
    for pk, amount in between.values_list("pk", "amount_usd"):
        after[pk] = balance = balance + amount
    for row in rows:
        row.balance_usd = after[row.pk]
    return rows
