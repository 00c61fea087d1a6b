"""Asking for a deposit or a withdrawal."""

from typing import Any

from django import forms
from django.urls import reverse_lazy

from accounts.models import Asset, Category
from approvals.services import path_of
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import DayField, ExactField, FormPage
from margin.collateral.request_kinds import CollateralKind, Deposit, Withdrawal
from margin.collateral.standing import clearing_members_of


class PoolForm(forms.Form):
    clearing_member = forms.ChoiceField(label="Clearing member")
    category = forms.ChoiceField(choices=[("", "Choose"), *Category.choices])


class PoolFormPage(FormPage):
    def get_form(self, form_class: Any = None) -> forms.BaseForm:
        form = super().get_form(form_class)
        members = [(m.code, f"{m.code} {m.name}") for m in clearing_members_of(self.user)]
        blank = [] if self.user.member_id else [("", "Choose")]
        form.fields["clearing_member"].choices = [*blank, *members]
        return form


class MovementForm(PoolForm):
    asset = forms.ChoiceField(choices=Asset.choices)
    amount = ExactField(help_text="In the asset's own unit.")
    reference = forms.CharField(
        max_length=100, required=False, help_text="The bank's or the vault's. A deposit needs one."
    )


class DepositForm(MovementForm):
    expires = DayField(
        required=False, help_text="The last day on which a guarantee or a fixed deposit counts."
    )
    wire_amount = ExactField(
        label="Amount of the whole wire",
        required=False,
        help_text="Only if this is a part of a wire, whose rest is for another category or a due.",
    )


class WithdrawalForm(MovementForm):
    expires = DayField(
        required=False,
        help_text="Says which guarantee or fixed deposit leaves, if its reference does not.",
    )


class _AskPage(PoolFormPage):
    permission = Permission.MOVE_COLLATERAL
    submit_label = "Ask for approval"
    success_url: Any = reverse_lazy("collateral")
    kind: CollateralKind

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        request = self.kind.ask(**values, user=self.user, now=stamp.at)
        self.success_url = path_of(request)
        return f"{request} is lodged. Nothing moves until it is approved."


class DepositPage(_AskPage):
    title = "Deposit collateral"
    lead = "It counts once staff have seen it arrive and approved it."
    form_class = DepositForm
    kind = Deposit()


class WithdrawalPage(_AskPage):
    title = "Withdraw collateral"
    lead = "What is left has to cover the requirement, both now and when staff approve."
    form_class = WithdrawalForm
    kind = Withdrawal()
