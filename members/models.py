"""Clearing members, the trading members they clear, and the people who work for them."""

from __future__ import annotations

from datetime import datetime

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q

from core.audit_log import Stamp
from core.permissions import Permission
from core.refusals import Forbidden
from members.roles import Role, roles_held, roles_with

CLEARING_CODE = r"^[37][0-9]{3}$"
TRADING_CODE = r"^(1[0-9]{3}|5[0-9]{3,4})$"


class MemberQuerySet(models.QuerySet["Member"]):
    def visible_to(self, user: User) -> MemberQuerySet:
        """Staff see everyone, a clearing member those it clears, a trading member itself."""
        if user.member_id is None:
            return self.all()
        return self.filter(Q(pk=user.member_id) | Q(cleared_by=user.member_id))


class Member(models.Model):
    class Type(models.TextChoices):
        CLEARING = "clearing"
        TRADING = "trading"

    code = models.CharField(max_length=5, unique=True)
    name = models.CharField(max_length=200)
    type = models.CharField(max_length=8, choices=Type)
    cleared_by = models.ForeignKey("self", models.PROTECT, null=True, related_name="cleared")
    is_bank = models.BooleanField(default=False)

    objects = MemberQuerySet.as_manager()

    class Meta:
        ordering = ["code"]
        constraints = [
            models.CheckConstraint(
                name="member_code_and_clearer_fit_type",
                condition=Q(type="clearing", code__regex=CLEARING_CODE, cleared_by__isnull=True)
                | Q(type="trading", code__regex=TRADING_CODE, cleared_by__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return self.code


class MemberUnit(models.Model):
    """The level between a trading member and one of its traders, named USERCODE_MU."""

    code = models.CharField(max_length=43, unique=True)
    member = models.ForeignKey(Member, models.PROTECT, related_name="units")

    def __str__(self) -> str:
        return self.code


class UserManager(BaseUserManager["User"]):
    def visible_to(self, user: User) -> models.QuerySet[User]:
        """Staff see everyone, and a member only its own."""
        return self.all() if user.member_id is None else self.filter(member=user.member_id)

    def get_by_natural_key(self, username: str | None) -> User:
        return self.get(code=(username or "").upper())


class User(AbstractBaseUser):
    """A member's user or, with no member, one of the clearing house's staff."""

    code = models.CharField("user ID", max_length=40, unique=True)
    name = models.CharField(max_length=200)
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="users")
    unit = models.ForeignKey(MemberUnit, models.PROTECT, null=True, related_name="users")
    roles = ArrayField(models.CharField(max_length=12, choices=Role), default=list)
    email = models.EmailField(blank=True)
    is_active = models.BooleanField(default=True)

    objects = UserManager()

    USERNAME_FIELD = "code"

    class Meta:
        ordering = ["code"]

    def can(self, permission: Permission) -> bool:
        return bool(self.roles_with(permission))

    def require(self, permission: Permission) -> None:
        if not self.can(permission):
            raise Forbidden

    def roles_with(self, permission: Permission) -> set[Role]:
        if not self.is_active:
            return set()
        is_clearer = self.member is not None and self.member.type == Member.Type.CLEARING
        held = roles_held(self.roles, at_clearing_member=is_clearer)
        return roles_with(permission, held, at_clearing_member=is_clearer)

    def stamp(self, now: datetime) -> Stamp:
        return Stamp(self.code, now)


class ApiToken(models.Model):
    """Only a hash is kept. The secret is random enough to need no salt."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100)
    prefix = models.CharField(max_length=12, help_text="Enough of the secret to recognise it by.")
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.prefix} of {self.user}"
