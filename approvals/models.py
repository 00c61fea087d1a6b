"""What one party asks for and another decides, with its trail, and the notices that it sends."""

from __future__ import annotations

from datetime import timedelta

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q

from approvals.kinds import Kind, all_kinds
from contracts.days import current_day
from core.permissions import Permission
from core.triggers import append_only, never_deleted
from members.models import Member, User
from members.sight import Sight


class Status(models.TextChoices):
    AWAITING_ACCEPTANCE = "awaiting_acceptance", "Awaiting acceptance"
    AWAITING_APPROVAL = "awaiting_approval", "Awaiting approval"
    APPROVED = "approved"
    REJECTED = "rejected"  # by staff
    DECLINED = "declined"  # by the other member
    WITHDRAWN = "withdrawn"
    LAPSED = "lapsed"


PENDING = (Status.AWAITING_ACCEPTANCE, Status.AWAITING_APPROVAL)
# Whoever has one of these has requests to look at.
SEEING_REQUESTS = (Permission.VIEW_MOVES, Permission.VIEW_USERS, Permission.VIEW_COLLATERAL)


class RequestQuerySet(models.QuerySet["Request"]):
    def visible_to(self, user: User) -> RequestQuerySet:
        kinds = [kind for kind in all_kinds().values() if user.can(kind.seen_with)]
        seen = self.filter(kind__in=[kind.code for kind in kinds])
        if user.member_id is None:
            return seen
        if today := current_day():
            seen = seen.exclude(day__lte=today - timedelta(days=settings.NOVATE_HISTORY_DAYS))
        sight = Sight(user)
        return seen.filter(
            Q(member=user.member_id)
            | Q(counterparty=user.member_id)
            | Q(kind__in=[kind.code for kind in kinds if kind.is_seen_by_clearer])
            & (sight.of_days("member") | sight.of_days("counterparty"))
        )

    def awaiting(self, user: User) -> RequestQuerySet:
        """Those that this user can move on: a member's inbox, or a staff user's queue."""
        kinds = all_kinds().values()
        if user.member_id is None:
            codes = [kind.code for kind in kinds if user.can(kind.decided_with)]
            mine = self.filter(kind__in=codes, status=Status.AWAITING_APPROVAL)
            return mine.exclude(trail__user=user)
        codes = [kind.code for kind in kinds if user.can(kind.asked_with)]
        return self.filter(
            kind__in=codes, status=Status.AWAITING_ACCEPTANCE, counterparty=user.member_id
        )


class Request(models.Model):
    kind = models.CharField(max_length=30)
    status = models.CharField(max_length=20, choices=Status)
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    counterparty = models.ForeignKey(
        Member, models.PROTECT, null=True, related_name="+", help_text="Who has to accept."
    )
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    asked_at = models.DateTimeField()
    day = models.DateField(null=True, help_text="It lapses with this day's run.")
    details = models.JSONField(encoder=DjangoJSONEncoder, help_text="The form's fields and lines.")
    signatory = models.CharField(max_length=200, blank=True)
    designation = models.CharField(max_length=200, blank=True)

    objects = RequestQuerySet.as_manager()

    class Meta:
        triggers = [never_deleted()]
        indexes = [models.Index(name="request_by_status", fields=["status", "id"])]

    def __str__(self) -> str:
        return f"R{self.pk}"

    @property
    def rules(self) -> Kind:
        return all_kinds()[self.kind]

    @property
    def is_pending(self) -> bool:
        return self.status in PENDING

    @property
    def came_on_paper(self) -> bool:
        return self.member_id is not None and self.asked_by.member_id is None


class Step(models.Model):
    """One entry in a request's trail. With no user, the system took it."""

    request = models.ForeignKey(Request, models.PROTECT, related_name="trail")
    at = models.DateTimeField()
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    status = models.CharField(max_length=20, choices=Status)
    note = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]


class Notification(models.Model):
    id = models.BigAutoField(primary_key=True)
    user = models.ForeignKey(User, models.PROTECT, related_name="notifications")
    at = models.DateTimeField()
    text = models.TextField()
    path = models.CharField(max_length=200, blank=True, help_text="The page that it is about.")
    read_at = models.DateTimeField(null=True)
    needs_email = models.BooleanField()

    class Meta:
        indexes = [
            models.Index(name="unread_by_user", fields=["user"], condition=Q(read_at=None)),
            models.Index(name="still_to_email", fields=["id"], condition=Q(needs_email=True)),
        ]


class Control(models.TextChoices):
    SECOND_PERSON = "second-person", "A second person for whatever moves money or margin"
    HOLD_UNUSUAL = "hold-unusual", "The run also holds for unusual prices and rates"
    CHECK_COLLATERAL = "check-collateral", "Orders are checked against the clearer's collateral"


class ControlChange(models.Model):
    """A control's latest row is its state."""

    # With no choices, so that a new control needs no migration.
    control = models.CharField(max_length=30)
    is_on = models.BooleanField()
    reason = models.TextField(blank=True)
    changed_by = models.CharField(max_length=60)
    changed_at = models.DateTimeField()

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.control
