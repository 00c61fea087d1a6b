from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from core import clock
from core.audit_log import Stamp
from core.refusals import Refusal
from margin.live.controlled import LIFT_HOUSE_STOP
from margin.live.in_force import why_stopped
from margin.live.web.limits import ClearedMemberForm
from matching.interventions.stops import lift_stop, stop_member, working_orders_of


class StopForm(forms.Form):
    reason = forms.CharField(max_length=500, help_text="The member can read it.")


class StopPage(ClearedMemberForm):
    form_class = StopForm
    submit_label = "Stop trading"

    def get_title(self) -> str:
        return f"Stop {self.member}"

    def get_lead(self) -> str:
        return (
            f"This cancels its {working_orders_of(self.member):,} working order(s) and bars new "
            "ones until you lift the stop. Its positions stay, and can still be squared off."
        )

    def form_valid(self, form: forms.Form) -> HttpResponse:
        try:
            done = stop_member(
                member=self.member, **form.cleaned_data, user=self.user, now=clock.now()
            )
        except Refusal as refusal:
            self.show_refusal(form, refusal)
            return self.form_invalid(form)
        text = f"{self.member} is stopped, and {done.cancelled:,} order(s) are cancelled."
        messages.success(self.request, text)
        return redirect(self.get_success_url())


class LiftForm(forms.Form):
    reason = forms.CharField(max_length=500, required=False, help_text="The member can read it.")


class LiftPage(ClearedMemberForm):
    form_class = LiftForm
    submit_label = "Lift the stop"
    controlled = LIFT_HOUSE_STOP

    def get_title(self) -> str:
        return f"Let {self.member} trade again"

    def get_lead(self) -> str:
        return "Its cancelled orders do not come back, and its margin limit still applies."

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        if self.is_house:
            self.act(member=self.member, **values)
        else:
            lift_stop(member=self.member, **values, user=self.user, now=stamp.at)
        if why := why_stopped(self.member):
            self.doubt([why])
            return f"You have no stop on {self.member} now."
        return f"The stop on {self.member} is lifted."
