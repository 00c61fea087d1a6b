"""Statements, their lines, and what each line is matched with. Money in is positive."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models import Exists, F, OuterRef, Q, Subquery, Sum
from django.db.models.functions import Coalesce

from accounts.models import CollateralDeposit, JournalEntry
from core.permissions import Permission
from core.triggers import append_only
from margin.collateral.models import Payment
from members.models import Member, User

ZERO = Decimal("0.00")


def _usd(**options: Any) -> Any:
    return models.DecimalField(max_digits=24, decimal_places=2, **options)


def total_of(matches: models.QuerySet[Match], field: str) -> Coalesce:
    """For an annotation: the sum of the matches, which all have one value in `field`."""
    totals = matches.order_by().values(field).annotate(total=Sum("amount_usd"))
    return Coalesce(Subquery(totals.values("total")), ZERO)


class BankStatementQuerySet(models.QuerySet["BankStatement"]):
    def visible_to(self, user: User) -> BankStatementQuerySet:
        return self if user.can(Permission.VIEW_HOUSE) else self.none()

    def standing(self) -> BankStatementQuerySet:
        return self.filter(undoing=None)

    def with_balances(self) -> BankStatementQuerySet:
        """In order: each follows on from the one before."""
        return self.standing().exclude(closing_day=None).order_by("id")


class BankStatement(models.Model):
    """A notification or a table has no balances."""

    format = models.CharField(max_length=10)
    name = models.TextField(blank=True, help_text="The bank's, if it gave one.")
    number = models.BigIntegerField(null=True)
    account = models.TextField(blank=True)
    opening_day = models.DateField(null=True)
    opening_usd = _usd(null=True)
    closing_day = models.DateField(null=True)
    closing_usd = _usd(null=True)
    fingerprint = models.CharField(max_length=64, db_index=True, help_text="Of what it says.")
    file_name = models.TextField()
    loaded_at = models.DateTimeField()
    loaded_by = models.CharField(max_length=60)

    objects = BankStatementQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Bank statement {self.pk}"

    def get_absolute_url(self) -> str:
        return f"/bank/lines/?statement={self.pk}"


class StatementUndoing(models.Model):
    statement = models.OneToOneField(BankStatement, models.PROTECT, related_name="undoing")
    at = models.DateTimeField()
    actor = models.CharField(max_length=60)
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]


def _sightings() -> models.QuerySet[Sighting]:
    return Sighting.objects.filter(line=OuterRef("pk"), statement__undoing=None)


class BankLineQuerySet(models.QuerySet["BankLine"]):
    def visible_to(self, user: User) -> BankLineQuerySet:
        return self if user.can(Permission.VIEW_HOUSE) else self.none()

    def standing(self) -> BankLineQuerySet:
        return self.filter(Exists(_sightings()))

    def unconfirmed(self) -> BankLineQuerySet:
        """Those that only a notification or a table has given."""
        return self.standing().filter(~Exists(_sightings().filter(confirms=True)))

    def with_state(self) -> Any:
        """Adds `suspense_usd`, `is_standing` and `is_confirmed`."""
        matched = total_of(Match.objects.filter(line=OuterRef("pk")), "line")
        return self.annotate(
            suspense_usd=F("amount_usd") - matched,
            is_standing=Exists(_sightings()),
            is_confirmed=Exists(_sightings().filter(confirms=True)),
        )

    def waiting(self) -> Any:
        return self.standing().with_state().exclude(suspense_usd=0)


class BankLine(models.Model):
    """Money that the bank booked, or all that the account held before the first statement."""

    day = models.DateField(db_index=True)
    value_date = models.DateField()
    amount_usd = _usd()
    bank_reference = models.CharField(max_length=100, blank=True)
    keys = ArrayField(models.TextField(), help_text="All its references, as a wire's key.")
    text = models.TextField(blank=True)
    party = models.TextField(blank=True, help_text="The payer, or a debit's payee.")
    party_account = models.TextField(blank=True)
    batch = models.TextField(blank=True, help_text="Shared by the parts of one entry.")
    is_reversal = models.BooleanField(default=False)
    is_opening = models.BooleanField(default=False)

    objects = BankLineQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        indexes = [GinIndex(fields=["keys"], name="bank_line_by_reference")]

    def __str__(self) -> str:
        return "The opening balance" if self.is_opening else f"Bank line {self.pk}"

    def get_absolute_url(self) -> str:
        return f"/bank/lines/{self.pk}/"

    @property
    def wire_reference(self) -> str:
        return self.bank_reference or f"bank line {self.pk}"

    @property
    def words(self) -> str:
        """Wherever the payer may have quoted a reference."""
        return " | ".join([self.text, *self.keys])

    def left_usd(self) -> Decimal:
        """What of it is in suspense now."""
        return self.amount_usd - (self.matches.aggregate(sum=Sum("amount_usd"))["sum"] or 0)


class Sighting(models.Model):
    """A statement holds a line. A notification and the day's statement can both hold one."""

    statement = models.ForeignKey(BankStatement, models.PROTECT, related_name="sightings")
    line = models.ForeignKey(BankLine, models.PROTECT, related_name="sightings")
    confirms = models.BooleanField(help_text="Its closing balance is the first to include it.")

    class Meta:
        triggers = [append_only()]
        constraints = [models.UniqueConstraint(name="one_sighting", fields=["statement", "line"])]


