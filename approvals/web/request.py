"""One request: its page, the steps that its reader can take there, and its PDF."""

from functools import cached_property, partial
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from approvals import services
from approvals.models import SEEING_REQUESTS
from approvals.printing import write_pdf
from approvals.reading import Action, Reading, requests_for
from core.audit_log import Stamp
from core.refusals import BadLines, Refusal
from core.web.downloads import download
from core.web.forms import FormPage, sentence
from core.web.pages import Page

_ENDINGS = {
    Action.DECLINE: services.decline,
    Action.REJECT: services.reject,
    Action.WITHDRAW: services.withdraw,
}


class ReasonForm(forms.Form):
    reason = forms.CharField(required=False, max_length=services.MOST_REASON_CHARACTERS)
    override = forms.BooleanField(required=False, label="Override the objections")


class _OneRequest(Page):
    permission = SEEING_REQUESTS

    @cached_property
    def reading(self) -> Reading:
        return Reading(get_object_or_404(requests_for(self.user), pk=self.kwargs["pk"]), self.user)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        reading = self.reading
        # A queue shows many of these forms on one page, so each has IDs of its own.
        kwargs.setdefault("reason_form", ReasonForm(auto_id=f"{reading.request}_%s"))
        if Action.ACCEPT in reading.actions and "acceptance_form" not in kwargs:
            kwargs["acceptance_form"] = reading.kind.acceptance_form(reading.request, None)
        return {"view": self, "reading": reading, "asked": reading.request, **kwargs}


class RequestPage(_OneRequest, FormPage):
    template_name = "approvals/request.html"

    def get_title(self) -> str:
        return f"{self.reading.kind.title} {self.reading.request}"

    @cached_property
    def action(self) -> Action:
        allowed, asked = self.reading.allowed, self.request.POST.get("action", "")
        if asked not in allowed:
            raise PermissionDenied
        return Action(asked)

    def get_form(self, form_class: Any = None) -> forms.Form:
        if self.action is Action.ACCEPT:
            return self.reading.kind.acceptance_form(self.reading.request, self.request.POST)
        return ReasonForm(self.request.POST)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        request, user, now = self.reading.request, self.user, stamp.at
        if self.action is Action.ACCEPT:
            services.accept(request=request, user=user, now=now, answers=values)
            return f"{request} is accepted, and awaits the clearing house's approval."
        if self.action is Action.APPROVE:
            services.approve(request=request, user=user, now=now, **values)
        else:
            _ENDINGS[self.action](request=request, user=user, now=now, reason=values["reason"])
        return f"{request} is {request.get_status_display().lower()}."

    def show_refusal(self, form: forms.BaseForm, refusal: Refusal) -> None:
        """An acceptance form can say, in `field_of_line`, which field answers for each line."""
        fields = getattr(form, "field_of_line", None)
        if not (fields and isinstance(refusal, BadLines)):
            super().show_refusal(form, refusal)
            return
        for name, text in {fields[n]: fault.message for n, fault in refusal.faults.items()}.items():
            form.add_error(name, sentence(text))

    def form_invalid(self, form: forms.Form) -> HttpResponse:
        name = "acceptance_form" if self.action is Action.ACCEPT else "reason_form"
        del self.reading  # Somebody else may have moved the request on.
        context = self.get_context_data(refused=form, **{name: form})
        return self.render_to_response(context, status=400)

    def get_success_url(self) -> str:
        if self.request.POST.get("from") == "waiting":
            return reverse("waiting-requests")
        return services.path_of(self.reading.request)


class DecisionPart(_OneRequest):
    """The effect and the actions alone, for the queue and the inbox."""

    template_name = "approvals/_waiting_part.html"


class RequestPdf(_OneRequest):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return pdf_of(self.reading)


def pdf_of(reading: Reading) -> Any:
    return download(f"request-{reading.request}", "pdf", partial(write_pdf, reading))
