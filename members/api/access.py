"""Logins and tokens: one's own, and those of the users in one's sight."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request

from core.api.endpoints import List, Write
from members import oversight
from members.directory import HolderFilters
from members.models import ApiToken, Login


class LoginSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    user = serializers.CharField()
    address = serializers.CharField(allow_null=True)
    browser = serializers.CharField()
    is_verified = serializers.BooleanField(help_text="Whether an authenticator's code was given.")
    started_at = serializers.DateTimeField()
    active_at = serializers.DateTimeField()
    expires_at = serializers.DateTimeField(help_text="When it times out, unless it is used.")
    ended_at = serializers.DateTimeField(allow_null=True)


class TokenSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    user = serializers.CharField()
    name = serializers.CharField()
    prefix = serializers.CharField()
    is_verified = serializers.BooleanField(help_text="Whether it meets compulsory TOTP.")
    created_at = serializers.DateTimeField()
    expires_at = serializers.DateTimeField()
    revoked_at = serializers.DateTimeField(allow_null=True)


class Logins(List):
    """Every login, live or past, newest first."""

    permission = None
    queryset = Login.objects.none()
    serializer_class = LoginSerializer
    filterset_class = HolderFilters
    ordering = ("-id",)

    def get_queryset(self) -> Any:
        return Login.objects.visible_to(self.user).select_related("user")


class LiveLogins(Logins):
    """The logins that have neither ended nor timed out."""

    def get_queryset(self) -> QuerySet[Login]:
        return super().get_queryset().live(self.now)


class Ending(Write):
    write_permission = None
    model: type[Login | ApiToken]

    @cached_property
    def held(self) -> Any:
        return get_object_or_404(self.model.objects.visible_to(self.user), pk=self.kwargs["id"])

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        oversight.require_own_or_oversight(self.user, self.held.user)


class EndLogin(Ending):
    """End one login. Its user can log in again."""

    model = Login
    output_class = LoginSerializer

    def perform(self, values: dict[str, Any]) -> Login:
        oversight.end_login(login=self.held, actor=self.user, now=self.now)
        return self.held


class Tokens(List):
    """Every token, with those that have expired or been revoked, newest first."""

    permission = None
    queryset = ApiToken.objects.none()
    serializer_class = TokenSerializer
    filterset_class = HolderFilters
    ordering = ("-id",)

    def get_queryset(self) -> QuerySet[ApiToken]:
        return ApiToken.objects.visible_to(self.user).select_related("user")


class RevokeToken(Ending):
    """Stop a token for good."""

    model = ApiToken
    output_class = TokenSerializer

    def perform(self, values: dict[str, Any]) -> ApiToken:
        oversight.revoke_token(token=self.held, actor=self.user, now=self.now)
        return self.held
