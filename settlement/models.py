from __future__ import annotations

from datetime import date

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q

from accounts.models import Category
from contracts.models import Instrument
from core.triggers import append_only
from margin.collateral.models import Due
from members.models import Member, User


class RunEvent(models.Model):
    """One line in the log of the nightly run. The newest says where the run stands."""

    class Step(models.TextChoices):
        CLOSE = "close", "Close the day"
        PRICES = "prices", "Fix prices and rates"
        POST = "post", "Post the day and open the next"

    class State(models.TextChoices):
        STARTED = "started"
        DONE = "done"
        WAITING = "waiting"
        FAILED = "failed"

    id = models.BigAutoField(primary_key=True)
    day = models.DateField(db_index=True)
    through = models.DateField(help_text="The last day that this run was asked to settle.")
    step = models.CharField(max_length=10, choices=Step)
    state = models.CharField(max_length=8, choices=State)
    detail = models.TextField(blank=True)
    at = models.DateTimeField()
    actor = models.CharField(max_length=60)

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]


class ObligationQuerySet(models.QuerySet["Obligation"]):
    def visible_to(self, user: User) -> ObligationQuerySet:
        return self.filter(clearing_member__in=Member.objects.visible_to(user))


class Obligation(models.Model):
    """A clearing member's pay-in (negative) or pay-out (positive) for a day and category."""

    day = models.DateField()
    value_date = models.DateField()
    clearing_member = models.ForeignKey(Member, models.PROTECT, related_name="obligations")
    category = models.CharField(max_length=14, choices=Category)
    variation_usd = models.DecimalField(max_digits=24, decimal_places=2)
    fees_usd = models.DecimalField(max_digits=24, decimal_places=2)
    adjustments_usd = models.DecimalField(max_digits=24, decimal_places=2, default=0)
    net_usd = models.DecimalField(max_digits=24, decimal_places=2)
    premium_usd = models.DecimalField(max_digits=24, decimal_places=2, default=0, db_default=0)

    objects = ObligationQuerySet.as_manager()

    class Meta:
        ordering = ["day", "clearing_member__code", "category"]
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(
                name="one_obligation_a_day", fields=["day", "clearing_member", "category"]
            ),
            models.CheckConstraint(
                name="obligation_adds_up",
                condition=Q(
                    net_usd=F("variation_usd")
                    + F("premium_usd")
                    - F("fees_usd")
                    + F("adjustments_usd")
                ),
            ),
        ]


class OpenInterest(models.Model):
    """The long lots that a settled day left in an instrument that it held or traded."""

    day = models.DateField()
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    lots = models.BigIntegerField()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(name="one_open_interest_a_day", fields=["day", "instrument"])
        ]

    @classmethod
    def of_day(cls, day: date) -> list[tuple[int, int]]:
        return list(cls.objects.filter(day=day, lots__gt=0).values_list("instrument", "lots"))


class StatementDue(models.Model):
    """A due as it stood when a day settled, if anything was left to pay on it."""

    day = models.DateField()
    due = models.ForeignKey(Due, models.PROTECT, related_name="+")
    outstanding_usd = models.DecimalField(max_digits=24, decimal_places=2)
    due_at = models.DateTimeField()
    is_later = models.BooleanField(help_text="It falls due after the day's own payments.")

    class Meta:
        triggers = [append_only()]
        constraints = [models.UniqueConstraint(name="one_line_a_due", fields=["day", "due"])]


class StatementBasis(models.Model):
    """What the night's calls were worked out from. Days from before it was kept have none."""

    day = models.DateField(unique=True)
    holdings = models.JSONField(help_text="Each pool's assets, with their prices and haircuts.")
    handovers = models.JSONField(help_text="Margin that passes to another pool on the next day.")
    # These rows are written under the book's lock, so every earlier id was there for the run.
    last_deposit_id = models.BigIntegerField()
    last_due_id = models.BigIntegerField()
    last_payment_id = models.BigIntegerField()

    class Meta:
        triggers = [append_only()]


class Seal(models.Model):
    """A digest of one part of a settled day's rows, which the audit works out again."""

    day = models.DateField()
    part = models.CharField(max_length=40)
    rows = models.BigIntegerField()
    digest = models.CharField(max_length=40)
    sealed_at = models.DateTimeField()

    class Meta:
        triggers = [append_only()]
        constraints = [models.UniqueConstraint(name="one_seal_a_part", fields=["day", "part"])]


class Audit(models.Model):
    """One audit, and what it found. `audit --since-last` starts where the last clean one ended."""

    started_at = models.DateTimeField()
    ended_at = models.DateTimeField()
    actor = models.CharField(max_length=60)
    since = models.DateField(null=True, help_text="It took this day as proved. Empty if whole.")
    through = models.DateField(null=True, help_text="The last day that was settled.")
    differences = ArrayField(models.TextField(), help_text="The first of them. Empty if clean.")
    difference_count = models.IntegerField()
    marks = models.JSONField(help_text="Where the chain and the unloaded trades ended.")

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Audit {self.pk}"

    @property
    def is_clean(self) -> bool:
        return not self.difference_count

    @property
    def is_whole(self) -> bool:
        return self.since is None

    @property
    def scope(self) -> str:
        return "the whole book" if self.is_whole else f"the days after {self.since}"
