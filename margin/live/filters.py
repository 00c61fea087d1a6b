"""The filters of the risk lists, on pages and in the API."""

from django.db.models import Q, QuerySet
from django_filters import FilterSet

from core.web.filters import Choice, Search
from margin.live.models import AlertKind

_STATUSES = {
    "open": Q(cleared_at=None),
    "new": Q(cleared_at=None, acknowledged_at=None),
    "acknowledged": Q(cleared_at=None, acknowledged_at__isnull=False),
    "cleared": Q(cleared_at__isnull=False),
}


class MemberFilters(FilterSet):
    member = Search("Member", "member__code", lookup="exact")


class AlertFilters(MemberFilters):
    kind = Choice("About", "kind", AlertKind.choices)
    status = Choice("Status", "status", [(s, s.capitalize()) for s in _STATUSES], method="having")

    def having(self, alerts: QuerySet, name: str, status: str) -> QuerySet:
        return alerts.filter(_STATUSES[status])
