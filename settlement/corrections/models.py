from __future__ import annotations

from decimal import Decimal
from typing import Any

import pgtrigger
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import F, Q

from accounts.models import Account, Category
from approvals.models import Request
from clearing.models import Movement, MovementQuerySet, Trade
from contracts.models import Instrument, SettlementPrice
from core.money import USD, trimmed
from core.permissions import Permission
from core.triggers import append_only, never_deleted
from members.clearers import clearer_code_on, clearer_id_on
from members.models import Member, User
from members.sight import Sight
from settlement.corrections.triggers import references_are_sound
from settlement.exercise.arithmetic import future_lots


class Repair(models.Model):
    """One putting right of settled days: who did it, why, and what it undoes."""

    LETTERS = "RP"

    what = models.CharField(max_length=500, help_text="It may name a file, so it is for staff.")
    reason = models.TextField()
    request = models.ForeignKey(Request, models.PROTECT, null=True, related_name="+")
    made_on = models.DateField(db_index=True, help_text="The business day that was open.")
    made_at = models.DateTimeField()
    made_by = models.CharField(max_length=60)

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.LETTERS}{self.pk}"


_UNCHECKED: dict[str, Any] = {
    "on_delete": models.DO_NOTHING,
    "db_constraint": False,
    "db_index": False,
    "related_name": "+",
}


class LateMovement(models.Model):
    """What a repair adds to a day's movements. With them, the day reads as if it had had no slip.

    The lots of a holding's rows net to zero, as a last row takes back the real movement that
    brought them into the open day. There can be millions, so there are no foreign keys.
    """

    id = models.BigAutoField(primary_key=True)
    trade = models.ForeignKey(Trade, null=True, **_UNCHECKED)
    lots = models.BigIntegerField()
    repair = models.ForeignKey(Repair, **_UNCHECKED)
    day = models.DateField()
    account = models.ForeignKey(Account, **_UNCHECKED)
    instrument = models.ForeignKey(Instrument, **_UNCHECKED)
    price_ticks = models.IntegerField(null=True, help_text="Empty if a settlement price sets it.")
    fee_lots = models.IntegerField()
    cause = models.SmallIntegerField(help_text="One of a movement's causes.")

    class Meta:
        triggers = [append_only()]
        indexes = [
            models.Index(name="late_movement_by_day", fields=["repair", "day"]),
            models.Index(
                name="late_movement_by_trade",
                fields=["day", "trade"],
                condition=Q(trade__isnull=False) & ~Q(cause=Movement.Cause.UNLOADED.value),
            ),
        ]


class BookMovement(models.Model):
    """A view of the movements with those of late trades, which have ids beyond the others."""

    id = models.BigIntegerField(primary_key=True)
    trade = models.ForeignKey(Trade, null=True, **_UNCHECKED)
    lots = models.BigIntegerField()
    day = models.DateField()
    account = models.ForeignKey(Account, **_UNCHECKED)
    instrument = models.ForeignKey(Instrument, **_UNCHECKED)
    price_ticks = models.IntegerField()
    fee_lots = models.IntegerField()
    cause = models.SmallIntegerField()

    objects = MovementQuerySet.as_manager()

    class Meta:
        managed = False


class ExerciseCorrection(models.Model):
    """What an expiry should have made of one position in a series. Its newest counts."""

    id = models.BigAutoField(primary_key=True)
    held = models.BigIntegerField(help_text="At expiry. Negative when short.")
    declined = models.BigIntegerField()
    old_lots = models.BigIntegerField(help_text="After any earlier correction.")
    lots = models.BigIntegerField(help_text="Exercised if positive, and assigned if negative.")
    repair = models.ForeignKey(Repair, **_UNCHECKED)
    day = models.DateField()
    account = models.ForeignKey(Account, **_UNCHECKED)
    instrument = models.ForeignKey(Instrument, **_UNCHECKED)

    class Meta:
        triggers = [append_only()]
        indexes = [models.Index(name="exercise_correction_by_day", fields=["day", "account"])]

    @property
    def more_futures(self) -> int:
        """The lots of the future that it adds at the strike. Positive when bought."""
        return future_lots(self.lots - self.old_lots, is_call=self.instrument.is_call)


