"""The filters of each list, for its page and for the API."""

from typing import Any

from django.db.models import QuerySet
from django_filters import DateFilter, FilterSet, NumberFilter

from accounts.models import Asset, Category
from core.web.filters import Choice, Search
from core.web.forms import DayField
from margin.collateral.models import CALLS, OUTGOING, TERMS, DueKind, DueQuerySet, DueStatus

OUTSTANDING, ANY_CALL = "outstanding", "call"
_GROUPS = {
    ANY_CALL: ("Any call", CALLS),
    "owed_in": ("Any other to pay in", [k for k in DueKind if k not in CALLS + OUTGOING]),
    "owed_out": ("Any to pay out", OUTGOING),
}
_KINDS = [*((code, label) for code, (label, _) in _GROUPS.items()), *DueKind.choices]


class _Day(DateFilter):
    field_class = DayField


class PoolMovementFilters(FilterSet):
    asset = Choice("Asset", "asset", Asset.choices)
    reference = Search("Reference", "reference")


class MovementFilters(FilterSet):
    member = Search("CM", "clearing_member__code", "clearing_member__name")
    category = Choice("Category", "category", Category.choices)
    asset = Choice("Asset", "asset", Asset.choices)
    reference = Search("Reference", "reference")
    day = _Day(label="Day")
    movement = NumberFilter("pk", label="Number")


class HaircutFilters(FilterSet):
    term = Choice("Asset", "term", TERMS)


class DueFilters(FilterSet):
    member = Search("CM", "clearing_member__code", "clearing_member__name")
    category = Choice("Category", "category", Category.choices)
    kind = Choice("Kind", "kind", _KINDS, method="of_kind")
    status = Choice(
        "Status", "status", [(OUTSTANDING, "Still to pay"), *DueStatus.choices], method="in_status"
    )
    day = _Day(label="Day")
    reference = Search("Reference", "reference")

    def of_kind(self, dues: DueQuerySet, name: str, kind: str) -> QuerySet[Any]:
        return dues.filter(kind__in=_GROUPS[kind][1] if kind in _GROUPS else [kind])

    def in_status(self, dues: DueQuerySet, name: str, status: str) -> QuerySet[Any]:
        return dues.outstanding() if status == OUTSTANDING else dues.filter(**{name: status})


class PaymentFilters(FilterSet):
    member = Search("CM", "due__clearing_member__code", "due__clearing_member__name")
    reference = Search("Bank reference", "bank_reference")
    value_date = _Day(label="Value date")
