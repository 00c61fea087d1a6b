"""One's own password and new tokens. Both ask for the password, so a token cannot renew itself."""

from http import HTTPStatus
from typing import Any

from rest_framework import serializers

from core.api.endpoints import Write
from core.refusals import Refusal
from members import totp
from members.api.access import TokenSerializer
from members.api.me import MeSerializer
from members.credentials import check_code, confirm_password
from members.models import User
from members.passwords import change_password
from members.tokens import MOST_DAYS, USUAL_DAYS, issue_token
from members.web.sessions import source_of


class ConfirmedSerializer(serializers.Serializer):
    """Checks the credentials before the write's transaction, so that a failure counts."""

    password = serializers.CharField(trim_whitespace=False)
    code = serializers.CharField(
        required=False, max_length=40, help_text="The authenticator's, if the user has one."
    )

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        user, now = self.context["view"].user, self.context["view"].now
        source = source_of(self.context["view"].request)
        confirm_password(user=user, password=values["password"], now=now, source=source)
        is_enrolled = totp.is_enrolled(user)
        if is_enrolled and "code" in values:
            check_code(user=user, code=values["code"], now=now, source=source)
        elif is_enrolled or user.must_use_totp:
            message = "Give a code from the authenticator that is set up on the Security page."
            raise Refusal("totp_needed", message, field="code")
        return values | {"is_verified": is_enrolled}


class NewPasswordSerializer(ConfirmedSerializer):
    """The present password, and the one to have."""

    new_password = serializers.CharField(trim_whitespace=False)


class NewTokenSerializer(ConfirmedSerializer):
    """The password, and what the token is for."""

    name = serializers.CharField(max_length=100)
    days = serializers.IntegerField(default=USUAL_DAYS, min_value=1, max_value=MOST_DAYS)


class IssuedTokenSerializer(TokenSerializer):
    secret = serializers.CharField(allow_null=True, help_text="Shown once: a repeat has null.")


class ChangePassword(Write):
    """Change one's own password. Logins end, and tokens go on working."""

    write_permission = None
    input_class = NewPasswordSerializer
    output_class = MeSerializer

    def perform(self, values: dict[str, Any]) -> User:
        change_password(user=self.user, password=values["new_password"], stamp=self.stamp())
        return self.user


class NewToken(Write):
    """Make a token for oneself."""

    write_permission = None
    input_class = NewTokenSerializer
    output_class = IssuedTokenSerializer
    success_status = HTTPStatus.CREATED
    secrets = ("secret",)
    limited_by = {"days": ("day", "expires", "expires_in", "expires_on")}

    def perform(self, values: dict[str, Any]) -> dict[str, Any]:
        given = {name: values[name] for name in ("name", "days", "is_verified")}
        token, secret = issue_token(user=self.user, stamp=self.stamp(), **given)
        return TokenSerializer(token).data | {"secret": secret}