class RateCorrection(models.Model):
    """The USD rate that an instrument's day should have had. The newest counts."""

    price = models.ForeignKey(SettlementPrice, models.PROTECT, related_name="rate_corrections")
    old_rate = models.DecimalField(max_digits=20, decimal_places=10, null=True)
    new_rate = models.DecimalField(max_digits=20, decimal_places=10)
    ties_to_even = models.BooleanField()
    basis = models.TextField(blank=True)
    repair = models.ForeignKey(Repair, models.PROTECT, related_name="rate_corrections")

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    @property
    def sentence(self) -> str:
        rate = f"The USD rate of {self.price.name} for {self.price.day}"
        if self.old_rate is None:
            return f"{rate} is set to {trimmed(self.new_rate)}."
        return f"{rate} is corrected from {trimmed(self.old_rate)} to {trimmed(self.new_rate)}."


class PriceCorrectionQuerySet(models.QuerySet["PriceCorrection"]):
    def with_names(self) -> PriceCorrectionQuerySet:
        return self.select_related("price__instrument__product", "request", "repair", "source")


class PriceCorrection(models.Model):
    """What a settled price should have been. The price's own row stays as it was posted."""

    price = models.ForeignKey(SettlementPrice, models.PROTECT, related_name="corrections")
    old_ticks = models.IntegerField(null=True, help_text="After any earlier correction.")
    new_ticks = models.IntegerField()
    source = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="+", help_text="The one that it follows."
    )
    basis = models.TextField(blank=True, help_text="How one was found that nobody asked for.")
    # What the new price of a series rests on, in percent.
    volatility = models.DecimalField(max_digits=10, decimal_places=6, null=True)
    rate = models.DecimalField(max_digits=10, decimal_places=6, null=True)
    is_incidental = models.BooleanField(
        default=False, db_default=False, help_text="Of a series that only follows its month."
    )
    request = models.ForeignKey(Request, models.PROTECT, null=True, related_name="+")
    repair = models.ForeignKey(Repair, models.PROTECT, null=True, related_name="price_corrections")
    last_entered_id = models.BigIntegerField(
        null=True, help_text="Of one that staff asked for: it beats entered prices up to this one."
    )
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
    def filed_under(self) -> str:
        """The reference by which its adjustments are found."""
        return str(self if self.request_id else self.repair)

    @property
    def change_ticks(self) -> int:
        return 0 if self.old_ticks is None else self.new_ticks - self.old_ticks

    @property
    def old_price(self) -> Decimal | None:
        ticks = self.old_ticks
        return None if ticks is None else self.price.instrument.product.price(ticks)

    @property
    def new_price(self) -> Decimal:
        return self.price.instrument.product.price(self.new_ticks)

    @property
    def reason(self) -> str:
        if self.repair:
            return self.repair.reason
        assert self.request
        return self.request.details["reason"]

    @property
    def sentence(self) -> str:
        price, which = self.price, "final" if self.price.is_final else "settlement"
        change = "set" if self.old_ticks is None else f"corrected from {self.old_price}"
        return f"The {which} price of {price.name} for {price.day} is {change} to {self.new_price}."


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

    def with_clearer_id(self) -> models.QuerySet[Any]:
        """Each is paid through whoever cleared its member on the day that it puts right."""
        return self.annotate(clearer_id=clearer_id_on("day"))


_BY_TRIGGER: dict[str, Any] = {"on_delete": models.PROTECT, "db_constraint": False}
_UNINDEXED: dict[str, Any] = _BY_TRIGGER | {"db_index": False, "null": True}


