from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from core.api.endpoints import List, Write
from core.api.fields import Exact
from core.permissions import Needed, Permission
from margin.live.controlled import SET_HOUSE_LIMIT
from margin.live.filters import MemberFilters
from margin.live.limits import members_restricted_by, set_limit
from margin.live.models import HouseRestriction, MarginLimit, Stop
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


class HouseRestrictionSerializer(_Decision):
    action = serializers.CharField(help_text="`stop`, `lift` or `limit`.")
    is_stopped = serializers.BooleanField(help_text="After this action.")
    limit_usd = Exact(allow_null=True, help_text="After this action. Null for no limit.")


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


class HouseRestrictions(_Decisions):
    """The house's own stops and limits, the newest first. A member's newest is in force."""

    queryset = HouseRestriction.objects.none()
    serializer_class = HouseRestrictionSerializer

    def get_queryset(self) -> QuerySet[HouseRestriction]:
        return HouseRestriction.objects.visible_to(self.user).select_related("member")


class OfClearedMember(Write):
    write_permission: Needed = (Permission.SET_MARGIN_LIMITS, Permission.MANAGE_RISK)

    @property
    def is_house(self) -> bool:
        return self.user.member_id is None

    def member(self) -> Member:
        return get_object_or_404(members_restricted_by(self.user), code=self.kwargs["code"])


class SetLimit(OfClearedMember):
    """Set a trading member's margin limit, as its clearing member.

    Risk staff set the house's own, on any trading or clearing member. The lower of the two binds.
    """

    input_class = output_class = MarginLimitSerializer
    success_status = HTTPStatus.CREATED
    controlled = SET_HOUSE_LIMIT

    def perform(self, values: dict[str, Any]) -> MarginLimit | dict[str, Any]:
        if self.is_house:
            row = self.act(member=self.member(), **values)
            if row.pk is None:  # It had no limit to take off, so nothing was stored.
                row.entered_at, row.entered_by = self.now, self.user.code
            return vars(row) | {"member": row.member, "amount_usd": row.limit_usd}
        return set_limit(member=self.member(), **values, user=self.user, now=self.now)
