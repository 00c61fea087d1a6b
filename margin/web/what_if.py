"""Margin after trades or transfers that the user types or uploads."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from core import clock
from core.refusals import BadLines, Refusal
from core.web.forms import CodeField, sentence
from margin.collateral.holdings import book_day
from margin.uploads import MOST_MIB, on_disk
from margin.web.pages import MarginPage
from margin.what_if import MAY_ASK, Line, Outcome, tradable, what_if, what_if_file

MOST_TYPED, SPARE_LINES = 50, 3


class LineForm(forms.Form):
    use_required_attribute = False

    member = CodeField(label="TM", max_length=5)
    account = CodeField(label="Account", max_length=40)
    instrument = CodeField(label="Instrument", max_length=30)
    quantity = forms.IntegerField(label="Lots", widget=forms.TextInput)
    to_member = CodeField(label="To TM", max_length=5, required=False)
    to_account = CodeField(label="To account", max_length=40, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["instrument"].widget.attrs["list"] = "instruments"
        for field in self.fields.values():
            field.widget.attrs |= {"aria-label": field.label, "autocomplete": "off"}


class WhatIfPage(MarginPage):
    permission = MAY_ASK
    template_name = "margin/what_if.html"
    most_with_workings = 10
    lead = "The margin of accounts as they stand now, after trades or transfers. Nothing is saved."
    most_file_bytes = MOST_MIB * 2**20

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self._show([LineForm(prefix="0", initial=request.GET.dict())])

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        typed = self._typed_lines()
        try:
            if upload := request.FILES.get("file"):
                notes: list[str] = []
                with on_disk(upload) as path:
                    outcomes = what_if_file(path=path, user=self.user, now=clock.now(), notes=notes)
                return self._show(typed, outcomes, file_name=upload.name, notes=notes)
            if not any(form.errors for form in typed):
                lines = [Line(**form.cleaned_data) for form in typed]
                return self._show(typed, what_if(lines=lines, user=self.user, now=clock.now()))
        except BadLines as bad:
            for index, fault in bad.faults.items():
                typed[index].add_error(fault.field, sentence(fault.message))
        except Refusal as refusal:
            return self._show(typed, status=400, refusal=refusal)
        return self._show(typed, status=400)

    def _typed_lines(self) -> list[LineForm]:
        """Those that are not blank, numbered again from the top."""
        sent = (
            {name: self.request.POST.get(f"{number}-{name}", "") for name in LineForm.base_fields}
            for number in range(MOST_TYPED)
        )
        filled = (values for values in sent if "".join(values.values()).strip())
        return [
            LineForm({f"{n}-{name}": text for name, text in values.items()}, prefix=str(n))
            for n, values in enumerate(filled)
        ]

    def _show(
        self,
        typed: list[LineForm],
        outcomes: list[Outcome] | None = None,
        status: int = 200,
        **context: Any,
    ) -> HttpResponse:
        numbers = range(len(typed), min(len(typed) + SPARE_LINES, MOST_TYPED))
        context |= {
            "lines": [*typed, *(LineForm(prefix=str(number)) for number in numbers)],
            "outcomes": outcomes,
            "instruments": tradable(book_day(clock.now())).values_list("name", flat=True),
        }
        return self.render_to_response(self.get_context_data(**context), status=status)
