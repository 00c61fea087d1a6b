"""Business days, and what the routes about one settled day share."""

from datetime import date
from functools import cached_property

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django_filters import FilterSet
from rest_framework import serializers

from contracts.models import BusinessDay
from core.api.endpoints import Endpoint, List
from core.day_filters import Since, Until
from members.web.days import days_visible_to, settled_days_visible_to


class DayEndpoint(Endpoint):
    @cached_property
    def business_day(self) -> BusinessDay:
        """The route's day, if it is settled and within the user's history."""
        return get_object_or_404(settled_days_visible_to(self.user), date=self.kwargs["day"])

    @property
    def day(self) -> date:
        return self.business_day.date


class BusinessDaySerializer(serializers.Serializer):
    date = serializers.DateField()
    closed_at = serializers.DateTimeField(allow_null=True)
    settled_at = serializers.DateTimeField(allow_null=True)
    value_date = serializers.DateField(allow_null=True, help_text="When its cash moves.")
    is_opening = serializers.BooleanField(help_text="Its positions came from a file.")


class BusinessDayFilters(FilterSet):
    since = Since("date")
    until = Until("date")


class BusinessDays(List):
    """Latest first. The earliest that is not settled is the open day."""

    permission = None
    queryset = BusinessDay.objects.none()
    serializer_class = BusinessDaySerializer
    filterset_class = BusinessDayFilters
    ordering = ("-date",)

    def get_queryset(self) -> QuerySet[BusinessDay]:
        return days_visible_to(self.user)
