"""Position keeping accounts: the list, each one's page, and the forms that change them."""

from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse

from accounts import services
from accounts.closing import obstacles_to_closing
from accounts.filters import AccountFilters
from accounts.models import Account, Category
from accounts.sight import AccountSight
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.errors import NotFound
from core.web.forms import CodeField, FormPage
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Table, Text


def _url(account: Account) -> str:
    return reverse("account", args=[account.pk])


class AccountTable(Table):
    member = Text("TM", "member.code", sort="member__code")
    code = Text("Account", sort="code", link=_url)
    name = Text("Name", sort="name", css_class="prose")
    category = Text("Category", lambda account: account.get_category_display(), sort="category")
    status = Text("Status", lambda account: account.status.capitalize(), sort="closed_at")


class AccountsPage(ListPage):
    permission = Permission.VIEW_ACCOUNTS
    title = "Accounts"
    lead = "Position keeping accounts (PKAs). Every trade and position belongs to one."
    template_name = "accounts/accounts.html"
    table_class = AccountTable
    filterset_class = AccountFilters
    ordering = ("member__code", "code")
    empty_text = "You have no accounts yet. A member admin or risk user adds and grants them."

    def get_queryset(self) -> QuerySet[Account]:
        return Account.objects.visible_to(self.user).select_related("member")


class OneAccountPage(Page):
    @cached_property
    def account(self) -> Account:
        accounts = Account.objects.visible_to(self.user).select_related("member__cleared_by")
        if account := accounts.filter(pk=self.kwargs["pk"]).first():
            return account
        # A former clearer's statements still link here.
        of_other_days = AccountSight(self.user, Permission.VIEW_ACCOUNTS).accounts
        member = get_object_or_404(of_other_days, pk=self.kwargs["pk"]).member
        raise NotFound(f"You do not clear {member} today. Your own days are in your statements.")

    def get_title(self) -> str:
        return self.title.format(account=self.account)


class AccountPage(OneAccountPage):
    permission = Permission.VIEW_ACCOUNTS
    title = "Account {account}"
    template_name = "accounts/account.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        account = self.account
        return super().get_context_data(
            account=account,
            may_manage=services.manages(self.user, account),
            sees_access=services.sees_access_to(self.user, account),
            entries=services.history_for(self.user, account),
            granted=services.traders_with_access(account),
            not_granted=services.traders_without_access(account),
        )


class NameForm(forms.Form):
    name = forms.CharField(max_length=services.LONGEST_NAME)


class NewAccountForm(NameForm):
    code = CodeField(
        max_length=services.LONGEST_CODE, help_text="Unique within your member. It cannot change."
    )
    category = forms.ChoiceField(
        choices=[("", "Choose one"), *Category.choices],
        help_text="Lots move only within a category, and to change it takes a request.",
    )
    field_order = ["code"]


class NewAccountPage(FormPage):
    permission = Permission.MANAGE_ACCOUNTS
    title = "Add an account"
    form_class = NewAccountForm
    submit_label = "Add account"
    created: Account | None = None

    def get_success_url(self) -> str:
        return _url(self.created) if self.created else reverse("accounts")

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.created = services.create_account(**values, user=self.user, now=stamp.at)
        return f"{self.created} is added."


class ChangeAccountPage(OneAccountPage, FormPage):
    permission = Permission.MANAGE_ACCOUNTS
    template_name = "accounts/change.html"
    form_class: type[forms.Form] = forms.Form

    def get_success_url(self) -> str:
        return _url(self.account)


class RenamePage(ChangeAccountPage):
    title = "Rename {account}"
    form_class = NameForm
    submit_label = "Rename"

    def get_initial(self) -> dict[str, Any]:
        return {"name": self.account.name}

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        services.rename_account(account=self.account, **values, user=self.user, now=stamp.at)
        return f"{self.account} is now named {self.account.name}."


class ClosePage(ChangeAccountPage):
    title = "Close {account}"
    lead = "A closed account takes no new trades. It keeps its history, and can be reopened."
    submit_label = "Close account"

    def warnings(self) -> list[str]:
        """After a POST, the refusal says the same."""
        return obstacles_to_closing(self.account) if self.request.method == "GET" else []

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        services.close_account(account=self.account, user=self.user, now=stamp.at)
        return f"{self.account} is closed."


class ReopenPage(ChangeAccountPage):
    title = "Reopen {account}"
    lead = "It takes trades again, and those who had access to it still do."
    submit_label = "Reopen account"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        services.reopen_account(account=self.account, user=self.user, now=stamp.at)
        return f"{self.account} is open."


class TraderForm(forms.Form):
    user = CodeField(label="User ID", max_length=40)


class GrantPage(ChangeAccountPage):
    title = "Grant access to {account}"
    form_class = TraderForm
    submit_label = "Grant access"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        trader = services.grant_access(
            account=self.account, trader_code=values["user"], user=self.user, now=stamp.at
        )
        return f"{trader} can now use {self.account}."


class RevokePage(ChangeAccountPage):
    title = "Revoke access to {account}"
    form_class = TraderForm
    submit_label = "Revoke access"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        trader = services.revoke_access(
            account=self.account, trader_code=values["user"], user=self.user, now=stamp.at
        )
        return f"{trader} can no longer use {self.account}."
