"""Clearing members, the trading members they clear, and the people who work for them."""

from __future__ import annotations

from datetime import date, datetime, timedelta

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q

from core.audit_log import Stamp
from core.compiled import Slot, compiled
from core.dated import CallingOff, Change, History
from core.permissions import Permission
from core.refusals import Forbidden
from core.triggers import append_only
from members.roles import SENDING_ORDERS, Role, roles_held, roles_with

CLEARING_CODE = r"^[37][0-9]{3}$"
TRADING_CODE = r"^(1[0-9]{3}|5[0-9]{3,4})$"


class MemberQuerySet(models.QuerySet["Member"]):
    def visible_to(self, user: User, day: date | None = None) -> MemberQuerySet:
        """Staff see everyone, a clearing member those it clears, a trading member itself.

        With no day, it is the open one.
        """
        if user.member_id is None:
            return self.all()
        day = day if user.at_clearing_member else None
        return self.filter(Q(pk=user.member_id) | _cleared_by(user.member_id, day))

    def cleared_on(self, day: date, clearer: Member) -> MemberQuerySet:
        return self.filter(_cleared_by(clearer.pk, day))


def _cleared_by(clearer_id: int, day: date | None) -> Q:
    moved = ClearerChange.history().differing_on(day) if day else {}
    if not moved:
        return Q(cleared_by=clearer_id)
    own = [pk for pk, then in moved.items() if then == clearer_id]
    return Q(cleared_by=clearer_id) & ~Q(pk__in=list(moved)) | Q(pk__in=own)


class Member(models.Model):
    class Type(models.TextChoices):
        CLEARING = "clearing"
        TRADING = "trading"

    class Status(models.TextChoices):
        ACTIVE = "active"
        SUSPENDED = "suspended"
        IN_DEFAULT = "in_default", "In default"
        RESIGNED = "resigned"

    code = models.CharField(max_length=5, unique=True)
    name = models.CharField(max_length=200)
    type = models.CharField(max_length=8, choices=Type)
    cleared_by = models.ForeignKey("self", models.PROTECT, null=True, related_name="cleared")
    is_bank = models.BooleanField(default=False)
    status = models.CharField(
        max_length=10, choices=Status, default=Status.ACTIVE, db_default=Status.ACTIVE.value
    )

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


class StatusChange(models.Model):
    member = models.ForeignKey(Member, models.PROTECT, related_name="status_changes")
    old = models.CharField(max_length=10, choices=Member.Status)
    new = models.CharField(max_length=10, choices=Member.Status)
    reason = models.CharField(max_length=500)
    entered_at = models.DateTimeField()
    entered_by = models.CharField(max_length=60)

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]


class ClearerChange(Change):
    SUBJECT, COLUMN, WHAT = "member", "cleared_by", "clearer"

    member = models.ForeignKey(Member, models.PROTECT, related_name="clearer_changes")
    old = models.ForeignKey(Member, models.PROTECT, related_name="+")
    new = models.ForeignKey(Member, models.PROTECT, related_name="+")

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(name="clearer_changes", condition=~Q(old=models.F("new")))
        ]

    @classmethod
    def history(cls, **only: object) -> History[int]:
        """Clearing members' ids, by trading member's id."""
        return History(_changes.build().filter(**only) if only else _changes())


@compiled()
def _changes() -> models.QuerySet:
    changes = ClearerChange.objects.standing().order_by("effective_from")
    return changes.values_list("member", "effective_from", "old", "new", "member__cleared_by")


class ClearerChangeCalledOff(CallingOff):
    change = models.OneToOneField(ClearerChange, models.PROTECT, related_name="called_off")

    class Meta:
        triggers = [append_only()]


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
    address = models.CharField(max_length=300, blank=True)
    office_phone = models.CharField(max_length=30, blank=True)
    mobile_phone = models.CharField(max_length=30, blank=True)
    fax = models.CharField(max_length=30, blank=True)
    is_fix_user = models.BooleanField(default=False)
    is_drop_copy = models.BooleanField(default=False, help_text="Gets copies, and sends no orders.")
    is_active = models.BooleanField(default=True)
    is_suspended_by_staff = models.BooleanField(default=False)

    objects = UserManager()

    USERNAME_FIELD = "code"

    class Meta:
        ordering = ["code"]
        constraints = [
            models.CheckConstraint(
                name="drop_copy_is_by_fix", condition=Q(is_drop_copy=False) | Q(is_fix_user=True)
            )
        ]

    @property
    def at_clearing_member(self) -> bool:
        return self.member is not None and self.member.type == Member.Type.CLEARING

    @property
    def held_roles(self) -> set[Role]:
        return roles_held(self.roles, at_clearing_member=self.at_clearing_member)

    @property
    def must_use_totp(self) -> bool:
        return not settings.NOVATE_TOTP_ROLES.isdisjoint({*self.roles, *self.held_roles})

    def can(self, permission: Permission) -> bool:
        return bool(self.roles_with(permission))

    def require(self, permission: Permission) -> None:
        if not self.can(permission):
            raise Forbidden

    def roles_with(self, permission: Permission) -> set[Role]:
        if not self.is_active or (self.is_drop_copy and permission in SENDING_ORDERS):
            return set()
        return roles_with(permission, self.held_roles, at_clearing_member=self.at_clearing_member)

    def stamp(self, now: datetime) -> Stamp:
        return Stamp(self.code, now)


