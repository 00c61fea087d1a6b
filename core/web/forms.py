"""A page whose form calls a service, and shows a refusal beside the field at fault."""

import json
from collections.abc import Callable, Iterable
from datetime import date
from typing import Any

from django import forms
from django.contrib import messages
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.generic import FormView

from core import attempts, clock
from core.audit_log import Stamp
from core.controlled import Controlled, Lodged, done_or_lodged
from core.refusals import Refusal
from core.web.pages import Page

ATTEMPT_FIELD = "attempt"
EARLIEST_DAY, LATEST_DAY = date(1990, 1, 1), date(2199, 12, 31)
# A request's page has all of its warnings, but they can lie below its lines and out of sight.
_WARNINGS_REPEATED = 3


class DayField(forms.DateField):
    widget = forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"})
    input_formats = ["%Y-%m-%d"]
    default_validators = [MinValueValidator(EARLIEST_DAY), MaxValueValidator(LATEST_DAY)]
    default_error_messages = {"invalid": "Write the date like 2016-07-19."}


class ExactField(forms.DecimalField):
    """A text box, as a browser's number box drops what it cannot read and changes on scroll."""

    widget = forms.TextInput(attrs={"autocomplete": "off"})
    default_error_messages = {"invalid": "Write a number like 1250.50, with no commas."}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(max_digits=24, **kwargs)


class CodeField(forms.CharField):
    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").upper()


class FormPage(Page, FormView):
    template_name = "core/form.html"
    submit_label = "Save"
    # Where a service's name for a field is not the form's.
    field_aliases: dict[str, str] = {}
    _doubts: tuple[str, ...] = ()
    # The service that `act` calls, if it can take two people.
    controlled: Controlled[Any]

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        """Call the service, and return the sentence that confirms it."""
        raise NotImplementedError

    def act(self, **arguments: Any) -> Any:
        """The service's result. If a second person is needed, `perform` ends here."""
        return self.controlled.attempt(self.user, clock.now(), **arguments)

    def doubt(self, warnings: Iterable[str]) -> None:
        """Show these after the confirmation, which then no longer looks like a success."""
        self._doubts += tuple(warnings)

    def get_initial(self) -> dict[str, Any]:
        """A link can fill in fields."""
        return super().get_initial() | self.request.GET.dict()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not (bad := getattr(request, "bad_body", None)):
            return super().get(request, *args, **kwargs)
        form = self.get_form()
        form.cleaned_data = {}
        form.add_error("file", bad.message)
        return self.render_to_response(self.get_context_data(form=form), status=bad.status)

    def form_valid(self, form: forms.Form) -> HttpResponse:
        try:
            return self.once(lambda: self.perform(form.cleaned_data, self.stamp()))
        except Refusal as refusal:
            self.show_refusal(form, refusal)
            return self.form_invalid(form)

    def once(self, perform: Callable[[], str]) -> HttpResponse:
        """One transaction. The same form sent twice, as by a double click, is done only once."""

        def write() -> str:
            answer = done_or_lodged(perform)
            if not isinstance(answer, Lodged):
                return json.dumps([answer, self.get_success_url(), *self._doubts])
            message = f"Nothing is done yet: {answer.request} awaits a second person."
            return json.dumps([message, answer.path, *answer.warnings[:_WARNINGS_REPEATED]])

        request = self.request
        if ATTEMPT_FIELD in request.POST:
            files = [
                attempts.digest_of_upload(f) for _, sent in request.FILES.lists() for f in sent
            ]
            content = json.dumps([request.path, sorted(request.POST.lists()), files]).encode()
            key = attempts.fingerprint_of(content)
            answer, _ = attempts.once(key=key, content=content, stamp=self.stamp(), write=write)
        else:
            with transaction.atomic():
                answer = write()
        message, url, *doubts = json.loads(answer)
        for text in (message, *doubts):
            messages.add_message(request, messages.WARNING if doubts else messages.SUCCESS, text)
        return redirect(url)

    def show_refusal(self, form: forms.BaseForm, refusal: Refusal) -> None:
        name = self.field_aliases.get(refusal.field, refusal.field)
        is_shown = name in form.fields and not form[name].is_hidden
        for text in (refusal.message, *refusal.details):
            form.add_error(name if is_shown else None, sentence(text))

    def form_invalid(self, form: forms.Form) -> HttpResponse:
        return self.render_to_response(self.get_context_data(form=form), status=400)


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:].removesuffix('.')}."
