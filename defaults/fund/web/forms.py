"""What risk staff do with the fund."""

from typing import Any

from django import forms
from django.urls import reverse_lazy

from core.audit_log import Stamp
from core.permissions import Needed, Permission
from core.web.figures import figure
from core.web.forms import ExactField, FormPage
from defaults.fund import controlled
from defaults.fund.models import Sizing
from defaults.fund.reading import changes_for
from defaults.fund.services import size_fund, terms_in_force
from defaults.fund.sizing import Terms
from defaults.fund.web.pages import OfSizing


class _FundForm(FormPage):
    permission: Needed = Permission.MANAGE_RISK
    success_url: Any = reverse_lazy("fund")


class TermsForm(forms.Form):
    minimum_usd = ExactField(label="Smallest fund, USD")
    house_percent = ExactField(label="The house's share, %")
    most_days = forms.IntegerField(label="Settled days to average over", widget=forms.TextInput)


class SizePage(_FundForm):
    title = "Size the default fund"
    lead = "It works out each share from the stress results. Nobody is asked to pay yet."
    form_class = TermsForm
    submit_label = "Size the fund"

    def get_initial(self) -> dict[str, Any]:
        return terms_in_force()._asdict() | super().get_initial()

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        sizing = size_fund(terms=Terms(**values), stamp=stamp)
        self.success_url = sizing.get_absolute_url()
        return f"The fund is sized at {figure(sizing.size_usd)} USD."


class _SizingForm(_FundForm, OfSizing):
    def get_success_url(self) -> str:
        return self.sizing.get_absolute_url()


class CallPage(_SizingForm):
    template_name = "fund/call.html"
    lead = "Each member is called, or repaid, the difference between its share and what it holds."
    form_class = forms.Form
    submit_label = "Call the contributions"
    controlled = controlled.CALL_SIZING

    def get_title(self) -> str:
        return f"Call {str(self.sizing).lower()}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(changes=changes_for(self.sizing), **kwargs)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        dues = self.act(sizing=self.sizing)
        return f"{self.sizing} is in force, with {len(dues):,} new call(s) or repayment(s)."


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=500, help_text="Members can read it.")


class UndoPage(_SizingForm):
    lead = "What is unpaid is cancelled, what was paid goes back, and the sizing before it counts."
    form_class = ReasonForm
    submit_label = "Undo the sizing"
    controlled = controlled.UNDO_SIZING

    def get_title(self) -> str:
        return f"Undo {str(self.sizing).lower()}"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(sizing=self.sizing, **values)
        return f"{self.sizing} is undone."


class HouseShareForm(forms.Form):
    amount_usd = ExactField(label="Whole share, USD", help_text="What the fund should then hold.")
    reason = forms.CharField(max_length=500)


class HouseSharePage(_FundForm):
    title = "Set the house's share aside"
    lead = "The difference comes from the house's capital, or goes back to it."
    form_class = HouseShareForm
    controlled = controlled.SET_HOUSE_SHARE

    def get_initial(self) -> dict[str, Any]:
        sizing = Sizing.objects.in_force()
        return ({"amount_usd": sizing.house_usd} if sizing else {}) | super().get_initial()

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        done = self.act(**values)
        self.doubt(done.notes)
        return f"The house's share is {figure(done.amount_usd)} USD."
