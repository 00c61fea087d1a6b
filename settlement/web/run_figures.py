"""One form for all the figures that a run waits for, and one that confirms those that hold it."""

import re
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.urls import reverse_lazy

from contracts.days import current_day
from contracts.witnesses.judgement import Finding
from core import clock
from core.audit_log import Stamp
from core.permissions import Permission
from core.refusals import BadLines, Refusal
from core.web.forms import DayField, ExactField, FormPage, sentence
from settlement import controlled
from settlement.prices.needs import Need
from settlement.review.keeping import is_stale, kept_review
from settlement.review.outlook import Outlook, outlook_on
from settlement.review.rehearsal import Review
from settlement.review.services import Figure
from settlement.review.wanted import Wanted, wanted_for

_BOX = re.compile(rf"({'|'.join(Need)}):([A-Z0-9.-]{{1,30}}):(\d{{4}}-\d\d-\d\d)", re.ASCII)


class _OpenDayPage(FormPage):
    permission = Permission.ENTER_PRICES
    success_url = reverse_lazy("run")

    @cached_property
    def day(self) -> date | None:
        return current_day()

    @cached_property
    def outlook(self) -> Outlook | None:
        return outlook_on(self.day) if self.day else None

    def get_initial(self) -> dict[str, Any]:
        return {"day": self.day}

    def get_title(self) -> str:
        return self.title.format(day=self.day or "the run")


class FiguresForm(forms.Form):
    day = DayField(widget=forms.HiddenInput)
    reason = forms.CharField(
        max_length=500, required=False, help_text="Kept with each price, under your user ID."
    )

    def __init__(self, *, wanted: list[Wanted], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.wanted = {f"{each.need}:{each.subject}:{each.day}": each for each in wanted}
        # A colleague may have given a figure meanwhile. What was typed for it keeps its box.
        for name, typed in self.data.items():
            if typed and name not in self.wanted and (box := _BOX.fullmatch(name)):
                with suppress(ValueError):
                    day, why = date.fromisoformat(box[3]), "The run no longer waits for it."
                    self.wanted[name] = Wanted(Need(box[1]), box[2], day, why)
        for name, each in self.wanted.items():
            self.fields[name] = ExactField(label=each.name, required=False)

    def lines(self) -> list[tuple[Wanted, forms.BoundField]]:
        return [(each, self[name]) for name, each in self.wanted.items()]

    def filled(self) -> dict[str, Figure]:
        return {
            name: Figure(each.need.value, each.subject, each.day, value)
            for name, each in self.wanted.items()
            if (value := self.cleaned_data.get(name)) is not None
        }


class EnterFiguresPage(_OpenDayPage):
    title = "Prices and rates for {day}"
    lead = "Fill in any of them. Either all are saved or none. An empty box changes nothing."
    template_name = "settlement/run_figures.html"
    form_class = FiguresForm
    controlled = controlled.ENTER_FIGURES

    def get_form_kwargs(self) -> dict[str, Any]:
        wanted = wanted_for(self.day, self.outlook) if self.day and self.outlook else []
        return super().get_form_kwargs() | {"wanted": wanted}

    def form_valid(self, form: Any) -> Any:
        self.filled: dict[str, Figure] = form.filled()
        return super().form_valid(form)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        figures = list(self.filled.values())
        self.doubt(self.act(day=values["day"], figures=figures, reason=values["reason"]).notes)
        return f"{len(figures)} figure(s) saved for {values['day']}."

    def show_refusal(self, form: forms.BaseForm, refusal: Refusal) -> None:
        if not isinstance(refusal, BadLines):
            return super().show_refusal(form, refusal)
        for index, fault in refusal.faults.items():
            form.add_error(list(self.filled)[index], sentence(fault.message))
        return None


class ConfirmForm(forms.Form):
    day = DayField(widget=forms.HiddenInput)
    reason = forms.CharField(max_length=500, help_text="Kept with each figure, under your user ID.")


class ConfirmFiguresPage(_OpenDayPage):
    title = "Confirm the figures that hold {day}"
    lead = "The run then takes them as they are. To change one, enter it anew instead."
    template_name = "settlement/run_confirm.html"
    form_class = ConfirmForm
    controlled = controlled.CONFIRM_FIGURES

    def holding(self) -> list[Finding]:
        return self.outlook.fixing.holding if self.outlook else []

    def review(self) -> Review | None:
        review = kept_review(self.day) if self.day else None
        return None if review is None or is_stale(review, clock.now()) else review

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        shown = [key for key in self.request.POST.getlist("figure") if key.isprintable()]
        findings = self.act(day=values["day"], figures=shown, reason=values["reason"]).findings
        return f"Confirmed: {' '.join(map(str, findings))}"
