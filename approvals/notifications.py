"""Telling users, in the same transaction as what they are told about."""

from collections.abc import Iterable
from datetime import datetime

from django.conf import settings
from django.db.models import IntegerField, QuerySet

from approvals.models import Notification
from core.compiled import Slot, compiled
from core.permissions import Permission
from members.models import Member, User


def users_with(permission: Permission, member: Member | None) -> list[User]:
    """Of one member or, with none, of the staff."""
    users = _users_of(member=member.pk) if member else _staff()
    return [user for user in users if user.can(permission)]


@compiled(member=IntegerField())
def _users_of(member: Slot) -> QuerySet:
    return User.objects.filter(member=member).select_related("member")


@compiled()
def _staff() -> QuerySet:
    return User.objects.filter(member=None)


def notify(users: Iterable[User], text: str, *, path: str = "", now: datetime) -> None:
    Notification.objects.bulk_create(
        Notification(
            user=user,
            at=now,
            text=text,
            path=path,
            needs_email=bool(user.email and settings.NOVATE_EMAIL_URL),
        )
        for user in set(users)
    )


def mark_read(
    *, user: User, now: datetime, ids: Iterable[int] | None = None, through: int | None = None
) -> int:
    """Those named, or all up to one, so that what arrived unseen stays unread. Returns how many."""
    unread = user.notifications.filter(read_at=None)
    if ids is not None:
        unread = unread.filter(pk__in=ids)
    if through is not None:
        unread = unread.filter(pk__lte=through)
    return unread.update(read_at=now)
