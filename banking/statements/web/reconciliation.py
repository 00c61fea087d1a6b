"""The daily reconciliation."""

from functools import partial
from typing import Any

from django import forms
from django.http import HttpRequest

from banking.statements.reconciliation import latest_day, reconcile
from core import clock
from core.exports import WRITERS
from core.permissions import Permission
from core.web.downloads import download
from core.web.forms import DayField
from core.web.lists import EXPORT_FORMATS
from core.web.pages import Page
from core.web.tables import Number, Table, Text


class DayForm(forms.Form):
    day = DayField(required=False, label="At the end of")


class DifferenceTable(Table):
    day = Text("Day")
    description = Text("What", link=lambda row: row.link or None, css_class="prose")
    reference = Text("Bank reference", css_class="clipped optional")
    cause = Text("Why", css_class="prose")
    amount_usd = Number("Ledger less bank, USD")


class ReconciliationPage(Page):
    permission = Permission.VIEW_HOUSE
    title = "Bank reconciliation"
    lead = "The cash that the bank shows, the cash in the ledger, and each line of the difference."
    template_name = "bank/reconciliation.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form = DayForm(request.GET)
        if not form.is_valid():
            return self.render_to_response(self.get_context_data(form=form), status=400)
        day = form.cleaned_data["day"] or latest_day(clock.dubai_date(clock.now()))
        found = reconcile(day)
        if (extension := request.GET.get("export")) in EXPORT_FORMATS:
            sheet = DifferenceTable.sheet("Differences", found.differences)
            return download(f"reconciliation-{day}", extension, partial(WRITERS[extension], sheet))
        form, table = DayForm(initial={"day": day}), DifferenceTable(found.differences)
        return self.render_to_response(self.get_context_data(form=form, found=found, table=table))
