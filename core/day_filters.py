"""Filters by day, for the lists of both the pages and the API."""

from datetime import date, time, timedelta

from django.db.models import DateTimeField, QuerySet
from django_filters import DateFilter

from core.clock import dubai_moment
from core.web.forms import DayField


class Since(DateFilter):
    """From the start of a day in Dubai. The field holds days or moments."""

    field_class = DayField
    days_later, bound, title = 0, "gte", "From"

    def __init__(self, field: str) -> None:
        super().__init__(field, label=self.title)

    def filter(self, queryset: QuerySet, value: date | None) -> QuerySet:
        if value is None:
            return queryset
        edge = value + timedelta(days=self.days_later)
        # Comparing with a moment, not the field's date, lets an index serve.
        if isinstance(queryset.model._meta.get_field(self.field_name), DateTimeField):
            edge = dubai_moment(edge, time.min)
        return queryset.filter(**{f"{self.field_name}__{self.bound}": edge})


class Until(Since):
    """To the end of a day."""

    days_later, bound, title = 1, "lt", "To"
