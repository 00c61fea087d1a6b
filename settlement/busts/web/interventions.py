"""Asking a second member of staff to cancel or insert a trade or an order."""

from typing import Any

from django import forms
from django.urls import reverse_lazy

from approvals.services import path_of
from clearing.moves.lines import Side
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import CodeField, ExactField, FormPage
from settlement.busts import request_kinds
from settlement.busts.web.fields import CodesField


class CancelTradesForm(forms.Form):
    trade_ids = CodesField(label="Trade IDs", help_text="For a spread, give both legs.")


class CancelOrderForm(forms.Form):
    order = forms.IntegerField(label="Order number", min_value=1, max_value=2**62)


class _TermsForm(forms.Form):
    instrument = CodeField(max_length=64)
    quantity = forms.IntegerField(label="Lots")
    price = ExactField()


class InsertTradeForm(_TermsForm):
    buyer = CodeField(max_length=64, help_text="Member and account, like 1001/H1.")
    seller = CodeField(max_length=64)


class InsertOrderForm(_TermsForm):
    side = forms.ChoiceField(choices=[("", "Choose"), *((s.value, s.title()) for s in Side)])
    account = CodeField(max_length=64, help_text="Member and account, like 1001/H1.")


class _InterventionPage(FormPage):
    permission = Permission.MANAGE_MARKET
    submit_label = "Ask for approval"
    success_url: Any = reverse_lazy("busts")
    kind: request_kinds.Intervention

    def get_title(self) -> str:
        return self.kind.title

    @property
    def lead(self) -> str:  # type: ignore[override]
        return f"{self.kind.purpose} By-law D.5.5 allows it, and a second person has to approve."

    def get_form(self, form_class: Any = None) -> forms.BaseForm:
        form = super().get_form(form_class)
        form.fields["reason"] = forms.CharField(
            max_length=500, help_text="Each member concerned reads it, so name none of them."
        )
        return form

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        request = self.kind.ask(**values, user=self.user, now=stamp.at)
        self.success_url = path_of(request)
        return f"{request} is lodged. Nothing changes until somebody else approves it."


class CancelTradesPage(_InterventionPage):
    kind, form_class = request_kinds.CancelTrades(), CancelTradesForm


class InsertTradePage(_InterventionPage):
    kind, form_class = request_kinds.InsertTrade(), InsertTradeForm


class CancelOrderPage(_InterventionPage):
    kind, form_class = request_kinds.CancelOrder(), CancelOrderForm


class InsertOrderPage(_InterventionPage):
    kind, form_class = request_kinds.InsertOrder(), InsertOrderForm


class DirectWithdrawalPage(_InterventionPage):
    kind, form_class = request_kinds.DirectWithdrawal(), CancelOrderForm
