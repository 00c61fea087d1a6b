"""The filters of each list, for its page and for the API."""

from typing import Any

from django.db.models import QuerySet
from django.forms import HiddenInput
from django_filters import DateFilter, FilterSet, NumberFilter

from accounts.models import Asset, Category
from core.web.filters import Choice, Search
from core.web.forms import DayField
from margin.collateral.models import CALLS, TERMS, DueKind, DueQuerySet, DueStatus

OUTSTANDING, ANY_CALL = "outstanding", "call"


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
    movement = NumberFilter("pk", label="Movement number", widget=HiddenInput)


class HaircutFilters(FilterSet):
    term = Choice("Asset", "term", TERMS)


class DueFilters(FilterSet):
    member = Search("CM", "clearing_member__code", "clearing_member__name")
    category = Choice("Category", "category", Category.choices)
    kind = Choice("Kind", "kind", [(ANY_CALL, "Any call"), *DueKind.choices], method="of_kind")
    status = Choice(
        "Status", "status", [(OUTSTANDING, "Still to pay"), *DueStatus.choices], method="in_status"
    )
    day = _Day(label="Day")
    reference = Search("Reference", "reference")

    def of_kind(self, dues: DueQuerySet, name: str, kind: str) -> QuerySet[Any]:
        return dues.filter(kind__in=CALLS if kind == ANY_CALL else [kind])

    def in_status(self, dues: DueQuerySet, name: str, status: str) -> QuerySet[Any]:
        return dues.outstanding() if status == OUTSTANDING else dues.filter(**{name: status})


class PaymentFilters(FilterSet):
    member = Search("CM", "due__clearing_member__code", "due__clearing_member__name")
    reference = Search("Bank reference", "bank_reference")
    value_date = _Day(label="Value date")
