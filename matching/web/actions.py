"""A form that is a page of its own, and that the trading screen also sends without leaving."""

from typing import Any
from uuid import uuid4

from django import forms
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse_lazy

from core.refusals import Refusal
from core.web.forms import FormPage

ID_FIELD = "client_order_id"
MAY_HAVE_ACTED = "no_answer"


def _new_id() -> str:
    return uuid4().hex


class ActionForm(forms.Form):
    client_order_id = forms.CharField(widget=forms.HiddenInput, max_length=64, initial=_new_id)


class ActionPage(FormPage):
    """It opens no transaction, as the worker is waited for. Its ID makes a repeat harmless."""

    form_class: type[forms.Form] = ActionForm
    success_url = reverse_lazy("trading")
    # The same ID must go again if nobody knows what became of it. A refused one is used up.
    is_in_doubt = False
    # It was carried out, but must not look like success: an order that was cancelled at once.
    fell_short = False

    def get_initial(self) -> dict[str, Any]:
        return super().get_initial() | {ID_FIELD: _new_id()}

    def form_valid(self, form: forms.Form) -> HttpResponse:
        try:
            message = self.perform(form.cleaned_data, self.stamp())
        except Refusal as refusal:
            self.is_in_doubt = refusal.code == MAY_HAVE_ACTED
            self.show_refusal(form, refusal)
            return self.form_invalid(form)
        if self._is_from_screen():
            return JsonResponse({"message": message, "fell_short": self.fell_short})
        (messages.warning if self.fell_short else messages.success)(self.request, message)
        return redirect(self.get_success_url())

    def form_invalid(self, form: forms.Form) -> HttpResponse:
        if self._is_from_screen():
            answer = {"errors": form.errors, "is_in_doubt": self.is_in_doubt}
            return JsonResponse(answer, status=400)
        if not self.is_in_doubt:
            form.data = self.request.POST.dict() | {ID_FIELD: _new_id()}
        return super().form_invalid(form)

    def _is_from_screen(self) -> bool:
        return self.request.headers.get("Accept") == "application/json"
