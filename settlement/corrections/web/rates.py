"""Repairs: the list of them, and asking to correct a rate."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import reverse, reverse_lazy

from approvals.reading import Grid
from approvals.services import MOST_REASON_CHARACTERS
from contracts.days import settled_through
from core.audit_log import Stamp
from core.exports import Sheet
from core.permissions import Permission
from core.refusals import Refusal
from core.web.forms import CodeField, DayField, ExactField, FormPage
from core.web.lists import ListPage
from core.web.tables import Moment, Table, Text
from settlement.corrections.controlled import CORRECT_RATE
from settlement.corrections.models import Repair
from settlement.corrections.rates import RateKind, preview_rate


class RepairTable(Table):
    repair = Text("No.", str, sort="id", link=lambda r: f"{reverse('adjustments')}?reference={r}")
    made_at = Moment("Made", css_class="optional")
    made_by = Text("By")
    what = Text("What", css_class="prose")
    reason = Text("Reason", css_class="clipped roomy")


class RepairsPage(ListPage):
    permission = Permission.VIEW_HOUSE
    title = "Repairs"
    lead = "Each putting right of settled days. Open one to see the cash that it moved."
    template_name = "corrections/list.html"
    table_class = RepairTable
    ordering = ("-id",)
    empty_text = "No settled day has been repaired."

    def get_queryset(self) -> QuerySet[Repair]:
        return Repair.objects.all()


class RateForm(forms.Form):
    day = DayField(label="Settled day")
    kind = forms.ChoiceField(label="Which rate", choices=RateKind.choices)
    currency = CodeField(max_length=3)
    rate = ExactField(label="Right rate", help_text="The yen's is for one yen, not a hundred.")
    reason = forms.CharField(max_length=MOST_REASON_CHARACTERS, help_text="Only staff see it.")


class NewRateCorrectionPage(FormPage):
    permission = CORRECT_RATE.permission
    title = "Correct a settled rate"
    lead = "A second person approves it. The next run then posts the difference."
    template_name = "corrections/new.html"
    form_class = RateForm
    controlled = CORRECT_RATE
    field_aliases = {"usd_rate": "rate", "inr_rate": "rate"}
    success_url = reverse_lazy("adjustments")

    def get_initial(self) -> dict[str, Any]:
        return {"day": settled_through()} | super().get_initial()

    def form_valid(self, form: forms.Form) -> HttpResponse:
        if "preview" not in self.request.POST:
            return super().form_valid(form)
        asked = {name: value for name, value in form.cleaned_data.items() if name != "reason"}
        try:
            done = preview_rate(**asked, stamp=self.stamp())
        except Refusal as refusal:
            self.show_refusal(form, refusal)
            return self.form_invalid(form)
        effect = Grid.of(_without(done.effect, "positions"))  # No rate changes any.
        context = self.get_context_data(form=form, effect=effect, notes=done.notes)
        return self.render_to_response(context)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(**values)
        return "The rate is corrected."


def _without(sheet: Sheet, column: str) -> Sheet:
    n = sheet.columns.index(column)
    rows = [(*row[:n], *row[n + 1 :]) for row in sheet.rows]
    return Sheet(sheet.name, [name for name in sheet.columns if name != column], rows)