class Adjustment(models.Model):
    """Cash that the next run pays to a member (positive) or collects, beside the day's own.

    That run writes its day on the row. Nothing else about it ever changes. One repair can book
    millions, so a trigger stands for the foreign keys, and there are few indexes.
    """

    class Kind(models.TextChoices):
        PRICE_CORRECTION = "price_correction", "Price correction"
        BUST_DIFFERENCE = "bust_difference", "Bust difference"
        BUST_FEE = "bust_fee", "Bust fee"
        RATE_CORRECTION = "rate_correction", "Rate correction"
        TRADE_CORRECTION = "trade_correction", "Late or removed trades"
        FEE_CORRECTION = "fee_correction", "Late or refunded fees"
        MANUAL = "manual", "Manual adjustment"
        DELIVERY = "delivery", "Delivery settled in cash"
        AUCTION = "auction", "Price of an auction"
        RESIDUAL = "residual", "Average price residual"
        AVERAGE_DIFFERENCE = "average_difference", "Average price difference"

    # Those that put a day's variation margin right.
    OF_VARIATION = (Kind.PRICE_CORRECTION, Kind.RATE_CORRECTION, Kind.TRADE_CORRECTION)
    # What `restated` holds. Rows are stored in this order, so add only to the end.
    FIGURES_OF_FEES = ("fee_lots", "trade_fee", "clearing_fee", "sca_fee")
    FIGURES_OF_VARIATION = (
        *("lots", "carried", "at_previous", "at_price", "cost", "price", "previous", "ticks"),
    )

    id = models.BigAutoField(primary_key=True)
    key = models.CharField(max_length=100, help_text="Shared by a set, and stops a second one.")
    line = models.IntegerField()
    kind = models.CharField(max_length=20, choices=Kind)
    reference = models.CharField(max_length=64, help_text="What people call its cause.")
    cause = models.CharField(max_length=500, help_text="Shown to the member, so it names no other.")
    link = models.CharField(max_length=200, blank=True, help_text="The path of the cause's page.")
    correction = models.ForeignKey(PriceCorrection, related_name="+", **_UNINDEXED)
    repair = models.ForeignKey(Repair, null=True, related_name="adjustments", **_BY_TRIGGER)
    amends = models.ForeignKey(
        "self", related_name="amendments", help_text="A bust's cash.", **_UNINDEXED
    )
    member = models.ForeignKey(Member, related_name="+", **_BY_TRIGGER)
    category = models.CharField(max_length=14, choices=Category)
    account = models.ForeignKey(Account, related_name="+", **_UNINDEXED)
    instrument = models.ForeignKey(Instrument, related_name="+", **_UNINDEXED)
    day = models.DateField(help_text="The day that it puts right, and whose rate converts it.")
    ticks = models.BigIntegerField(null=True, help_text="Lots times ticks. A fee has none.")
    usd_rate = models.DecimalField(max_digits=20, decimal_places=10)
    amount_usd = models.DecimalField(max_digits=24, decimal_places=2)
    restated = ArrayField(
        models.DecimalField(max_digits=40, decimal_places=0, null=True),
        null=True,
        help_text="The holding's day as worked out again: its lots, prices and fees.",
    )
    trade_fee_cents = models.BigIntegerField(db_default=0, help_text="Negative when refunded.")
    clearing_fee_cents = models.BigIntegerField(db_default=0)
    sca_fee_cents = models.BigIntegerField(db_default=0)
    booked_at = models.DateTimeField()
    booked_by = models.CharField(max_length=60)
    posted_on = models.DateField(null=True, db_index=True, help_text="The day whose run posted it.")

    objects = AdjustmentQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(name="adjustment_by_day", fields=["day", "instrument"]),
            models.Index(
                name="adjustment_by_amended", fields=["amends"], condition=Q(amends__isnull=False)
            ),
        ]
        triggers = [
            never_deleted(),
            references_are_sound(),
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
                name="adjustment_fits_its_kind",
                condition=Q(kind="bust_fee", account=None, instrument=None, ticks=None)
                | Q(kind__in=["manual", "auction"], instrument=None, ticks=None)
                | Q(account__isnull=False, instrument__isnull=False)
                & (
                    Q(kind__in=["fee_correction", "residual"], ticks=None)
                    | Q(ticks__isnull=False)
                    & ~Q(kind__in=["bust_fee", "manual", "auction", "fee_correction", "residual"])
                ),
            ),
        ]

    def __str__(self) -> str:
        return f"A{self.pk}"

    @property
    def figures(self) -> dict[str, int]:
        """`restated` by name, without a price that the day did not have."""
        is_fees = self.kind == self.Kind.FEE_CORRECTION
        names = self.FIGURES_OF_FEES if is_fees else self.FIGURES_OF_VARIATION
        named = zip(names, self.restated or (), strict=False)
        return {name: int(figure) for name, figure in named if figure is not None}

    @property
    def currency(self) -> str:
        if self.instrument is None or self.ticks is None:
            return USD
        return self.instrument.product.currency

    @property
    def amount(self) -> Decimal:
        """In the trading currency."""
        if self.instrument is None or self.ticks is None:
            return self.amount_usd
        return self.instrument.product.amount(self.ticks)

    @property
    def rate(self) -> Decimal:
        return trimmed(self.usd_rate)
