"""Filters that the pages and the API share."""

import re
from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet

from approvals.kinds import all_kinds
from approvals.models import PENDING, Status
from core.web.filters import Choice, Search
from core.web.forms import DayField

_PENDING = "pending"


class Day(django_filters.DateFilter):
    field_class = DayField


def numbered(records: QuerySet, field: str, text: str) -> QuerySet:
    """Those of the request that the text names, as "R12" or "12"."""
    number = re.fullmatch("[Rr]?([0-9]+)", text)
    return records.filter(**{field: int(number[1])}) if number else records.none()


def _kinds() -> list[tuple[str, str]]:
    return sorted((kind.code, kind.title) for kind in all_kinds().values())


class WaitingFilters(django_filters.FilterSet):
    number = django_filters.CharFilter(
        label="Request", method="with_number", widget=forms.SearchInput, max_length=20
    )
    member = Search("Member", "member__code", "counterparty__code", lookup="exact")
    kind = django_filters.ChoiceFilter(label="Kind", choices=_kinds, empty_label="All")

    def with_number(self, requests: QuerySet, name: str, value: Any) -> QuerySet:
        return numbered(requests, "id", value)


class RequestFilters(WaitingFilters):
    status = Choice(
        "Status", "status", [(_PENDING, "Not yet decided"), *Status.choices], method="with_status"
    )
    since = Day("asked_at", "date__gte", label="Asked from")
    until = Day("asked_at", "date__lte", label="Asked until")

    def with_status(self, requests: QuerySet, name: str, value: Any) -> QuerySet:
        return requests.filter(status__in=PENDING if value == _PENDING else [value])


class NotificationFilters(django_filters.FilterSet):
    text = Search("Text", "text")
    state = Choice("State", "read_at", [("unread", "Unread"), ("read", "Read")], method="in_state")

    def in_state(self, notifications: QuerySet, name: str, value: Any) -> QuerySet:
        return notifications.filter(read_at__isnull=value == "unread")
