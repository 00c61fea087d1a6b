from __future__ import annotations

from datetime import UTC, datetime
from decimal import Decimal

import pgtrigger
from django.db import models
from django.db.models import F, Q

from accounts.models import Asset, Category
from contracts.models.revision import Revision
from core.permissions import Permission
from core.triggers import append_only, never_deleted
from members.models import Member, User

NON_CASH_CAP = "non_cash_cap"
TERMS = [*Asset.choices, (NON_CASH_CAP, "Cap on non-cash")]


class HaircutChange(Revision):
    """A new haircut for an asset, or a new cap on non-cash, from a day."""

    term = models.CharField(max_length=12, choices=TERMS)
    percent = models.DecimalField(max_digits=5, decimal_places=2)
    effective_from = models.DateField()
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(name="haircut_is_a_share", condition=Q(percent__range=(0, 100)))
        ]

    def __str__(self) -> str:
        return self.get_term_display()


class DueKind(models.TextChoices):
    NIGHT_CALL = "night_call", "Night call"
    INTRADAY_CALL = "intraday_call", "Intraday call"
    PAY_IN = "pay_in", "Pay-in"
    PAY_OUT = "pay_out", "Pay-out"


class DueStatus(models.TextChoices):
    OPEN = "open"
    PART_PAID = "part_paid", "Part paid"
    MET = "met"
    OVERDUE = "overdue"
    CANCELLED = "cancelled"


CALLS = (DueKind.NIGHT_CALL, DueKind.INTRADAY_CALL)
_OUTSTANDING = Q(cancelled_at__isnull=True, paid_usd__lt=F("amount_usd"))
_NEVER = datetime(9000, 1, 1, tzinfo=UTC)


class DueQuerySet(models.QuerySet["Due"]):
    def visible_to(self, user: User) -> DueQuerySet:
        if not user.can(Permission.VIEW_COLLATERAL):
            return self.none()
        return self.filter(clearing_member__in=Member.objects.visible_to(user))

    def outstanding(self) -> DueQuerySet:
        return self.filter(_OUTSTANDING)

    def with_status(self, now: datetime) -> DueQuerySet:
        """Adds `status`, which time alone can change, and `unpaid_by`, which sorts by urgency."""
        return self.annotate(
            unpaid_by=models.Case(
                models.When(_OUTSTANDING, then="due_at"), default=models.Value(_NEVER)
            ),
            status=models.Case(
                models.When(cancelled_at__isnull=False, then=models.Value(DueStatus.CANCELLED)),
                models.When(paid_usd=F("amount_usd"), then=models.Value(DueStatus.MET)),
                models.When(due_at__lt=now, then=models.Value(DueStatus.OVERDUE)),
                models.When(paid_usd__gt=0, then=models.Value(DueStatus.PART_PAID)),
                default=models.Value(DueStatus.OPEN),
                output_field=models.CharField(),
            ),
        )


class Due(models.Model):
    """A sum to be paid by a time: a margin call, or a day's obligation in either direction."""

    kind = models.CharField(max_length=13, choices=DueKind)
    day = models.DateField()
    clearing_member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    category = models.CharField(max_length=14, choices=Category)
    amount_usd = models.DecimalField(max_digits=24, decimal_places=2)
    paid_usd = models.DecimalField(
        max_digits=24, decimal_places=2, default=Decimal("0.00"), help_text="Its payments' sum."
    )
    issued_at = models.DateTimeField()
    issued_by = models.CharField(max_length=60)
    due_at = models.DateTimeField()
    first_due_at = models.DateTimeField(null=True, help_text="Only while a holiday has moved it.")
    reason = models.CharField(max_length=500, blank=True)
    workings = models.JSONField(default=list, help_text="Each label and figure behind the amount.")
    cancelled_at = models.DateTimeField(null=True)
    cancel_reason = models.CharField(max_length=500, blank=True)

    objects = DueQuerySet.as_manager()

    class Meta:
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(
                name="terms_are_fixed",
                exclude=["paid_usd", "cancelled_at", "cancel_reason", "due_at", "first_due_at"],
            ),
        ]
        indexes = [models.Index(name="outstanding_dues", fields=["kind"], condition=_OUTSTANDING)]
        constraints = [
            models.CheckConstraint(
                name="never_overpaid",
                condition=Q(amount_usd__gt=0, paid_usd__gte=0, paid_usd__lte=F("amount_usd")),
            ),
            models.UniqueConstraint(
                name="due_once_a_night",
                fields=["day", "clearing_member", "category", "kind"],
                condition=~Q(kind=DueKind.INTRADAY_CALL),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.pk}"

    def get_absolute_url(self) -> str:
        return f"/dues/{self.pk}/"

    @property
    def is_call(self) -> bool:
        return self.kind in CALLS

    @property
    def outstanding_usd(self) -> Decimal:
        return Decimal("0.00") if self.cancelled_at else self.amount_usd - self.paid_usd


class PaymentQuerySet(models.QuerySet["Payment"]):
    def visible_to(self, user: User) -> PaymentQuerySet:
        return self.filter(due__in=Due.objects.visible_to(user))


class Payment(models.Model):
    """Money that moved against a due or, negative, the reversal of a mistaken record of it."""

    due = models.ForeignKey(Due, models.PROTECT, related_name="payments")
    amount_usd = models.DecimalField(max_digits=24, decimal_places=2)
    bank_reference = models.CharField(max_length=100)
    value_date = models.DateField()
    recorded_at = models.DateTimeField()
    recorded_by = models.CharField(max_length=60)
    reverses = models.OneToOneField("self", models.PROTECT, null=True, related_name="reversal")
    reason = models.CharField(max_length=500, blank=True)

    objects = PaymentQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(
                name="only_a_reversal_is_negative",
                condition=Q(reverses__isnull=True, amount_usd__gt=0)
                | Q(reverses__isnull=False, amount_usd__lt=0),
            )
        ]

    def __str__(self) -> str:
        return f"Payment {self.pk}"


class ClosingHolding(models.Model):
    """How much of an asset a pool held when a day settled."""

    day = models.DateField()
    clearing_member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    category = models.CharField(max_length=14, choices=Category)
    asset = models.CharField(max_length=9, choices=Asset)
    amount = models.DecimalField(max_digits=28, decimal_places=4)

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(
                name="one_closing_holding", fields=["day", "clearing_member", "category", "asset"]
            )
        ]


class ClosingSpot(models.Model):
    """The latest spot rate of a currency or a metal at the close, as the day settled with it."""

    day = models.DateField()
    currency = models.CharField(max_length=3)
    usd_rate = models.DecimalField(max_digits=20, decimal_places=10)
    as_of = models.DateTimeField()

    class Meta:
        triggers = [append_only()]
        constraints = [models.UniqueConstraint(name="one_closing_spot", fields=["day", "currency"])]
