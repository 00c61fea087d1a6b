from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from accounts.models import Category, CategoryChange
from approvals.api.requests import RequestReasonSerializer
from approvals.api.serializers import RequestSerializer
from approvals.models import Request
from approvals.services import Signatory
from core.api.endpoints import Endpoint, List, Write
from core.api.fields import Code, Day
from core.permissions import Permission
from margin.pool_changes import reading
from margin.pool_changes.controlled import CALL_OFF
from margin.pool_changes.request_kinds import ChangeOfCategory, ChangeOfClearer
from members.models import ClearerChange


class _ChangeSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    old = serializers.CharField()
    new = serializers.CharField()
    effective_from = serializers.DateField()
    status = serializers.CharField(help_text=f"One of: {', '.join(reading.STATUSES)}.")
    request = serializers.IntegerField(
        source="request_number", allow_null=True, help_text="Null if the operator loaded it."
    )
    reason = serializers.CharField(
        source="called_off.reason", allow_null=True, help_text="Why it was called off."
    )


class ClearerChangeSerializer(_ChangeSerializer):
    member = serializers.CharField()


class CategoryChangeSerializer(_ChangeSerializer):
    member = serializers.CharField(source="account.member")
    account = serializers.CharField(source="account.code")


class _AskedSerializer(serializers.Serializer):
    member = Code(help_text="The trading member.")
    effective_from = Day(help_text="A business day after the open one.")
    signatory = serializers.CharField(max_length=200, allow_blank=True, default="")
    designation = serializers.CharField(max_length=200, allow_blank=True, default="")


class AskedClearerChangeSerializer(_AskedSerializer):
    cleared_by = Code(help_text="The new clearing member.")


class AskedCategoryChangeSerializer(_AskedSerializer):
    account = Code()
    category = serializers.ChoiceField(Category.choices)


class _OfClearers(Endpoint):
    queryset: QuerySet = ClearerChange.objects.none()

    def get_queryset(self) -> QuerySet:
        return reading.clearer_changes_for(self.user)


class _OfCategories(Endpoint):
    queryset: QuerySet = CategoryChange.objects.none()

    def get_queryset(self) -> QuerySet:
        return reading.category_changes_for(self.user)


class _Changes(List, Write):
    permission = Permission.VIEW_BOOK
    ordering = reading.LATEST_FIRST
    write_permission = (Permission.CHANGE_POOLS, Permission.LODGE_FORMS)
    output_class = RequestSerializer
    success_status = HTTPStatus.CREATED
    kind: Any

    def perform(self, values: dict[str, Any]) -> Request:
        values = dict(values)
        signatory = Signatory(values.pop("signatory"), values.pop("designation"))
        return self.kind.ask(**values, signatory=signatory, user=self.user, now=self.now)


class ClearerChanges(_OfClearers, _Changes):
    """Changes of clearer. A POST lodges a request, which the new clearer accepts."""

    serializer_class = ClearerChangeSerializer
    filterset_class = reading.ClearerChangeFilters
    input_class = AskedClearerChangeSerializer
    kind = ChangeOfClearer()


class CategoryChanges(_OfCategories, _Changes):
    """Changes of category. A POST lodges a request, which staff approve."""

    serializer_class = CategoryChangeSerializer
    filterset_class = reading.CategoryChangeFilters
    input_class = AskedCategoryChangeSerializer
    kind = ChangeOfCategory()


class _CallOff(Write):
    write_permission = Permission.APPROVE_MOVES
    input_class = RequestReasonSerializer
    controlled = CALL_OFF

    def perform(self, values: dict[str, Any]) -> Any:
        change = get_object_or_404(self.get_queryset(), pk=self.kwargs["id"])
        self.act(change=change, **values)
        return self.get_queryset().get(pk=change.pk)


class CallOffClearerChange(_OfClearers, _CallOff):
    """Call off a change of clearer whose day has not opened."""

    output_class = ClearerChangeSerializer


class CallOffCategoryChange(_OfCategories, _CallOff):
    """Call off a change of category whose day has not opened."""

    output_class = CategoryChangeSerializer
