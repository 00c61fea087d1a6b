"""The files that were loaded, and undoing one after a look at what that would do."""

from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html

from core.audit_log import Stamp
from core.models import Load
from core.permissions import Needed
from core.refusals import Refusal
from core.web.forms import FormPage
from core.web.lists import ListPage
from core.web.tables import Moment, Number, Table, Text
from novate.unloading.controlled import ANY_UNDOING, UNDO, loads_visible_to
from novate.unloading.filters import LoadFilters
from novate.unloading.kinds import LONGEST_REASON
from novate.unloading.services import effect_of, undo_load


class StatusColumn(Text):
    def shown(self, cell: Any) -> str:
        tone = "bad" if cell == "undone" else "good"
        return format_html('<span class="badge {}">{}</span>', tone, cell.title())


class LoadTable(Table):
    loaded_at = Moment("Loaded at", "at", sort="at")
    loaded_by = Text("By", "actor", sort="actor", css_class="optional")
    kind = Text("Kind", sort="kind")
    name = Text("File", link=lambda load: reverse("load", args=[load.pk]), css_class="clipped")
    added = Number("Added")
    changed = Number("Changed", css_class="optional")
    unchanged = Number("There already", css_class="roomy")
    status = StatusColumn("Status")


class LoadsPage(ListPage):
    permission: Needed = ANY_UNDOING
    title = "Loads"
    lead = "Files of trades, prices, rates and collateral, however they came. Open one to undo it."
    template_name = "unloading/loads.html"
    table_class = LoadTable
    filterset_class = LoadFilters
    ordering = ("-id",)
    empty_text = "No such file has been loaded yet."

    def get_queryset(self) -> QuerySet[Load]:
        return loads_visible_to(self.user)


class UndoForm(forms.Form):
    reason = forms.CharField(max_length=LONGEST_REASON, help_text="Why the file was wrong.")


class LoadPage(FormPage):
    permission: Needed = ANY_UNDOING
    template_name = "unloading/load.html"
    form_class = UndoForm

    @cached_property
    def load(self) -> Load:
        return get_object_or_404(loads_visible_to(self.user), pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return self.load.name

    def get_success_url(self) -> str:
        return self.request.path

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(load=self.load, effect=effect_of(self.load), **kwargs)

    def form_valid(self, form: forms.Form) -> HttpResponse:
        if "undo" in self.request.POST:
            return super().form_valid(form)
        try:
            trial = undo_load(load=self.load, **form.cleaned_data, stamp=self.stamp(), dry_run=True)
        except Refusal as refusal:
            self.show_refusal(form, refusal)
            return self.form_invalid(form)
        return self.render_to_response(self.get_context_data(form=form, trial=trial))

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        UNDO[self.load.kind].attempt(self.user, stamp.at, load=self.load, **values)
        return f"{self.load.name} is unloaded."
