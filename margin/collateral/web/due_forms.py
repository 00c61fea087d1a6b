"""What staff do with calls and payments."""

from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.urls import reverse_lazy

from core import clock
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import DayField, ExactField, FormPage
from margin.collateral import controlled
from margin.collateral.models import Payment
from margin.collateral.web.dues import OfDue
from margin.collateral.web.movements import PoolForm, PoolFormPage


class CallForm(PoolForm):
    amount_usd = ExactField(
        label="Amount, USD",
        required=False,
        help_text="Leave it empty to call all of the shortfall that is not yet asked for.",
    )
    due_at = forms.DateTimeField(
        label="Due, Dubai time",
        required=False,
        widget=forms.DateTimeInput(attrs={"type": "datetime-local"}),
        help_text="Leave it empty to give one hour.",
    )
    beyond_shortfall = forms.BooleanField(
        label="Call more than the shortfall",
        required=False,
        help_text="It needs a reason.",
    )
    reason = forms.CharField(max_length=500, required=False, help_text="The member can read it.")


class CallPage(PoolFormPage):
    permission = Permission.MANAGE_RISK
    title = "Issue a margin call"
    lead = "The clearing member's risk users are told at once."
    form_class = CallForm
    submit_label = "Issue the call"
    success_url: Any = reverse_lazy("dues")
    controlled = controlled.ISSUE_CALL

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        call = self.act(**values)
        self.success_url = call.get_absolute_url()
        return f"{call} is issued, for {call.amount_usd:,f} USD."


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=500, help_text="The member can read it.")


class _DueFormPage(OfDue, FormPage):
    template_name = "collateral/due_form.html"

    def get_success_url(self) -> str:
        return self.due.get_absolute_url()


class CancelCallPage(_DueFormPage):
    permission = Permission.MANAGE_RISK
    form_class = ReasonForm
    submit_label = "Cancel the call"
    controlled = controlled.CANCEL_CALL

    def get_title(self) -> str:
        return f"Cancel {str(self.due).lower()}"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(call=self.due, **values)
        return f"{self.due} is cancelled."


class PaymentForm(forms.Form):
    amount_usd = ExactField(label="Amount, USD", help_text="All that is left, or a part of it.")
    bank_reference = forms.CharField(max_length=100)
    value_date = DayField(help_text="The day that the money moved.")
    wire_usd = ExactField(
        label="Whole wire, USD",
        required=False,
        help_text="Only if this is a part of a wire. No more than that is then credited for it.",
    )


class PayPage(_DueFormPage):
    permission = Permission.APPROVE_COLLATERAL
    form_class = PaymentForm
    submit_label = "Record the payment"
    controlled = controlled.RECORD_PAYMENT

    def get_title(self) -> str:
        return f"Record a payment on {str(self.due).lower()}"

    def get_initial(self) -> dict[str, Any]:
        today = clock.dubai_date(clock.now())
        return {"amount_usd": self.due.outstanding_usd, "value_date": today} | super().get_initial()

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        payment = self.act(due=self.due, **values)
        return f"{payment.amount_usd:,f} USD is recorded."


class ApplyForm(forms.Form):
    amount_usd = ExactField(label="Amount, USD", help_text="Taken from this category's USD cash.")
    reason = forms.CharField(max_length=500, help_text="The member can read it.")


class ApplyPage(_DueFormPage):
    permission = Permission.APPROVE_COLLATERAL
    form_class = ApplyForm
    submit_label = "Apply the collateral"
    controlled = controlled.APPLY_COLLATERAL

    def get_title(self) -> str:
        return f"Apply collateral to {str(self.due).lower()}"

    def get_initial(self) -> dict[str, Any]:
        return {"amount_usd": self.due.outstanding_usd} | super().get_initial()

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        payment = self.act(due=self.due, **values)
        return f"{payment.amount_usd:,f} USD of collateral is applied."


class ReversePage(_DueFormPage):
    permission = Permission.APPROVE_COLLATERAL
    form_class = ReasonForm
    submit_label = "Reverse the payment"
    controlled = controlled.REVERSE_PAYMENT

    @cached_property
    def payment(self) -> Payment:
        return get_object_or_404(self.due.payments, pk=self.kwargs["payment"])

    def get_title(self) -> str:
        return f"Reverse {self.payment.amount_usd:,f} USD, {self.payment.bank_reference}"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(payment=self.payment, **values)
        return f"{self.payment.amount_usd:,f} USD is reversed."
