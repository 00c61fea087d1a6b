from typing import Any
from urllib.parse import urlencode

from django import forms
from django.db.models import F, Q, QuerySet
from django.urls import reverse, reverse_lazy

from accounts.models import Category
from banking.payouts import controlled
from banking.payouts.filters import BankAccountFilters
from banking.payouts.models import LONGEST_NAME, BankAccount
from banking.payouts.web.columns import Action, category_label
from core.audit_log import Stamp
from core.clock import dubai_date
from core.permissions import Permission
from core.web.forms import CodeField, FormPage
from core.web.lists import ListPage
from core.web.tables import Table, Text


def _change_link(row: Any) -> tuple[str, str] | None:
    filled = {name: getattr(row, name) or "" for name in AccountForm.base_fields}
    return (
        ("Change", f"{reverse('set-bank-account')}?{urlencode(filled)}")
        if row.is_in_force
        else None
    )


class AccountTable(Table):
    clearing_member = Text(
        "Holder", lambda row: str(row.clearing_member or "Clearing house"), sort="holder_code"
    )
    category = Text("Category", lambda row: category_label(row.category), sort="category")
    iban = Text("IBAN")
    bic = Text("BIC", css_class="optional")
    name = Text("Name", css_class="clipped")
    standing = Text("Standing", lambda row: "In force" if row.is_in_force else "Replaced")
    since = Text("Since", lambda row: dubai_date(row.entered_at), sort="id", css_class="roomy")
    change = Action("", _change_link)


class AccountsPage(ListPage):
    permission = Permission.VIEW_COLLATERAL
    title = "Bank accounts"
    lead = "Members pay in to the clearing house's account, and are paid to their own."
    template_name = "payouts/accounts.html"
    table_class = AccountTable
    filterset_class = BankAccountFilters
    ordering = ("-is_in_force", "-is_house", "holder_code", "category", "-id")
    empty_text = "No bank account has been given yet."

    def get_queryset(self) -> QuerySet[BankAccount]:
        visible = BankAccount.objects.visible_to(self.user).select_related("clearing_member")
        return visible.with_standing().annotate(
            is_house=Q(clearing_member=None), holder_code=F("clearing_member__code")
        )

    def hidden_columns(self) -> tuple[str, ...]:
        return () if SetAccountPage.is_open_to(self.user) else ("change",)


class AccountForm(forms.Form):
    clearing_member = CodeField(
        max_length=20, required=False, help_text="Leave it empty for the clearing house's own."
    )
    category = forms.ChoiceField(choices=[("", "None"), *Category.choices], required=False)
    iban = forms.CharField(label="IBAN", max_length=60)
    bic = forms.CharField(label="BIC", max_length=20, required=False)
    name = forms.CharField(max_length=LONGEST_NAME, help_text="The holder, as its bank knows it.")


class SetAccountPage(FormPage):
    permission = Permission.APPROVE_COLLATERAL
    title = "Set a bank account"
    lead = "A second person always approves it, and the member is told."
    form_class = AccountForm
    submit_label = "Ask for approval"
    success_url = reverse_lazy("bank-accounts")
    controlled = controlled.SET_BANK_ACCOUNT

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        # Only what changes nothing gets past the second person.
        self.act(**values)
        return "That is the account in force already."
