"""A morning's payments, recorded together from the bank's statement."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from django import forms
from django.urls import reverse_lazy

from core import clock
from core.audit_log import Stamp
from core.permissions import Permission
from core.refusals import BadLines, Refusal
from core.web.forms import DayField, ExactField, FormPage
from margin.collateral import controlled
from margin.collateral.filters import DueFilters
from margin.collateral.models import Due
from margin.collateral.payments import MOST_LINES, PaymentLine
from margin.collateral.valuation import ZERO
from margin.collateral.web.columns import status_badge


class PaymentSheet(forms.Form):
    value_date = DayField()

    def __init__(self, *, dues: Iterable[Any], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.dues = dues
        for due in dues:
            amount = ExactField(required=False, initial=due.outstanding_usd)
            reference = forms.CharField(max_length=100, required=False)
            amount.widget.attrs["aria-label"] = f"Amount paid on {due}"
            reference.widget.attrs["aria-label"] = f"Bank reference for {due}"
            self.fields |= {f"amount_usd-{due.pk}": amount, f"bank_reference-{due.pk}": reference}

    def rows(self) -> Iterator[tuple[Due, str, forms.BoundField, forms.BoundField]]:
        for due in self.dues:
            amount, reference = self[f"amount_usd-{due.pk}"], self[f"bank_reference-{due.pk}"]
            yield due, status_badge(due.status), amount, reference

    def lines(self) -> list[PaymentLine]:
        """The rows that were given a reference."""
        return [
            PaymentLine(due.pk, self.cleaned_data[f"amount_usd-{due.pk}"] or ZERO, reference)
            for due in self.dues
            if (reference := self.cleaned_data[f"bank_reference-{due.pk}"])
        ]


class PaymentSheetPage(FormPage):
    permission = Permission.APPROVE_COLLATERAL
    title = "Record payments"
    lead = "Give the bank reference of each that was paid. Rows without one are left as they are."
    template_name = "collateral/payment_sheet.html"
    success_url = reverse_lazy("dues")
    most_rows = MOST_LINES
    controlled = controlled.RECORD_PAYMENTS

    @cached_property
    def filters(self) -> DueFilters:
        outstanding = Due.objects.visible_to(self.user).outstanding()
        return DueFilters(self.request.GET, outstanding.with_status(clock.now()))

    @cached_property
    def sheet(self) -> PaymentSheet:
        dues = self.filters.qs
        if self.request.method == "POST":
            # The rows that were shown, even any that somebody else has paid since.
            ids = (name.removeprefix("bank_reference-") for name in self.request.POST)
            shown = [int(each) for each in ids if each.isdecimal() and len(each) < 10]
            dues = Due.objects.visible_to(self.user).filter(pk__in=shown).with_status(clock.now())
        dues = dues.select_related("clearing_member")
        ordered = dues.order_by("due_at", "clearing_member__code", "id")[: self.most_rows]
        return PaymentSheet(dues=list(ordered), **self.get_form_kwargs())

    def get_form(self, form_class: Any = None) -> PaymentSheet:
        return self.sheet

    def get_initial(self) -> dict[str, Any]:
        return {"value_date": clock.dubai_date(clock.now())}

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        payments = self.act(lines=self.sheet.lines(), value_date=values["value_date"])
        return f"{len(payments)} payment{' is' if len(payments) == 1 else 's are'} recorded."

    def show_refusal(self, form: forms.BaseForm, refusal: Refusal) -> None:
        if not isinstance(refusal, BadLines):
            return super().show_refusal(form, refusal)
        lines = self.sheet.lines()
        for index, fault in refusal.faults.items():
            name = "amount_usd" if fault.field == "amount_usd" else "bank_reference"
            form.add_error(f"{name}-{lines[index].due}", fault.message)
        return None
