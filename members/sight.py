"""Whose past a user may read. A clearing member sees a trading member on the days it cleared it."""

from collections import defaultdict
from datetime import UTC, date, datetime

from django.db.models import Q

from contracts.models import BusinessDay
from core.dated import Period, within
from members.models import ClearerChange, Member, MemberQuerySet, User

_EVER, _NEVER = datetime(1970, 1, 1, tzinfo=UTC), datetime(9000, 1, 1, tzinfo=UTC)


class Sight:
    """`members` are those in sight on any day. `elsewhere` is when another cleared some of them."""

    def __init__(self, user: User) -> None:
        self.members: MemberQuerySet = Member.objects.visible_to(user)
        self.elsewhere: dict[Period[int], list[int]] = defaultdict(list)
        if not user.at_clearing_member:
            return
        for member_id, periods in ClearerChange.history().periods.items():
            if any(period.value == user.member_id for period in periods):
                for period in periods:
                    if period.value != user.member_id:
                        self.elsewhere[period].append(member_id)
        if moved := [pk for each in self.elsewhere.values() for pk in each]:
            self.members |= Member.objects.filter(pk__in=moved)

    def is_elsewhere(self, member_id: int, day: date) -> bool:
        return any(each.covers(day) and member_id in ids for each, ids in self.elsewhere.items())

    def of_days(self, member: str = "member", day: str = "day") -> Q:
        """For rows that have a business day. Both are paths."""
        seen = Q(**{f"{member}__in": self.members})
        for period, members in self.elsewhere.items():
            seen &= ~(Q(**{f"{member}__in": members}) & within(period, day))
        return seen

    def of_moments(self, at: str, member: str = "member") -> Q:
        """For rows that have only a time. Each belongs to the day that was open then."""
        seen = Q(**{f"{member}__in": self.members})
        for period, members in self.elsewhere.items():
            span = {f"{at}__gte": _opening_of(period.since), f"{at}__lt": _opening_of(period.until)}
            seen &= ~Q(**{f"{member}__in": members}, **span)
        return seen


def _opening_of(day: date) -> datetime:
    """When the last business day before it was settled."""
    before = BusinessDay.objects.filter(date__lt=day).last()
    return _EVER if before is None else before.settled_at or _NEVER