class LineEntry(models.Model):
    """An entry between `bank` and `suspense`, and the cash that it added to the ledger."""

    line = models.ForeignKey(BankLine, models.PROTECT, related_name="entries")
    entry = models.OneToOneField(JournalEntry, models.PROTECT, related_name="+")
    amount_usd = _usd()

    class Meta:
        triggers = [append_only()]


class MatchKind(models.TextChoices):
    DUE = "due", "Paid a due"
    DEPOSIT = "deposit", "Credited as a deposit"
    RECORD = "record", "Tied to a record"
    RETURN = "return", "Returned"
    CHARGES = "charges", "Bank charges"
    INTEREST = "interest", "Interest"
    OWN = "own", "The house's own money"


class BankMatchQuerySet(models.QuerySet["Match"]):
    def visible_to(self, user: User) -> BankMatchQuerySet:
        return self if user.can(Permission.VIEW_HOUSE) else self.none()

    def standing(self) -> BankMatchQuerySet:
        return self.filter(undoes=None, undone_by=None)


class Match(models.Model):
    """What a part of a line is. One that undoes another has the opposite amount."""

    line = models.ForeignKey(BankLine, models.PROTECT, related_name="matches")
    kind = models.CharField(max_length=8, choices=MatchKind)
    amount_usd = _usd()
    clearing_member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    # Those that it made, or those of the record that it ties to.
    payment = models.ForeignKey(Payment, models.PROTECT, null=True, related_name="+")
    deposit = models.ForeignKey(CollateralDeposit, models.PROTECT, null=True, related_name="+")
    record = models.ForeignKey(JournalEntry, models.PROTECT, null=True, related_name="+")
    other_line = models.ForeignKey(BankLine, models.PROTECT, null=True, related_name="+")
    undoes = models.OneToOneField("self", models.PROTECT, null=True, related_name="undone_by")
    is_automatic = models.BooleanField(default=False)
    reason = models.CharField(max_length=500, blank=True)
    at = models.DateTimeField()
    actor = models.CharField(max_length=60)

    objects = BankMatchQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]
        constraints = [models.CheckConstraint(name="matches_something", condition=~Q(amount_usd=0))]

    def __str__(self) -> str:
        return f"Match {self.pk}"

    @property
    def is_standing(self) -> bool:
        return not self.undoes_id and not hasattr(self, "undone_by")

    @property
    def description(self) -> str:
        if self.payment:
            due = self.payment.due
            how = "Recorded by hand on" if self.record_id else "Paid"
            return f"{how} {str(due).lower()} of {due.clearing_member} ({due.reference})"
        if self.deposit:
            is_in = self.deposit.amount > 0
            what, done = ("deposit", "Deposited") if is_in else ("withdrawal", "Withdrawn")
            how = f"The recorded {what} of" if self.record_id else f"{done} for"
            return f"{how} {self.deposit.clearing_member} {self.deposit.category}"
        if self.other_line_id:
            return f"Set against bank line {self.other_line_id}, as money returned"
        if self.record:
            return f"Recorded as: {self.record.cause_text or self.record.key}"
        return self.get_kind_display()

    @property
    def link(self) -> str:
        if self.payment:
            return self.payment.due.get_absolute_url()
        if self.deposit:
            return f"/collateral/{self.deposit.clearing_member.code}/{self.deposit.category}/"
        if self.other_line_id:
            return f"/bank/lines/{self.other_line_id}/"
        return self.record.cause_url if self.record else ""
