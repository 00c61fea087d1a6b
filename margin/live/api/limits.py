from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from core.api.endpoints import List, Write
from core.api.fields import Exact
from core.permissions import Permission
from margin.live.filters import MemberFilters
from margin.live.limits import members_cleared_for, set_limit
from margin.live.models import MarginLimit, Stop
from members.models import Member


class _Decision(serializers.Serializer):
    member = serializers.CharField(read_only=True)
    reason = serializers.CharField(max_length=500, required=False, allow_blank=True)
    entered_at = serializers.DateTimeField(read_only=True)
    entered_by = serializers.CharField(read_only=True)


class MarginLimitSerializer(_Decision):
    amount_usd = Exact(allow_null=True, help_text="Null for no limit.")


class MemberStopSerializer(_Decision):
    is_stopped = serializers.BooleanField(help_text="False where a stop was lifted.")


class _Decisions(List):
    permission = Permission.VIEW_RISK
    filterset_class = MemberFilters
    ordering = ("-id",)


class Limits(_Decisions):
    """Every margin limit that was set, the newest first. A member's newest is in force."""

    queryset = MarginLimit.objects.none()
    serializer_class = MarginLimitSerializer

    def get_queryset(self) -> QuerySet[MarginLimit]:
        return MarginLimit.objects.visible_to(self.user).select_related("member")


class Stops(_Decisions):
    """Each stop and each lifting of one, the newest first."""

    queryset = Stop.objects.none()
    serializer_class = MemberStopSerializer

    def get_queryset(self) -> QuerySet[Stop]:
        return Stop.objects.visible_to(self.user).select_related("member")


class OfClearedMember(Write):
    write_permission = Permission.SET_MARGIN_LIMITS

    def member(self) -> Member:
        return get_object_or_404(members_cleared_for(self.user), code=self.kwargs["code"])


class SetLimit(OfClearedMember):
    """Set a trading member's margin limit, as its clearing member."""

    input_class = output_class = MarginLimitSerializer
    success_status = HTTPStatus.CREATED

    def perform(self, values: dict[str, Any]) -> MarginLimit:
        return set_limit(member=self.member(), **values, user=self.user, now=self.now)
