"""Positions, open or settled, as lists show them."""

from datetime import date

from django.db.models import F, QuerySet

from accounts.categories import category_of_day

ORDER = ("account__member__code", "account__code", "instrument__name")


def named(positions: QuerySet, day: date | None = None) -> QuerySet:
    """With no day, they are those of the open one."""
    return positions.annotate(
        member=F("account__member__code"),
        code=F("account__code"),
        account_name=F("account__name"),
        category=category_of_day(day) if day else F("account__category"),
        instrument_name=F("instrument__name"),
    )
