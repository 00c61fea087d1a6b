"""The filters of each list, for its page and for the API."""

from typing import Any

from django.db.models import QuerySet
from django_filters import FilterSet

from accounts.models import Category
from core.day_filters import Since, Until
from core.web.filters import Choice, Search

_STANDINGS = [("in_force", "In force"), ("replaced", "Replaced")]


class BankAccountFilters(FilterSet):
    member = Search("CM", "clearing_member__code", "clearing_member__name")
    category = Choice("Category", "category", Category.choices)
    iban = Search("IBAN", "iban")
    standing = Choice("Standing", "id", _STANDINGS, method="in_standing")

    def in_standing(self, accounts: QuerySet[Any], name: str, standing: str) -> QuerySet[Any]:
        return accounts.filter(is_in_force=standing == "in_force")


class FileFilters(FilterSet):
    message_id = Search("File", "message_id")
    since = Since("day")
    until = Until("day")


class WithdrawalFilters(FilterSet):
    member = Search("CM", "clearing_member__code", "clearing_member__name")
    since = Since("day")
    until = Until("day")


class SetOffFilters(FilterSet):
    member = Search(
        "CM", "paid_out__due__clearing_member__code", "paid_out__due__clearing_member__name"
    )
