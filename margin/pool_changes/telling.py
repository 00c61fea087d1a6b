"""Who hears of a change: the trading member, and each clearing member whose margin it moves."""

from datetime import datetime

from django.urls import reverse

from accounts.models import CategoryChange
from approvals.notifications import notify, users_with
from core.permissions import Permission
from members.clearers import clearer_on
from members.models import ClearerChange, Member


def tell_of_change(change: ClearerChange | CategoryChange, text: str, now: datetime) -> None:
    if isinstance(change, ClearerChange):
        tell([change.member, change.old, change.new], text, "clearer-changes", now)
    else:
        member = change.account.member
        tell([member, clearer_on(change.effective_from, member)], text, "category-changes", now)


def tell(members: list[Member], text: str, route: str, now: datetime) -> None:
    users = (user for member in members for user in users_with(Permission.VIEW_BOOK, member))
    notify(users, text, path=reverse(route), now=now)