def _own_or_overseen_by(user: User) -> Q:
    if user.can(Permission.VIEW_USERS):
        return Q(user__in=User.objects.visible_to(user))
    return Q(user=user)


class ApiTokenQuerySet(models.QuerySet["ApiToken"]):
    def visible_to(self, user: User) -> ApiTokenQuerySet:
        return self.filter(_own_or_overseen_by(user))

    def live(self, now: datetime | Slot) -> ApiTokenQuerySet:
        return self.filter(revoked_at=None, expires_at__gt=now)


class ApiToken(models.Model):
    """Only a hash is kept. The secret is random enough to need no salt."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100)
    prefix = models.CharField(max_length=12, help_text="Enough of the secret to recognise it by.")
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)
    is_verified = models.BooleanField(
        default=False, help_text="Made with an authenticator's code, or by the operator."
    )

    objects = ApiTokenQuerySet.as_manager()

    def __str__(self) -> str:
        return f"{self.prefix} of {self.user}"

    @property
    def lacks_totp(self) -> bool:
        return self.user.must_use_totp and not self.is_verified


class LoginQuerySet(models.QuerySet["Login"]):
    def visible_to(self, user: User) -> LoginQuerySet:
        return self.filter(_own_or_overseen_by(user))

    def live(self, now: datetime) -> LoginQuerySet:
        return self.filter(ended_at=None, expires_at__gt=now)


class Login(models.Model):
    """One browser's stay. Its session is worth nothing once this has ended or expired."""

    class End(models.TextChoices):
        LOGGED_OUT = "logged_out", "Logged out"
        ENDED = "ended", "Ended by a user"
        SUSPENDED = "suspended", "User suspended"
        CREDENTIALS = "credentials", "Credentials changed"

    user = models.ForeignKey(User, models.PROTECT, related_name="logins")
    address = models.GenericIPAddressField(null=True)
    browser = models.CharField(max_length=40)
    is_verified = models.BooleanField(default=False, help_text="By an authenticator's code.")
    started_at = models.DateTimeField()
    active_at = models.DateTimeField()
    expires_at = models.DateTimeField(db_index=True)
    ended_at = models.DateTimeField(null=True)
    end = models.CharField(max_length=12, choices=End, blank=True)

    objects = LoginQuerySet.as_manager()

    def __str__(self) -> str:
        return f"login {self.pk} of {self.user}"

    def is_live(self, now: datetime) -> bool:
        return self.ended_at is None and self.expires_at > now

    def note_activity(self, now: datetime) -> None:
        self.active_at = now
        self.expires_at = min(
            now + timedelta(minutes=settings.NOVATE_IDLE_MINUTES),
            self.started_at + timedelta(seconds=settings.SESSION_COOKIE_AGE),
        )


class PasswordLink(models.Model):
    """A user's one open chance to set a password. An approved form leaves one with no secret."""

    user = models.OneToOneField(User, models.PROTECT, related_name="+")
    removes_totp = models.BooleanField()
    approved_as = models.CharField(max_length=20, blank=True, help_text="The request's number.")
    approved_until = models.DateTimeField(null=True)
    digest = models.CharField(max_length=64, unique=True, null=True)
    expires_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"password link of {self.user}"


class RecoveryCode(models.Model):
    """Stands in for an authenticator's code, once. Only a hash is kept."""

    user = models.ForeignKey(User, models.PROTECT, related_name="recovery_codes")
    digest = models.CharField(max_length=64, unique=True)

    def __str__(self) -> str:
        return f"recovery code of {self.user}"
