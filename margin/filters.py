"""The filters of the margin lists, on pages and in the API."""

from django_filters import FilterSet

from accounts.models import Category
from core.web.filters import Choice, Search
from members.models import Member


class AccountMarginFilters(FilterSet):
    clearing_member = Search("CM", "clearer_code", lookup="exact")
    member = Search("TM", "account__member__code", lookup="exact")
    account = Search("Account", "account__code", "account__name")
    category = Choice("Category", "category", Category.choices)


class MemberMarginFilters(FilterSet):
    member = Search("Member", "member__code", "member__name")
    type = Choice("Type", "member__type", Member.Type.choices)
    category = Choice("Category", "category", Category.choices)
