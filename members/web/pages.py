"""What the lists and forms about users have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import render

from core.permissions import Permission
from core.web.forms import FormPage
from core.web.lists import ListPage


class PeoplePage(ListPage):
    """An admin sees one member's users, and so needs no column or filter for the member."""

    permission = Permission.VIEW_USERS

    def hidden_columns(self) -> tuple[str, ...]:
        return ("member",) if self.user.member_id else ()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if self.filters:
            for name in self.hidden_columns():
                del self.filters.filters[name]
        return super().get_context_data(**kwargs)


@dataclass(frozen=True)
class Secret:
    title: str
    advice: str
    lines: Sequence[str]


class ActionPage(FormPage):
    """A `secret` that `perform` sets is shown in the answer, and so is stored nowhere."""

    template_name = "members/form.html"
    form_class: type[forms.Form] = forms.Form
    secret: Secret | None = None

    def form_valid(self, form: forms.Form) -> HttpResponse:
        response = super().form_valid(form)
        if self.secret is None:
            return response
        context: dict[str, Any] = {"view": self, "secret": self.secret}
        return render(self.request, "members/secret.html", context)
