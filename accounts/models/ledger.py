"""The double-entry cash ledger, in USD. A positive amount is owed to the account's holder."""

import pgtrigger
from django.db import models
from django.db.models import Q

from accounts.models.accounts import Category
from core.triggers import append_only
from members.models import Member


class LedgerAccount(models.Model):
    """The cash of one clearing member in one category, or one of the clearing house's own."""

    ROUNDING = "rounding"
    BANK = "bank"
    CALLS = "margin calls"

    code = models.CharField(max_length=40, unique=True)
    clearing_member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    category = models.CharField(max_length=14, choices=Category, blank=True)

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(
                name="member_cash_has_a_category",
                condition=Q(clearing_member__isnull=True, category="")
                | Q(clearing_member__isnull=False, category__in=Category.values),
            )
        ]

    def __str__(self) -> str:
        return self.code


class JournalEntry(models.Model):
    class Kind(models.TextChoices):
        VARIATION = "variation"
        FEES = "fees"
        ADJUSTMENTS = "adjustments"
        PAYMENT = "payment"
        REVERSAL = "reversal"

    key = models.CharField(max_length=100, unique=True, help_text="Stops a second posting.")
    kind = models.CharField(max_length=20, choices=Kind)
    day = models.DateField(
        null=True, db_index=True, help_text="The day whose run posted it. A payment has none."
    )
    value_date = models.DateField()

    class Meta:
        triggers = [append_only()]


class Posting(models.Model):
    id = models.BigAutoField(primary_key=True)
    entry = models.ForeignKey(JournalEntry, models.PROTECT, related_name="postings")
    account = models.ForeignKey(LedgerAccount, models.PROTECT, related_name="postings")
    amount_usd = models.DecimalField(max_digits=24, decimal_places=2)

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
