# These routes have an `act` of their own, and no controlled service.
# mypy: disable-error-code="override"
"""Users, and what their admins and staff do to them."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from core.api.endpoints import Detail, Endpoint, List, Write
from core.api.fields import Code
from core.api.history import History
from core.api.inputs import NO_FIELD
from core.audit_log import history_of
from core.permissions import Needed, Permission
from members import oversight
from members.authority import OVERSEEING
from members.contact import MOST_PHONE_CHARACTERS, phone_number
from members.directory import State, UserFilters, users_seen_by
from members.models import User
from members.passwords import issue_link
from members.roles import Role
from members.web.links import address_of_link


class Phone(serializers.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(
            required=False, allow_blank=True, max_length=MOST_PHONE_CHARACTERS, **kwargs
        )
        self.validators.append(phone_number)


class UserContactSerializer(serializers.Serializer):
    name = serializers.CharField(required=False, max_length=200)
    email = serializers.EmailField(required=False, allow_blank=True, max_length=254)
    address = serializers.CharField(required=False, allow_blank=True, max_length=300)
    office_phone = Phone()
    mobile_phone = Phone()
    fax = Phone()


class UserSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    member = serializers.CharField(allow_null=True, help_text="Null for staff.")
    unit = serializers.CharField(allow_null=True)
    roles = serializers.ListField(child=serializers.CharField())
    state = serializers.CharField(help_text=f"One of: {', '.join(State.values)}.")
    is_fix_user = serializers.BooleanField()
    is_drop_copy = serializers.BooleanField()
    has_totp = serializers.BooleanField()
    is_logged_in = serializers.BooleanField()
    last_login = serializers.DateTimeField(allow_null=True)
    email = serializers.CharField()
    address = serializers.CharField()
    office_phone = serializers.CharField()
    mobile_phone = serializers.CharField()
    fax = serializers.CharField()


class SuspensionSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=500)


class RoleRemovalSerializer(serializers.Serializer):
    roles = serializers.ListField(child=Code(), min_length=1, max_length=len(Role))

    def validate_roles(self, roles: list[str]) -> list[str]:
        if unknown := set(roles) - set(Role.values):
            raise serializers.ValidationError(f"{min(unknown)} is not a role.")
        return roles


class NewPasswordLinkSerializer(serializers.Serializer):
    removes_totp = serializers.BooleanField(default=False, help_text="For a lost authenticator.")


class PasswordLinkSerializer(serializers.Serializer):
    url = serializers.CharField(allow_null=True, help_text="Shown once: a repeat has null.")
    expires_at = serializers.DateTimeField()
    removes_totp = serializers.BooleanField()


class Users(Endpoint):
    permission: Needed = Permission.VIEW_USERS
    queryset = User.objects.none()
    serializer_class = UserSerializer
    lookup_field = "code"

    def get_queryset(self) -> QuerySet:
        return users_seen_by(self.user, self.now)


class UserList(Users, List):
    """The users of one's own member or, for staff, everybody."""

    filterset_class = UserFilters
    ordering = ("code",)


class Oversight(Users, Write):
    write_permission = OVERSEEING
    output_class: type[serializers.Serializer] = UserSerializer

    def act(self, values: dict[str, Any], **parties: Any) -> Any:
        """Call the service. Unless that has an answer, the answer is the user."""
        raise NotImplementedError

    def perform(self, values: dict[str, Any]) -> Any:
        user = get_object_or_404(self.get_queryset(), code=self.kwargs["code"])
        answer = self.act(values, user=user, actor=self.user, now=self.now)
        return answer or self.get_queryset().get(pk=user.pk)


class OneUser(Oversight, Detail):
    """One user. A POST changes the contact details that it names."""

    input_class = UserContactSerializer

    def act(self, values: dict[str, Any], **parties: Any) -> None:
        oversight.change_contact(values=values, **parties)


class Suspend(Oversight):
    """End the user's logins, and stop its password and tokens until it is reinstated."""

    input_class = SuspensionSerializer

    def act(self, values: dict[str, Any], **parties: Any) -> None:
        oversight.suspend(**values, **parties)


class Reinstate(Oversight):
    """End a suspension. Only staff can end one that staff made."""

    def act(self, values: dict[str, Any], **parties: Any) -> None:
        oversight.reinstate(**parties)


class Unlock(Oversight):
    """Forget the user's failed attempts to log in."""

    def act(self, values: dict[str, Any], **parties: Any) -> None:
        oversight.unlock(**parties)


class EndLogins(Oversight):
    """End every live login of the user."""

    narrowed_by = NO_FIELD

    def act(self, values: dict[str, Any], **parties: Any) -> None:
        oversight.end_all_logins(**parties)


class RemoveRoles(Oversight):
    """Take roles away. Adding one takes form 16.2 or 16.3."""

    input_class = RoleRemovalSerializer

    def act(self, values: dict[str, Any], **parties: Any) -> None:
        oversight.remove_roles(**values, **parties)


class IssueLink(Oversight):
    """End the user's password, logins and tokens, and get a link that sets a new password once."""

    input_class = NewPasswordLinkSerializer
    output_class = PasswordLinkSerializer
    secrets = ("url",)

    def act(self, values: dict[str, Any], **parties: Any) -> dict[str, Any]:
        link, secret = issue_link(**values, **parties)
        url = address_of_link(self.request, secret)
        return {"url": url, "expires_at": link.expires_at, "removes_totp": link.removes_totp}


class UserHistory(History):
    """What was done to the user and its credentials, newest first."""

    permission = Permission.VIEW_USERS

    def get_queryset(self) -> QuerySet:
        visible = User.objects.visible_to(self.user)
        return history_of(get_object_or_404(visible, code=self.kwargs["code"]))
