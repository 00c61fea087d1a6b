"""The lists of members, users and logins, and their filters, for pages and the API alike."""

from datetime import datetime
from typing import Any

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db.models import Case, Exists, OuterRef, QuerySet, TextChoices, Value, When
from django_filters import FilterSet
from django_otp.plugins.otp_totp.models import TOTPDevice

from core.web.filters import Choice, Search
from members.credentials import lockouts
from members.models import Login, Member, User
from members.roles import Role


class State(TextChoices):
    ACTIVE = "active", "Active"
    NO_PASSWORD = "no_password", "No password yet"
    LOCKED = "locked", "Locked out"
    SUSPENDED = "suspended", "Suspended"


def users_seen_by(viewer: User, now: datetime) -> QuerySet[Any]:
    """Each with its `state`, `has_totp` and `is_logged_in`."""
    is_locked = Exists(lockouts(now).filter(username=OuterRef("code")))
    return (
        User.objects.visible_to(viewer)
        .select_related("member", "unit")
        .annotate(
            state=Case(
                When(is_active=False, then=Value(State.SUSPENDED)),
                When(password__startswith=UNUSABLE_PASSWORD_PREFIX, then=Value(State.NO_PASSWORD)),
                When(is_locked, then=Value(State.LOCKED)),
                default=Value(State.ACTIVE),
            ),
            has_totp=Exists(TOTPDevice.objects.filter(user=OuterRef("pk"))),
            is_logged_in=Exists(Login.objects.live(now).filter(user=OuterRef("pk"))),
        )
    )


def members_seen_by(viewer: User) -> QuerySet[Member]:
    return Member.objects.visible_to(viewer).select_related("cleared_by")


class UserFilters(FilterSet):
    search = Search("User ID, name or email", "code", "name", "email")
    member = Search("Member", "member__code", lookup="exact")
    role = Choice("Role", "roles", Role.choices, method="holding")
    state = Choice("State", "state", State.choices)

    def holding(self, users: QuerySet[User], name: str, role: str) -> QuerySet[User]:
        return users.filter(roles__contains=[role])


class MemberFilters(FilterSet):
    search = Search("Code or name", "code", "name")
    type = Choice("Type", "type", Member.Type.choices)
    cleared_by = Search("Cleared by", "cleared_by__code", lookup="exact")
    status = Choice("Status", "status", Member.Status.choices)


class HolderFilters(FilterSet):
    """Of logins or tokens."""

    user = Search("User ID", "user__code", lookup="iexact")
    member = Search("Member", "user__member__code", lookup="exact")
