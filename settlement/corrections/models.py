from __future__ import annotations

from decimal import Decimal

import pgtrigger
from django.db import models
from django.db.models import F, Q

from accounts.models import Account, Category
from approvals.models import Request
from contracts.models import Instrument, SettlementPrice
from core.money import USD, trimmed
from core.permissions import Permission
from core.triggers import append_only, never_deleted
from members.clearers import clearer_code_on, clearer_id_on
from members.models import Member, User
from members.sight import Sight


class PriceCorrectionQuerySet(models.QuerySet["PriceCorrection"]):
    def with_names(self) -> PriceCorrectionQuerySet:
        return self.select_related("price__instrument__product", "request", "source")


class PriceCorrection(models.Model):
    """What a settled price should have been. The price's own row stays as it was posted."""

    price = models.ForeignKey(SettlementPrice, models.PROTECT, related_name="corrections")
    old_ticks = models.IntegerField(help_text="After any earlier correction.")
    new_ticks = models.IntegerField()
    source = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="+", help_text="The one that it follows."
    )
    basis = models.TextField(blank=True, help_text="The formula of one that follows another.")
    request = models.ForeignKey(Request, models.PROTECT, related_name="+")
    made_on = models.DateField(help_text="The business day that was open.")
    approved_at = models.DateTimeField()
    approved_by = models.CharField(max_length=60)

    objects = PriceCorrectionQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(name="one_correction_a_request", fields=["request", "price"]),
            models.CheckConstraint(
                name="correction_changes_the_price", condition=~Q(old_ticks=F("new_ticks"))
            ),
        ]

    def __str__(self) -> str:
        return f"C{self.pk}"

    @property
    def change_ticks(self) -> int:
        return self.new_ticks - self.old_ticks

    @property
    def old_price(self) -> Decimal:
        return self.price.instrument.product.price(self.old_ticks)

    @property
    def new_price(self) -> Decimal:
        return self.price.instrument.product.price(self.new_ticks)

    @property
    def reason(self) -> str:
        return self.request.details["reason"]

    @property
    def sentence(self) -> str:
        price, which = self.price, "final" if self.price.is_final else "settlement"
        change = f"from {self.old_price} to {self.new_price}"
        return f"The {which} price of {price.name} for {price.day} is corrected {change}."


class AdjustmentQuerySet(models.QuerySet["Adjustment"]):
    def visible_to(self, user: User) -> AdjustmentQuerySet:
        if not user.can(Permission.VIEW_BOOK):
            return self.none()
        return self.filter(Sight(user).of_days())

    def pending(self) -> AdjustmentQuerySet:
        return self.filter(posted_on=None)

    def with_names(self) -> AdjustmentQuerySet:
        named = self.select_related("member__cleared_by", "account", "instrument__product")
        return named.annotate(clearer_code=clearer_code_on("day"))

    def with_clearer_id(self) -> AdjustmentQuerySet:
        """Each is paid through whoever cleared its member on the day that it puts right."""
        return self.annotate(clearer_id=clearer_id_on("day"))


class Adjustment(models.Model):
    """Cash that the next run pays to a member (positive) or collects, beside the day's own.

    That run writes its day on the row. Nothing else about it ever changes.
    """

    class Kind(models.TextChoices):
        PRICE_CORRECTION = "price_correction", "Price correction"
        BUST_DIFFERENCE = "bust_difference", "Bust difference"
        BUST_FEE = "bust_fee", "Bust fee"

    id = models.BigAutoField(primary_key=True)
    key = models.CharField(max_length=100, help_text="Shared by a set, and stops a second one.")
    line = models.IntegerField()
    kind = models.CharField(max_length=20, choices=Kind)
    reference = models.CharField(max_length=64, help_text="What people call its cause.")
    cause = models.CharField(max_length=500, help_text="Shown to the member, so it names no other.")
    link = models.CharField(max_length=200, blank=True, help_text="The path of the cause's page.")
    correction = models.ForeignKey(PriceCorrection, models.PROTECT, null=True, related_name="+")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    category = models.CharField(max_length=14, choices=Category)
    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, related_name="+")
    day = models.DateField(help_text="The day that it puts right, and whose rate converts it.")
    ticks = models.BigIntegerField(null=True, help_text="Lots times ticks. A fee has none.")
    usd_rate = models.DecimalField(max_digits=20, decimal_places=10)
    amount_usd = models.DecimalField(max_digits=24, decimal_places=2)
    booked_at = models.DateTimeField()
    booked_by = models.CharField(max_length=60)
    posted_on = models.DateField(null=True, db_index=True, help_text="The day whose run posted it.")

    objects = AdjustmentQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(name="only_posted", exclude=["posted_on"]),
            pgtrigger.Protect(
                name="posted_once",
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(old__posted_on__isnull=False),
            ),
        ]
        constraints = [
            models.UniqueConstraint(name="one_adjustment_a_line", fields=["key", "line"]),
            models.CheckConstraint(
                name="only_a_fee_has_no_holding",
                condition=Q(kind="bust_fee", account=None, instrument=None, ticks=None)
                | Q(account__isnull=False, instrument__isnull=False, ticks__isnull=False)
                & ~Q(kind="bust_fee"),
            ),
        ]

    def __str__(self) -> str:
        return f"A{self.pk}"

    @property
    def currency(self) -> str:
        return self.instrument.product.currency if self.instrument else USD

    @property
    def amount(self) -> Decimal:
        """In the trading currency."""
        if self.instrument is None or self.ticks is None:
            return self.amount_usd
        return self.instrument.product.amount(self.ticks)

    @property
    def rate(self) -> Decimal:
        return trimmed(self.usd_rate)
