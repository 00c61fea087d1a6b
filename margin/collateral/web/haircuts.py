from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse_lazy

from core import clock
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import DayField, ExactField, FormPage
from core.web.lists import ListPage
from core.web.tables import Moment, Number, Table, Text
from margin.collateral import controlled
from margin.collateral.holdings import book_day, read_terms
from margin.collateral.models import TERMS, HaircutChange


class ChangeTable(Table):
    effective_from = Text("From", sort="effective_from")
    term = Text("Asset", str, sort="term")
    percent = Number("%")
    reason = Text("Reason", css_class="prose")
    entered_by = Text("By", css_class="optional")
    entered_at = Moment("Entered", css_class="optional")


class HaircutsPage(ListPage):
    permission = Permission.VIEW_COLLATERAL
    title = "Haircuts"
    lead = "What is accepted, the price that it is valued at, and the share that does not count."
    template_name = "collateral/haircuts.html"
    table_class = ChangeTable
    ordering = ("-effective_from", "-id")
    empty_text = "Nothing has been changed, so the defaults are in force."

    def get_queryset(self) -> QuerySet[HaircutChange]:
        return HaircutChange.objects.all()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(terms=read_terms(clock.now()), **kwargs)


class ChangeForm(forms.Form):
    term = forms.ChoiceField(label="Asset", choices=TERMS)
    percent = ExactField(
        label="Percentage", help_text="Taken off the asset's value. The cap is of the requirement."
    )
    effective_from = DayField(help_text="A day that is not settled.")
    reason = forms.CharField(max_length=500, help_text="Members can read it.")


class ChangeHaircutPage(FormPage):
    permission = Permission.MANAGE_RISK
    title = "Change a haircut"
    lead = "A change from the open day counts at once."
    form_class = ChangeForm
    success_url = reverse_lazy("haircuts")
    controlled = controlled.CHANGE_HAIRCUT

    def get_initial(self) -> dict[str, Any]:
        return {"effective_from": book_day(clock.now())} | super().get_initial()

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        change = self.act(**values)
        return f"{change}: {change.percent}% from {change.effective_from}."
