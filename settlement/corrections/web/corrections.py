"""Price corrections: the list of them, and asking for one."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import reverse, reverse_lazy

from approvals.reading import Grid
from approvals.services import MOST_REASON_CHARACTERS, path_of
from contracts.days import settled_through
from core.audit_log import Stamp
from core.permissions import Permission
from core.refusals import Refusal
from core.web.forms import CodeField, DayField, ExactField, FormPage
from core.web.lists import ListPage
from core.web.tables import Moment, Number, Table, Text
from settlement.corrections.models import PriceCorrection
from settlement.corrections.reading import CorrectionFilters, corrections_for
from settlement.corrections.request_kinds import CorrectPrice
from settlement.corrections.services import effect_of, notes_on, plan_correction


class CorrectionTable(Table):
    correction = Text(
        "No.", str, sort="id", link=lambda c: f"{reverse('adjustments')}?reference={c.filed_under}"
    )
    day = Text("Day", "price.day", sort="price__day")
    instrument = Text("Instrument", "price.name", sort="price__name")
    kind = Text("Price", lambda row: "Final" if row.price.is_final else "Daily")
    old_price = Number("From")
    new_price = Number("To", css_class="strong")
    follows = Text("Follows", lambda row: row.source_id and f"C{row.source_id}")
    approved_at = Moment("Corrected", css_class="optional")


class StaffCorrectionTable(CorrectionTable):
    request_number = Text(
        "Request",
        lambda row: row.request and str(row.request),
        link=lambda c: path_of(c.request) if c.request else "",
    )
    reason = Text("Reason", css_class="clipped roomy")


class CorrectionsPage(ListPage):
    permission = Permission.VIEW_BOOK
    title = "Price corrections"
    lead = "Settled prices that were put right. Open one to see the cash that it moved."
    template_name = "corrections/list.html"
    filterset_class = CorrectionFilters
    ordering = ("-id",)
    empty_text = "No price has been corrected."

    @property
    def table_class(self) -> type[Table]:  # type: ignore[override]
        return StaffCorrectionTable if self.user.can(Permission.VIEW_HOUSE) else CorrectionTable

    def get_queryset(self) -> QuerySet[PriceCorrection]:
        return corrections_for(self.user)


class CorrectionForm(forms.Form):
    day = DayField(label="Settled day")
    instrument = CodeField(max_length=30)
    price = ExactField(label="Right price")
    reason = forms.CharField(max_length=MOST_REASON_CHARACTERS, help_text="Only staff see it.")


class NewCorrectionPage(FormPage):
    permission = Permission.ENTER_PRICES
    title = "Correct a settled price"
    lead = "A second person approves it. The next run then posts the difference."
    template_name = "corrections/new.html"
    form_class = CorrectionForm
    success_url: Any = reverse_lazy("corrections")

    def get_initial(self) -> dict[str, Any]:
        return {"day": settled_through()} | super().get_initial()

    def form_valid(self, form: forms.Form) -> HttpResponse:
        if "preview" not in self.request.POST:
            return super().form_valid(form)
        asked = {name: form.cleaned_data[name] for name in ("day", "instrument", "price")}
        try:
            planned = plan_correction(**asked)
        except Refusal as refusal:
            self.show_refusal(form, refusal)
            return self.form_invalid(form)
        effect, notes = Grid.of(effect_of(planned)), notes_on(planned)
        return self.render_to_response(self.get_context_data(form=form, effect=effect, notes=notes))

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        request = CorrectPrice().ask(**values, user=self.user, now=stamp.at)
        self.success_url = path_of(request)
        return f"{request} is lodged. Nothing changes until somebody else approves it."
