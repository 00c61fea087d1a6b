"""The waterfall of a default that has not happened, from a scenario or from a typed loss."""

from functools import partial
from typing import Any

from django import forms
from django.http import HttpRequest

from accounts.models import Category
from core import clock
from core.exports import WRITERS
from core.refusals import Refusal
from core.web.downloads import download
from core.web.forms import ExactField, sentence
from core.web.lists import EXPORT_FORMATS
from core.web.pages import Page
from defaults.drills.reading import Outcome, bear_loss, drill
from margin.adequacy import MAY_READ
from margin.adequacy.shocks import scenarios
from members.models import Member


def _clearing_members() -> list[tuple[str, str]]:
    members = Member.objects.filter(type=Member.Type.CLEARING).order_by("code")
    return [(member.code, f"{member.code} {member.name}") for member in members]


class _DefaulterForm(forms.Form):
    clearing_member = forms.ChoiceField(label="Defaulter", choices=_clearing_members)


class DrillForm(_DefaulterForm):
    scenario = forms.ChoiceField(choices=lambda: [(name, name) for name in scenarios()])


class LossForm(_DefaulterForm):
    category = forms.ChoiceField(choices=Category.choices)
    loss_usd = ExactField(label="Loss, USD")


class _AskingPage(Page):
    permission = MAY_READ
    template_name = "defaults/drill.html"
    form_class: type[forms.Form]

    def work_out(self, values: dict[str, Any]) -> Outcome:
        raise NotImplementedError

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        is_asked = "clearing_member" in request.GET
        form, outcome = self.form_class(request.GET if is_asked else None), None
        if form.is_valid():
            try:
                outcome = self.work_out(form.cleaned_data)
            except Refusal as refusal:
                form.add_error(refusal.field or None, sentence(refusal.message))
        if outcome and (extension := request.GET.get("export", "")) in EXPORT_FORMATS:
            write = partial(WRITERS[extension], outcome.sheet())
            return download(f"waterfall-{outcome.member}", extension, write)
        context = self.get_context_data(form=form, outcome=outcome)
        return self.render_to_response(context, status=400 if form.errors else 200)


class DrillPage(_AskingPage):
    title = "Default drill"
    lead = "Who would pay if a member failed now, and prices then moved. Nothing is stored."
    form_class = DrillForm

    def work_out(self, values: dict[str, Any]) -> Outcome:
        return drill(**values, now=clock.now())


class WaterfallPage(_AskingPage):
    title = "Waterfall"
    lead = "Who would bear a member's loss of a given size today. Nothing is stored."
    form_class = LossForm

    def work_out(self, values: dict[str, Any]) -> Outcome:
        return bear_loss(**values, now=clock.now())
