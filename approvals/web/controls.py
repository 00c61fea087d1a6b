"""The controls with their history, and the form that switches one."""

from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import Http404
from django.urls import reverse_lazy

from approvals import controlled
from approvals.controls import Control, states
from approvals.models import PENDING, ControlChange, Request
from approvals.services import MOST_REASON_CHARACTERS
from approvals.switching import shortages
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import FormPage
from core.web.lists import ListPage
from core.web.tables import Moment, Table, Text


class ChangeTable(Table):
    changed_at = Moment("When", sort="changed_at")
    control = Text("Control", lambda change: Control(change.control).label, sort="control")
    state = Text("Set", lambda change: "On" if change.is_on else "Off")
    changed_by = Text("By", sort="changed_by")
    reason = Text("Reason", css_class="prose")


class ControlsPage(ListPage):
    permission = Permission.VIEW_HOUSE
    title = "Controls"
    lead = "One person can turn a control on. Turning it off takes two."
    template_name = "approvals/controls.html"
    table_class = ChangeTable
    ordering = ("-id",)
    empty_text = "Nobody has decided on a control yet."

    def get_queryset(self) -> QuerySet[ControlChange]:
        return ControlChange.objects.all()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        asked = Request.objects.filter(kind=controlled.SWITCH.code, status__in=PENDING)
        return super().get_context_data(
            states=states(), shortages=shortages(), asked=asked.order_by("id"), **kwargs
        )


class SwitchForm(forms.Form):
    reason = forms.CharField(
        max_length=MOST_REASON_CHARACTERS, required=False, help_text="Needed for off."
    )


class SwitchPage(FormPage):
    permission = Permission.SET_CONTROLS
    form_class = SwitchForm
    success_url = reverse_lazy("controls")
    controlled = controlled.SWITCH
    turns_on = True

    @cached_property
    def control(self) -> Control:
        return control_named(self.kwargs["name"])

    def get_title(self) -> str:
        return f"{self.submit_label}: {self.control.label[0].lower()}{self.control.label[1:]}"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(control=self.control, is_on=self.turns_on, **values)
        return f"{self.control.label}: this control is {'on' if self.turns_on else 'off'}."


class TurnOnPage(SwitchPage):
    lead = "It counts at once, and all staff are told."
    submit_label = "Turn on"


class TurnOffPage(SwitchPage):
    lead = "If it is on, it stays on until a second person approves."
    submit_label = "Turn off"
    turns_on = False


def control_named(name: str) -> Control:
    if name not in Control.values:
        raise Http404
    return Control(name)
