from __future__ import annotations

import re
from datetime import UTC, datetime
from decimal import Decimal

import pgtrigger
from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Mod

from accounts.models import Asset, Category, CollateralDeposit, LedgerAccount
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
    FUND_CALL = "fund_call", "Default fund call"
    FUND_REPAYMENT = "fund_repayment", "Default fund repayment"
    ASSESSMENT = "assessment", "Assessment"
    RECOVERY = "recovery", "Recovery"
    DELIVERY_IN = "delivery_in", "Delivery pay-in"
    DELIVERY_OUT = "delivery_out", "Delivery pay-out"
    DEFAULT_IN = "default_in", "Default pay-in"
    DEFAULT_OUT = "default_out", "Default pay-out"


class DueStatus(models.TextChoices):
    OPEN = "open"
    PART_PAID = "part_paid", "Part paid"
    MET = "met"
    OVERDUE = "overdue"
    CANCELLED = "cancelled"


CALLS = (DueKind.NIGHT_CALL, DueKind.INTRADAY_CALL)
NIGHTLY = (DueKind.NIGHT_CALL, DueKind.PAY_IN, DueKind.PAY_OUT)
# Those that the clearing house pays.
OUTGOING = (
    DueKind.PAY_OUT,
    DueKind.FUND_REPAYMENT,
    DueKind.RECOVERY,
    DueKind.DELIVERY_OUT,
    DueKind.DEFAULT_OUT,
)
_OUTSTANDING = Q(cancelled_at__isnull=True, paid_usd__lt=F("amount_usd"))
_NEVER = datetime(9000, 1, 1, tzinfo=UTC)
# NV, the id in seven digits, and the two check digits of ISO 7064's MOD 97-10.
_REFERENCE = models.Func(
    F("id") * 100 + 98 - Mod(F("id") * 100, 97, output_field=models.IntegerField()),
    template="'NV' || lpad((%(expressions)s)::bigint::text, 9, '0')",
    output_field=models.CharField(max_length=11),
)
_QUOTED = re.compile("NV[0-9]{9}")


def references_in(text: str) -> list[str]:
    """All that look like a due's, in their order."""
    return _QUOTED.findall(re.sub(r"[\s-]", "", text).upper())


class DueQuerySet(models.QuerySet["Due"]):
    def visible_to(self, user: User) -> DueQuerySet:
        if not user.can(Permission.VIEW_COLLATERAL):
            return self.none()
        return self.filter(clearing_member__in=Member.objects.visible_to(user))

    def outstanding(self) -> DueQuerySet:
        return self.filter(_OUTSTANDING)

    def incoming(self) -> DueQuerySet:
        return self.exclude(kind__in=OUTGOING)

    def outgoing(self) -> DueQuerySet:
        return self.filter(kind__in=OUTGOING)

    def quoted_in(self, text: str) -> DueQuerySet:
        """Those whose reference is in the text, in any case and however it is spaced."""
        return self.filter(reference__in=references_in(text))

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
    """A sum to be paid by a time: a margin call, a day's obligation, or another, either way."""

    kind = models.CharField(max_length=20, choices=DueKind)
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
    reference = models.GeneratedField(
        expression=_REFERENCE,
        output_field=models.CharField(max_length=11),
        db_persist=True,
        unique=True,
        help_text="For the payer to quote.",
    )
    settles_in = models.ForeignKey(
        LedgerAccount,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="Where its payments post, unless it is a call or a day's obligation.",
    )
    link = models.CharField(max_length=200, blank=True, default="", help_text="Its cause's page.")

    objects = DueQuerySet.as_manager()

    class Meta:
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(
                name="terms_are_fixed",
                exclude=[
                    *("paid_usd", "cancelled_at", "cancel_reason", "due_at", "first_due_at"),
                    "reference",  # Nothing can write it.
                ],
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
                condition=Q(kind__in=NIGHTLY),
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
    def is_nightly(self) -> bool:
        return self.kind in NIGHTLY

    @property
    def is_outgoing(self) -> bool:
        return self.kind in OUTGOING

    @property
    def outstanding_usd(self) -> Decimal:
        return Decimal("0.00") if self.cancelled_at else self.amount_usd - self.paid_usd


class PaymentQuerySet(models.QuerySet["Payment"]):
    def visible_to(self, user: User) -> PaymentQuerySet:
        return self.filter(due__in=Due.objects.visible_to(user))

    def standing(self) -> PaymentQuerySet:
        """Those that are not reversed, and are no reversal."""
        return self.filter(reverses=None, reversal=None)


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
    wire_usd = models.DecimalField(
        max_digits=24, decimal_places=2, null=True, help_text="The whole wire, if it is split."
    )
    through = models.ForeignKey(
        LedgerAccount,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The other side of its entry, unless that is the bank.",
    )
    paired_with = models.OneToOneField(
        "self", models.PROTECT, null=True, related_name="pair", help_text="Its set-off's other leg."
    )
    drawn_by = models.OneToOneField(
        CollateralDeposit,
        models.PROTECT,
        null=True,
        related_name="payment",
        help_text="The movement that took it out of collateral.",
    )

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

    @property
    def entry_key(self) -> str:
        return f"{'reversal' if self.reverses_id else 'payment'} {self.pk}"


class ClosingHolding(models.Model):
    """How much of an asset a pool held when a day settled."""

    day = models.DateField()
    clearing_member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    category = models.CharField(max_length=14, choices=Category)
    asset = models.CharField(max_length=9, choices=Asset)
    amount = models.DecimalField(max_digits=28, decimal_places=4)
    lapsed = models.DecimalField(
        max_digits=28, decimal_places=4, default=0, help_text="The part of it that had expired."
    )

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


class ExpiryWarning(models.Model):
    """The member and staff have been told that a guarantee or fixed deposit expires on this day."""

    deposit = models.ForeignKey(CollateralDeposit, models.PROTECT, related_name="+")
    expires = models.DateField()

    class Meta:
        triggers = [append_only()]
        constraints = [models.UniqueConstraint(name="warned_once", fields=["deposit", "expires"])]
