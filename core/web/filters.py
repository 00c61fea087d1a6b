from collections.abc import Iterable
from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet


class Search(django_filters.CharFilter):
    """Text that any of the fields matches, in any letter case."""

    def __init__(self, label: str, *fields: str, lookup: str = "icontains") -> None:
        super().__init__(label=label, widget=forms.SearchInput, max_length=200)
        self.lookups = [f"{field}__{lookup}" for field in fields]

    def filter(self, queryset: QuerySet, value: Any) -> QuerySet:
        if not value:
            return queryset
        return queryset.filter(Q(*((name, value) for name in self.lookups), _connector=Q.OR))


class Choice(django_filters.ChoiceFilter):
    def __init__(
        self, label: str, field: str, choices: Iterable[tuple[Any, Any]], **kwargs: Any
    ) -> None:
        super().__init__(field, label=label, choices=choices, empty_label="All", **kwargs)
