from typing import Any

from django.db.models import QuerySet
from django_filters import CharFilter, FilterSet

from accounts.models import Category
from core.permissions import Permission
from core.web.filters import Choice, Search


class AccountFilters(FilterSet):
    search = Search("Code or name", "code", "name")
    member = Search("TM", "member__code", lookup="exact")
    category = Choice("Category", "category", Category.choices)
    status = Choice("Status", "closed_at", [("open", "Open"), ("closed", "Closed")], method="_in")
    granted_to = CharFilter(label="Granted to user", method="_granted_to", max_length=40)

    def __init__(self, *args: Any, request: Any = None, **kwargs: Any) -> None:
        super().__init__(*args, request=request, **kwargs)
        user = request.user
        if user.member_id is not None and not user.can(Permission.MANAGE_ACCOUNTS):
            del self.filters["granted_to"]

    def _in(self, accounts: QuerySet, name: str, status: str) -> QuerySet:
        return accounts.filter(closed_at__isnull=status == "open")

    def _granted_to(self, accounts: QuerySet, name: str, code: str) -> QuerySet:
        return accounts.filter(grants__user__code=code.upper())
