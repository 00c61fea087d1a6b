from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from core.api.endpoints import Endpoint, List, Write
from core.permissions import Permission
from members import statuses
from members.api.members import MemberSerializer
from members.controlled import READMIT, REINSTATE
from members.directory import members_seen_by
from members.models import Member, StatusChange


class StatusReasonSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=500)


class StatusChangeSerializer(serializers.Serializer):
    old = serializers.CharField()
    new = serializers.CharField()
    reason = serializers.CharField()
    entered_at = serializers.DateTimeField()
    entered_by = serializers.CharField()


class _OfMember(Endpoint):
    def member(self) -> Member:
        return get_object_or_404(members_seen_by(self.user), code=self.kwargs["code"])


class StatusChanges(_OfMember, List):
    """Each change of a member's status, the newest first."""

    permission = None
    queryset = StatusChange.objects.none()
    serializer_class = StatusChangeSerializer
    ordering = ("-id",)

    def get_queryset(self) -> QuerySet[StatusChange]:
        return self.member().status_changes.all()


class _ChangeOfStatus(_OfMember, Write):
    input_class = StatusReasonSerializer
    output_class = MemberSerializer

    def change(self, member: Member, reason: str) -> None:
        self.act(member=member, reason=reason)

    def perform(self, values: dict[str, Any]) -> Member:
        self.change(member := self.member(), values["reason"])
        return member


class SuspendMember(_ChangeOfStatus):
    """Cancel the orders of a member, and of all whom it clears, and bar them from new lots."""

    write_permission = Permission.MANAGE_RISK

    def change(self, member: Member, reason: str) -> None:
        statuses.suspend(member=member, reason=reason, stamp=self.stamp())


class ReinstateMember(_ChangeOfStatus):
    """End a member's suspension."""

    write_permission, controlled = Permission.MANAGE_RISK, REINSTATE


class ResignMember(_ChangeOfStatus):
    """Record the resignation of a member that holds nothing and owes nothing."""

    write_permission = Permission.MANAGE_MEMBERS

    def change(self, member: Member, reason: str) -> None:
        statuses.resign(member=member, reason=reason, stamp=self.stamp())


class ReadmitMember(_ChangeOfStatus):
    """Bring back a member that has resigned."""

    write_permission, controlled = Permission.MANAGE_MEMBERS, READMIT
