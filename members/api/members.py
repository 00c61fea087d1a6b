from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.endpoints import Detail, List, Write
from core.api.fields import Code
from core.permissions import Needed, Permission
from members.directory import MemberFilters, members_seen_by
from members.models import Member
from members.services import add_member, change_member


class MemberSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    type = serializers.CharField(help_text="`clearing` or `trading`.")
    cleared_by = serializers.CharField(allow_null=True)
    is_bank = serializers.BooleanField()
    status = serializers.CharField(help_text="`active`, `suspended`, `in_default` or `resigned`.")


class NewMemberSerializer(serializers.Serializer):
    code = Code(max_length=5)
    name = serializers.CharField(max_length=200)
    type = serializers.ChoiceField(Member.Type.choices)
    cleared_by = Code(max_length=5, allow_null=True, default=None)
    is_bank = serializers.BooleanField(default=False)


class MemberChangeSerializer(serializers.Serializer):
    name = serializers.CharField(required=False, max_length=200)
    is_bank = serializers.BooleanField(required=False)


class Members(Write):
    permission: Needed = None
    write_permission = Permission.MANAGE_MEMBERS
    queryset = Member.objects.none()
    serializer_class = output_class = MemberSerializer
    lookup_field = "code"

    def get_queryset(self) -> QuerySet[Member]:
        return members_seen_by(self.user)


class MemberList(Members, List):
    """The members in one's sight. A POST adds one."""

    filterset_class = MemberFilters
    ordering = ("code",)
    input_class = NewMemberSerializer
    success_status = HTTPStatus.CREATED

    def perform(self, values: dict[str, Any]) -> Member:
        return add_member(**values, stamp=self.stamp())


class OneMember(Members, Detail):
    """One member. A POST changes the fields that it names."""

    input_class = MemberChangeSerializer

    @extend_schema(operation_id="members_change")
    def post(self, request: Request, **kwargs: Any) -> Response:
        return super().post(request, **kwargs)

    def perform(self, values: dict[str, Any]) -> Member:
        member = self.get_object()
        change_member(member=member, stamp=self.stamp(), **values)
        return member
