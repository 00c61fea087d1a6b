"""The double-entry cash ledger, in USD. A positive amount is owed to the account's holder."""

from __future__ import annotations

from datetime import date
from typing import Any

import pgtrigger
from django.db import models
from django.db.models import Q, Subquery
from django.db.models.functions import Coalesce
from django.db.models.lookups import LessThanOrEqual

from accounts.models.accounts import Category
from contracts.models import BusinessDay
from core.permissions import Permission
from core.triggers import append_only
from members.models import Member, User


def _book_day(entry: str = "") -> Coalesce:
    first_day = Subquery(BusinessDay.objects.order_by("date").values("date")[:1])
    stored = (f"{entry}{name}" for name in ("booked_on", "day", "earlier__book_day"))
    return Coalesce(*stored, first_day, f"{entry}value_date")


class LedgerAccountQuerySet(models.QuerySet["LedgerAccount"]):
    def visible_to(self, user: User) -> LedgerAccountQuerySet:
        if not user.can(Permission.VIEW_COLLATERAL):
            return self.none()
        if user.member_id is None:
            return self.all()
        return self.filter(clearing_member=user.member_id)


class LedgerAccount(models.Model):
    """Money of one clearing member, or one of the clearing house's own accounts."""

    ROUNDING = "rounding"
    BANK = "bank"
    SUSPENSE = "suspense"
    HOUSE_FUND = "default fund, house share"
    CAPITAL = "house capital"
    # Money only passes through these two, so each is zero after every transaction.
    CALLS = "margin calls"
    TRANSFERS = "transfers"

    # Purposes. The account in which a member's obligations settle has none.
    COLLATERAL = "collateral"
    FUND = "default fund"

    code = models.CharField(max_length=100, unique=True)
    clearing_member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    category = models.CharField(max_length=14, choices=Category, blank=True)
    purpose = models.CharField(max_length=60, blank=True, default="")

    objects = LedgerAccountQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(
                name="member_cash_has_a_category",
                condition=Q(clearing_member__isnull=True, category="")
                | Q(clearing_member__isnull=False, category__in=Category.values)
                | Q(clearing_member__isnull=False, category="") & ~Q(purpose=""),
            )
        ]

    def __str__(self) -> str:
        return self.code


class JournalEntryQuerySet(models.QuerySet["JournalEntry"]):
    def with_book_day(self) -> models.QuerySet[Any]:
        """Adds `book_day`: the day in whose trial balance it first counts."""
        return self.annotate(book_day=_book_day())


class JournalEntry(models.Model):
    class Kind(models.TextChoices):
        VARIATION = "variation"
        FEES = "fees"
        ADJUSTMENTS = "adjustments"
        PAYMENT = "payment"
        REVERSAL = "reversal"
        DEPOSIT = "deposit"
        WITHDRAWAL = "withdrawal"
        TRANSFER = "transfer"
        BANK_LINE = "bank_line", "Bank line"
        SET_OFF = "set_off", "Set-off"
        FUND = "fund", "Default fund"
        DEFAULT = "default"
        DELIVERY = "delivery"
        PREMIUM = "premium"

    key = models.CharField(max_length=100, unique=True, help_text="Stops a second posting.")
    kind = models.CharField(max_length=20, choices=Kind)
    day = models.DateField(
        null=True, db_index=True, help_text="The day whose run posted it. A payment has none."
    )
    value_date = models.DateField()
    booked_on = models.DateField(null=True, help_text="Read it through `with_book_day`.")
    cause = models.CharField(max_length=200, blank=True, default="")
    link = models.CharField(max_length=200, blank=True, default="", help_text="The cause's page.")

    objects = JournalEntryQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]

    @property
    def cause_text(self) -> str:
        if self.cause or self.day:
            return self.cause or f"The run of {self.day}"
        return self.earlier.cause if hasattr(self, "earlier") else ""

    @property
    def cause_url(self) -> str:
        if self.link or self.day:
            return self.link or f"/obligations/?day={self.day}"
        return self.earlier.link if hasattr(self, "earlier") else ""


class EarlierEntry(models.Model):
    """The book day and cause of a payment's entry that was made before entries held their own."""

    entry = models.OneToOneField(JournalEntry, models.PROTECT, related_name="earlier")
    book_day = models.DateField()
    cause = models.CharField(max_length=200)
    link = models.CharField(max_length=200)

    class Meta:
        triggers = [append_only()]


class PostingQuerySet(models.QuerySet["Posting"]):
    def visible_to(self, user: User) -> PostingQuerySet:
        return self.filter(account__in=LedgerAccount.objects.visible_to(user))

    def with_book_day(self) -> models.QuerySet[Any]:
        return self.annotate(book_day=_book_day("entry__"))

    def through(self, day: date) -> PostingQuerySet:
        """Those that count at that day's end."""
        return self.filter(LessThanOrEqual(_book_day("entry__"), day))


class Posting(models.Model):
    id = models.BigAutoField(primary_key=True)
    entry = models.ForeignKey(JournalEntry, models.PROTECT, related_name="postings")
    account = models.ForeignKey(LedgerAccount, models.PROTECT, related_name="postings")
    amount_usd = models.DecimalField(max_digits=24, decimal_places=2)

    objects = PostingQuerySet.as_manager()

    class Meta:
        triggers = [
            append_only(),
            pgtrigger.Trigger(
                name="entries_balance",
                level=pgtrigger.Statement,
                when=pgtrigger.After,
                operation=pgtrigger.Insert,
                referencing=pgtrigger.Referencing(new="added"),
                func="""
                    IF EXISTS (SELECT FROM added GROUP BY entry_id HAVING sum(amount_usd) <> 0) THEN
                        RAISE check_violation USING MESSAGE = 'a journal entry must balance';
                    END IF;
                    RETURN NULL;
                """,
            ),
        ]
