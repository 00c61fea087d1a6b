"""Whose each account is, and who clears each trading member."""

from collections.abc import Collection, Mapping

import numpy as np
from django.db.models import Q

from accounts.models import Category
from core.bulk import read_columns
from members.models import Member

_CATEGORIES = Category.values
_GROUP = f"member_id * {len(_CATEGORIES)} + array_position(%(categories)s::text[], category) - 1"
_ACCOUNTS = "accounts_account WHERE member_id = ANY (%(traders)s::int[])"


class Owners:
    """Of the whole house, or of these members and those whom they clear.

    A group is a number that stands for a trading member and a category.
    """

    def __init__(self, member_ids: Collection[int] | None) -> None:
        members = Member.objects.all()
        if member_ids is not None:
            members = members.filter(Q(pk__in=member_ids) | Q(cleared_by__in=member_ids))
        found = list(members.values_list("pk", "cleared_by"))
        self.clearer_of = {pk: clearer for pk, clearer in found if clearer}
        self.clearers = [pk for pk, clearer in found if not clearer]
        parameters = {"categories": _CATEGORIES, "traders": list(self.clearer_of)}
        ids, groups = read_columns(("id", _GROUP), _ACCOUNTS, parameters)
        self.accounts: list[int] | None = None if member_ids is None else ids.tolist()
        self._groups = np.full(ids.max(initial=0) + 2, -1)
        self._groups[ids] = groups

    def groups_of(
        self, accounts: np.ndarray, categories: Mapping[int, str] | None = None
    ) -> np.ndarray:
        """Negative for an account that is not among them. `categories` replace those of some."""
        groups = self._groups.copy() if categories else self._groups
        for pk, category in (categories or {}).items():
            if pk < len(groups) and groups[pk] >= 0:
                groups[pk] += _CATEGORIES.index(category) - groups[pk] % len(_CATEGORIES)
        return groups.take(accounts, mode="clip")

    def knows(self, accounts: np.ndarray) -> bool:
        return bool(self.groups_of(accounts).min(initial=0) >= 0)


def member_and_category(group: int) -> tuple[int, str]:
    member_id, place = divmod(group, len(_CATEGORIES))
    return member_id, _CATEGORIES[place]
