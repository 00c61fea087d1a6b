"""The page that renews a guarantee or a fixed deposit, or puts its expiry right."""

from typing import Any

from django import forms

from core.audit_log import Stamp
from core.web.forms import DayField
from margin.collateral.controlled import CHANGE_EXPIRY
from margin.collateral.papers import expiry_of
from margin.collateral.web.taking_off import DepositFormPage


class ExpiryForm(forms.Form):
    expires = DayField(help_text="The last day on which it counts.")
    reason = forms.CharField(max_length=500, help_text="The member can read it.")


class ChangeExpiryPage(DepositFormPage):
    lead = "For a renewal, or a day that was mistyped. Settled days do not change."
    form_class = ExpiryForm
    submit_label = "Change the expiry"
    controlled = CHANGE_EXPIRY

    def get_title(self) -> str:
        return f"Change the expiry of {self.what}"

    def get_initial(self) -> dict[str, Any]:
        return {"expires": expiry_of(self.deposit)} | super().get_initial()

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(deposit=self.deposit, **values)
        return f"It now expires on {values['expires']}."
