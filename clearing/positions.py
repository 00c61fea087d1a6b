"""Positions, open or settled, as lists show them."""

from django.db.models import F, QuerySet

ORDER = ("account__member__code", "account__code", "instrument__name")


def named(positions: QuerySet) -> QuerySet:
    return positions.annotate(
        member=F("account__member__code"),
        code=F("account__code"),
        account_name=F("account__name"),
        category=F("account__category"),
        instrument_name=F("instrument__name"),
    )
