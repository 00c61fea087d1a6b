"""What members and staff decide, and the worker follows. The newest row for a key counts."""

from __future__ import annotations

from typing import Any, Self

from django.db import models
from django.db.models import Q

from contracts.models import Instrument, Product
from contracts.models.revision import Revision
from core.permissions import Permission
from core.triggers import append_only
from matching.engine import words
from members.models import Member, User


class Level(models.TextChoices):
    USER = words.USER, "User"
    TRADING_MEMBER = words.TRADING_MEMBER, "Trading member"
    CLEARING_MEMBER = words.CLEARING_MEMBER, "Clearing member"
    GLOBAL = words.GLOBAL, "Global"


class SettingQuerySet(models.QuerySet):
    def current(self) -> Self:
        model: Any = self.model
        newest = model.objects.order_by(*model.KEY, "-id").distinct(*model.KEY)
        return self.filter(pk__in=newest.values("pk"))


class ProtectionLimitsQuerySet(SettingQuerySet):
    def visible_to(self, user: User) -> Self:
        """Those that bind the user and, for one who sets limits, those below."""
        if not user.can(Permission.VIEW_MARKET):
            return self.none()
        if user.member is None:
            return self.all()
        above = [user.member_id, user.member.cleared_by_id]
        seen = Q(level=Level.GLOBAL) | Q(member__in=above) | Q(user=user)
        if user.can(Permission.SET_PROTECTION):
            seen |= Q(member__cleared_by=user.member) | Q(user__member=user.member)
        return self.filter(seen)


class ProtectionLimits(Revision):
    """One owner's limits in one product. An empty one is no limit."""

    Level = Level
    KEY = ("product_id", "member_id", "user_id")
    LIMITS = (
        "order_lots",
        "order_usd",
        "better_basis_points",
        "worse_basis_points",
        "open_lots",
        "open_usd",
        "net_lots",
        "net_usd",
    )

    product = models.ForeignKey(Product, models.PROTECT, related_name="+")
    level = models.CharField(max_length=6, choices=Level)
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    order_lots = models.PositiveBigIntegerField("order volume", null=True)
    order_usd = models.PositiveBigIntegerField("order turnover", null=True)
    better_basis_points = models.PositiveBigIntegerField("better than opposite side", null=True)
    worse_basis_points = models.PositiveBigIntegerField("worse than same side", null=True)
    open_lots = models.PositiveBigIntegerField("open order volume", null=True)
    open_usd = models.PositiveBigIntegerField("open order turnover", null=True)
    net_lots = models.PositiveBigIntegerField("net position volume", null=True)
    net_usd = models.PositiveBigIntegerField("net position turnover", null=True)

    objects = ProtectionLimitsQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(
                name="owner_fits_level",
                condition=Q(level="global", member__isnull=True, user__isnull=True)
                | Q(level__in=["cm", "tm"], member__isnull=False, user__isnull=True)
                | Q(level="user", member__isnull=True, user__isnull=False),
            )
        ]

    @property
    def owner(self) -> Member | User | None:
        return self.user or self.member


class SelfTradeChoice(Revision):
    KEY = ("member_id",)

    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    prevents = models.BooleanField(help_text="Cancel an order that would trade with its own PKA.")

    objects = SettingQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]


class Halt(Revision):
    """Of an instrument, else a product, else the market. It lasts until it is lifted."""

    KEY = ("product_id", "instrument_id")

    product = models.ForeignKey(Product, models.PROTECT, null=True, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, related_name="+")
    is_halted = models.BooleanField()
    reason = models.CharField(max_length=500)

    objects = SettingQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]


class BandWidening(Revision):
    KEY = ("day", "instrument_id")

    day = models.DateField()
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    extra_static_ticks = models.PositiveIntegerField()
    extra_dynamic_ticks = models.PositiveIntegerField()
    reason = models.CharField(max_length=500)

    objects = SettingQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]


class SpreadConvention(Revision):
    """With no row, the buyer of a product's spread buys the near month."""

    KEY = ("product_id",)

    product = models.ForeignKey(Product, models.PROTECT, related_name="+")
    buys_far = models.BooleanField()
    flat_band_ticks = models.PositiveIntegerField(help_text="Around zero, where it buys the far.")

    objects = SettingQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
