"""Asking for a manual adjustment, or for its reversal."""

from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.urls import reverse_lazy

from accounts.models import Category
from core.audit_log import Stamp
from core.web.forms import CodeField, ExactField, FormPage
from settlement.corrections.controlled import ADJUST_BY_HAND, REVERSE_BY_HAND
from settlement.corrections.manual import MOST_REASON_CHARACTERS
from settlement.corrections.models import Adjustment


def _reason() -> forms.CharField:
    return forms.CharField(max_length=MOST_REASON_CHARACTERS, help_text="The member sees it.")


class ManualForm(forms.Form):
    member = CodeField(
        label="Trading member", max_length=5, help_text="Its clearer moves the cash."
    )
    account = CodeField(required=False, max_length=40, help_text="Only if it concerns one account.")
    category = forms.ChoiceField(
        required=False, choices=[("", "The account's, or else house"), *Category.choices]
    )
    direction = forms.ChoiceField(
        choices=[("", "Choose"), ("receives", "The member receives"), ("pays", "The member pays")]
    )
    amount_usd = ExactField(label="Amount, USD", min_value=0)
    reason = _reason()


class ReversalForm(forms.Form):
    reason = _reason()


class _ByHandPage(FormPage):
    permission = ADJUST_BY_HAND.permission
    submit_label = "Ask for approval"
    success_url = reverse_lazy("adjustments")


class ManualPage(_ByHandPage):
    title = "Book a manual adjustment"
    lead = "A refund, a penalty or interest. A second person approves it. The next run posts it."
    form_class = ManualForm
    controlled = ADJUST_BY_HAND

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        if values.pop("direction") == "pays":
            values["amount_usd"] = -values["amount_usd"]
        return f"{self.act(**values).adjustment} is booked."


class ReversalPage(_ByHandPage):
    lead = "A second person approves it, and the next run posts the opposite amount."
    form_class = ReversalForm
    controlled = REVERSE_BY_HAND

    @cached_property
    def adjustment(self) -> Adjustment:
        return get_object_or_404(Adjustment, pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return f"Reverse adjustment {self.adjustment}"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        return f"{self.act(adjustment=self.adjustment, **values).adjustment} is booked."
