"""Lodging the forms about users. Each answers with its request."""

from http import HTTPStatus
from typing import Any

from rest_framework import serializers

from approvals.api.serializers import RequestDetailSerializer
from approvals.models import Request
from approvals.reading import requests_for
from approvals.services import MOST_REASON_CHARACTERS
from approvals.users.kind import UserKind
from approvals.users.lodging import LODGING, lodge_form
from approvals.users.resets import PasswordReset
from approvals.users.roles import ClearingRoles, TradingRoles
from approvals.users.traders import NewTrader
from core.api.endpoints import Write
from core.api.fields import Code
from members.api.users import Phone


def _optional(max_length: int, help_text: str | None = None) -> serializers.CharField:
    return serializers.CharField(
        max_length=max_length, allow_blank=True, default="", help_text=help_text
    )


class SignedSerializer(serializers.Serializer):
    member = Code(required=False, help_text="Needed from staff, who lodge it from paper.")
    dated = serializers.DateField(required=False, help_text="Today, unless given.")
    signatory = _optional(200, "Needed from staff. Otherwise the user, unless given.")
    designation = _optional(200)


class PhonesSerializer(SignedSerializer):
    office_phone = Phone(default="")
    mobile_phone = Phone(default="")
    fax = Phone(default="")


class NewTraderFormSerializer(PhonesSerializer):
    name = serializers.CharField(max_length=200)
    is_fix_user = serializers.BooleanField(default=False)
    is_drop_copy = serializers.BooleanField(default=False, help_text="For a FIX user.")
    sees_positions = serializers.BooleanField(default=False, help_text="For a screen user.")
    address = serializers.CharField(max_length=300)
    email = serializers.EmailField(max_length=254, allow_blank=True, default="")


class RolesFormSerializer(PhonesSerializer):
    user = Code(allow_blank=True, default="", help_text="Leave it out to ask for a new ID.")
    name = serializers.CharField(max_length=200, help_text="Of the user.")
    roles = serializers.ListField(child=Code(), min_length=1, max_length=3)

    def validate_roles(self, roles: list[str]) -> list[str]:
        return list(dict.fromkeys(roles))


class ResetFormSerializer(SignedSerializer):
    user = Code()
    reason = serializers.CharField(max_length=MOST_REASON_CHARACTERS)
    removes_totp = serializers.BooleanField(default=False, help_text="For a lost authenticator.")


class LodgeForm(Write):
    write_permission = LODGING
    output_class = RequestDetailSerializer
    success_status = HTTPStatus.CREATED
    kind: UserKind

    def perform(self, values: dict[str, Any]) -> Request:
        lodged = lodge_form(kind=self.kind, values=values, user=self.user, now=self.now)
        return requests_for(self.user).get(pk=lodged.pk)


class AskForTrader(LodgeForm):
    """Form 16.1: a new trader's ID. The member undertakes to answer for what the user does."""

    kind = NewTrader()
    input_class = NewTraderFormSerializer


class AskForTradingRoles(LodgeForm):
    """Form 16.2: TSU, TRU or MA. The member undertakes to answer for what the user does."""

    kind = TradingRoles()
    input_class = RolesFormSerializer


class AskForClearingRoles(LodgeForm):
    """Form 16.3: CRU or MA. The member undertakes to answer for what the user does."""

    kind = ClearingRoles()
    input_class = RolesFormSerializer


class AskForReset(LodgeForm):
    """Form 16.7: a new password for an admin, or for a senior user whose authenticator is lost."""

    kind = PasswordReset()
    input_class = ResetFormSerializer
