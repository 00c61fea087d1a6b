from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers

from accounts import services
from accounts.filters import AccountFilters
from accounts.models import Account, Category
from core.api.endpoints import Detail, Endpoint, List, Write
from core.api.fields import Code
from core.api.history import History
from core.permissions import Permission
from members.models import User


class PkaSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    member = serializers.CharField()
    code = serializers.CharField()
    name = serializers.CharField()
    category = serializers.ChoiceField(Category.choices)
    status = serializers.CharField(help_text="`open` or `closed`.")
    closed_at = serializers.DateTimeField(allow_null=True)


class PkaNameSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=services.LONGEST_NAME)


class NewPkaSerializer(PkaNameSerializer):
    code = Code(max_length=services.LONGEST_CODE)
    category = serializers.ChoiceField(Category.choices)


class GrantSerializer(serializers.Serializer):
    user = Code(max_length=40, source="code")
    name = serializers.CharField(read_only=True)


class AccountEndpoint(Endpoint):
    permission: Any = Permission.VIEW_ACCOUNTS
    write_permission: Any = Permission.MANAGE_ACCOUNTS
    queryset: QuerySet = Account.objects.none()
    serializer_class: type[serializers.Serializer] = PkaSerializer
    output_class: type[serializers.Serializer] = PkaSerializer

    def get_queryset(self) -> QuerySet:
        return Account.objects.visible_to(self.user).select_related("member")

    def account(self) -> Account:
        return get_object_or_404(Account.objects.visible_to(self.user), pk=self.kwargs["pk"])


class Accounts(AccountEndpoint, List, Write):
    """Position keeping accounts. A POST adds one to your own member."""

    filterset_class = AccountFilters
    ordering = ("member__code", "code")
    input_class = NewPkaSerializer
    success_status = HTTPStatus.CREATED

    def perform(self, values: dict[str, Any]) -> Account:
        return services.create_account(**values, user=self.user, now=self.now)


class OneAccount(AccountEndpoint, Detail):
    """One position keeping account."""


class Rename(AccountEndpoint, Write):
    """Give the account another name. Its code never changes."""

    input_class = PkaNameSerializer

    def perform(self, values: dict[str, Any]) -> Account:
        account = self.account()
        services.rename_account(account=account, **values, user=self.user, now=self.now)
        return account


class Close(AccountEndpoint, Write):
    """Close a flat account. Any other is refused with `account_in_use`."""

    def perform(self, values: dict[str, Any]) -> Account:
        account = self.account()
        services.close_account(account=account, user=self.user, now=self.now)
        return account


class Reopen(AccountEndpoint, Write):
    """Let a closed account take trades again."""

    def perform(self, values: dict[str, Any]) -> Account:
        account = self.account()
        services.reopen_account(account=account, user=self.user, now=self.now)
        return account


class Grants(AccountEndpoint, List, Write):
    """The traders who may use the account. A POST adds one."""

    permission = (Permission.MANAGE_ACCOUNTS, Permission.VIEW_HOUSE)
    serializer_class = input_class = output_class = GrantSerializer
    ordering = ("code",)

    def get_queryset(self) -> QuerySet[User]:
        return services.traders_with_access(self.account())

    def perform(self, values: dict[str, Any]) -> User:
        return services.grant_access(
            account=self.account(), trader_code=values["code"], user=self.user, now=self.now
        )


class AccountHistory(History, AccountEndpoint):
    """Who changed the account or its grants, newest first."""

    permission = Grants.permission

    def get_queryset(self) -> QuerySet:
        return services.history_for(self.user, self.account())


class Revoke(AccountEndpoint, Write):
    """Take a trader's access away. It ends with the trader's next request."""

    input_class = output_class = GrantSerializer

    def perform(self, values: dict[str, Any]) -> User:
        return services.revoke_access(
            account=self.account(), trader_code=values["code"], user=self.user, now=self.now
        )
