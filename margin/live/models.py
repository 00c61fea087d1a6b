from __future__ import annotations

from decimal import Decimal
from typing import Self

import pgtrigger
from django.db import models
from django.db.models import Exists, OuterRef, Q

from accounts.models import Category
from contracts.models.revision import Revision
from core.audit_log import SCHEDULER
from core.permissions import Permission
from core.triggers import append_only, never_deleted
from members.models import Member, User
from members.sight import Sight

# Percentages of a limit, or of collateral, that raise an alert.
LEVELS = (70, 80, 90, 100)
FULL = LEVELS[-1]


class OfMembers(models.QuerySet):
    def visible_to(self, user: User) -> Self:
        if not user.can(Permission.VIEW_RISK):
            return self.none()
        return self.filter(self._seen_by(user, Sight(user)))

    def _seen_by(self, user: User, sight: Sight) -> Q:
        return sight.of_days()


class Decisions(OfMembers):
    def _seen_by(self, user: User, sight: Sight) -> Q:
        """A clearing member sees its own, and never those of a member's other clearers."""
        if not sight.elsewhere:
            return Q(member__in=sight.members)
        own = Q(entered_by__in=User.objects.visible_to(user).values("code"))
        return own | sight.of_moments("entered_at") & Q(entered_by=SCHEDULER)

    def current(self) -> Self:
        """Each member's newest."""
        later = self.model._default_manager.filter(member=OuterRef("member"), pk__gt=OuterRef("pk"))
        return self.filter(~Exists(later))


class MarginLimit(Revision):
    """What a clearing member lets a trading member use. With no amount, there is no limit."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    amount_usd = models.DecimalField(max_digits=24, decimal_places=2, null=True)
    reason = models.CharField(max_length=500, blank=True)

    objects = Decisions.as_manager()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(name="limit_is_above_zero", condition=Q(amount_usd__gt=0))
        ]


class Stop(Revision):
    """A clearing member stops a trading member's orders, or lets it trade again."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    is_stopped = models.BooleanField()
    reason = models.CharField(max_length=500, blank=True)

    objects = Decisions.as_manager()

    class Meta:
        triggers = [append_only()]


class HouseRestrictionQuerySet(Decisions):
    def _seen_by(self, user: User, sight: Sight) -> Q:
        """They stay with a member whoever clears it, so its present clearer sees them all."""
        return Q(member__in=Member.objects.visible_to(user))


class HouseRestriction(Revision):
    """What the house holds a trading member, or a whole clearing member, to. No member changes it.

    Each row has the stop and the limit as they stand after its `action`.
    """

    class Action(models.TextChoices):
        STOP = "stop", "Stopped"
        LIFT = "lift", "Stop lifted"
        LIMIT = "limit", "Limit changed"

    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    action = models.CharField(max_length=5, choices=Action)
    is_stopped = models.BooleanField()
    limit_usd = models.DecimalField(max_digits=24, decimal_places=2, null=True)
    reason = models.CharField(max_length=500, blank=True)

    objects = HouseRestrictionQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(name="house_limit_is_above_zero", condition=Q(limit_usd__gt=0))
        ]


class AlertKind(models.TextChoices):
    LIMIT = "limit", "Margin limit"
    COLLATERAL = "collateral", "Collateral"
    RATE = "rate", "Spot rate"


class AlertQuerySet(models.QuerySet["Alert"]):
    def visible_to(self, user: User) -> AlertQuerySet:
        """A late rate is in everybody's figures, so everybody sees that alert."""
        if not user.can(Permission.VIEW_RISK):
            return self.none()
        sight = Sight(user)
        if not sight.elsewhere:
            return self.filter(Q(member=None) | Q(member__in=sight.members))
        still_open = Q(member__in=Member.objects.visible_to(user), cleared_at=None)
        over = sight.of_moments("raised_at") & Q(cleared_at__isnull=False)
        return self.filter(Q(member=None) | still_open | over)

    def open(self) -> AlertQuerySet:
        return self.filter(cleared_at=None)

    def at_limit(self) -> AlertQuerySet:
        """While one of these is open, its member, and any that it clears, may only reduce."""
        return self.open().filter(kind=AlertKind.LIMIT, level=FULL)


class Alert(models.Model):
    """One crossing of a level, or one missed update of a rate, until it is over."""

    kind = models.CharField(max_length=10, choices=AlertKind)
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    category = models.CharField(max_length=14, choices=Category, blank=True)
    level = models.SmallIntegerField(null=True)
    currency = models.CharField(max_length=3, blank=True)
    due_at = models.DateTimeField(null=True, help_text="Of the update that was missed.")
    text = models.CharField(max_length=300)
    raised_at = models.DateTimeField()
    acknowledged_at = models.DateTimeField(null=True)
    acknowledged_by = models.CharField(max_length=60, blank=True)
    cleared_at = models.DateTimeField(null=True)

    objects = AlertQuerySet.as_manager()

    class Meta:
        triggers = [
            never_deleted(),
            pgtrigger.ReadOnly(
                name="cause_is_fixed", exclude=["acknowledged_at", "acknowledged_by", "cleared_at"]
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                name="one_open_alert_a_level",
                fields=["member", "category", "level"],
                condition=Q(cleared_at=None),
            )
        ]

    def __str__(self) -> str:
        return f"Alert {self.pk}"

    @property
    def status(self) -> str:
        return "cleared" if self.cleared_at else "acknowledged" if self.acknowledged_at else "new"

    @property
    def path(self) -> str:
        """The page that explains it."""
        return f"/risk/members/{self.member}/" if self.member_id else "/risk/"


class Sample(models.Model):
    """A point on a day's charts. It has a category only if it is a clearing member's."""

    id = models.BigAutoField(primary_key=True)
    day = models.DateField()
    at = models.DateTimeField()
    member = models.ForeignKey(Member, models.PROTECT, related_name="+", db_index=False)
    category = models.CharField(max_length=14, choices=Category, blank=True)
    variation_usd = models.DecimalField(max_digits=40, decimal_places=2)
    requirement_usd = models.DecimalField(max_digits=40, decimal_places=2)
    percent: models.DecimalField[Decimal | None, Decimal | None] = models.DecimalField(
        max_digits=40, decimal_places=1, null=True
    )

    objects = OfMembers.as_manager()

    class Meta:
        triggers = [append_only()]
        indexes = [models.Index(name="sample_by_member", fields=["day", "member"])]
