"""Who clears a trading member on a given day. `Member.cleared_by` says so of the open day only."""

from datetime import date
from typing import Any

from django.db.models import CharField, IntegerField

from core.dated import History, periods_sql, value_sql
from members.models import ClearerChange, Member

_PERIODS = periods_sql(ClearerChange._meta.db_table, "member_id", "old_id", "new_id")


def clearer_on(day: date, member: Member) -> Member:
    """Of one trading member. For many, ask `ClearerChange.history()` once."""
    assert member.cleared_by_id is not None
    pk = ClearerChange.history(member=member).on(day, member.pk, member.cleared_by_id)
    is_present = pk == member.cleared_by_id
    return member.cleared_by if is_present and member.cleared_by else Member.objects.get(pk=pk)


def clearer_id_on(day: date | str, member: str = "member") -> Any:
    """An expression for a query. `member` is a path, and `day` is a date or a path too."""
    return ClearerChange.history().expression(
        day, subject=member, present=f"{member}__cleared_by", field=IntegerField()
    )


def clearer_code_on(day: date | str, member: str = "member") -> Any:
    """Like `clearer_id_on`."""
    changes = ClearerChange.objects.standing().order_by("effective_from")
    columns = "member", "effective_from", "old__code", "new__code", "member__cleared_by__code"
    return History(changes.values_list(*columns)).expression(
        day, subject=member, present=f"{member}__cleared_by__code", field=CharField()
    )


def members_on(day: str = "%(day)s") -> str:
    """SQL to stand for `members_member`, with `cleared_by_id` as it is on one day."""
    return f"""(
        SELECT id, code, name, type, coalesce(value, cleared_by_id) AS cleared_by_id
        FROM members_member LEFT JOIN {_PERIODS} periods
            ON subject = id AND since <= {day} AND until > {day})"""


def clearer_id_sql(day: str, member: str) -> str:
    """SQL for rows that each have their own day. `member` is an alias of `members_member`."""
    return value_sql(_PERIODS, f"{member}.id", day, f"{member}.cleared_by_id")
