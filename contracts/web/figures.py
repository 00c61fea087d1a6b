"""One stored price, quote or rate beside its witnesses, and withdrawing or confirming it."""

from functools import cached_property
from typing import Any

from django import forms
from django.http import Http404
from django.urls import reverse

from contracts import controlled
from contracts.models import FigureKind
from contracts.stored_figures import StoredFigure, stored_figure
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import FormPage
from core.web.pages import Page

LIST_ROUTES = {
    FigureKind.PRICE: "entered-prices",
    FigureKind.QUOTE: "closing-quotes",
    FigureKind.BASE_PRICE: "base-prices",
    FigureKind.SPOT: "spot-rates",
    FigureKind.RBI: "rbi-rates",
    FigureKind.VOLATILITY: "volatilities",
}


class OneFigurePage(Page):
    @cached_property
    def figure(self) -> StoredFigure:
        if (figure := stored_figure(self.kwargs["kind"], self.kwargs["number"])) is None:
            raise Http404
        return figure

    def get_title(self) -> str:
        return self.title.format(name=self.figure.name, kind=self.figure.row.KIND.label)

    def list_url(self) -> str:
        return reverse(LIST_ROUTES[self.figure.row.KIND])


class FigurePage(OneFigurePage):
    permission = Permission.VIEW_HOUSE
    title = "{kind}: {name}"
    template_name = "contracts/figure.html"


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=500, help_text="Kept with the figure, under your user ID.")


class FigureFormPage(OneFigurePage, FormPage):
    permission = Permission.ENTER_PRICES
    template_name = "contracts/figure_form.html"
    form_class = ReasonForm
    done: str

    def get_success_url(self) -> str:
        return reverse("run") if self.request.GET.get("back") == "run" else self.list_url()

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        row = self.figure.row
        self.act(kind=row.KIND.value, number=row.pk, figure=self.figure.name, **values)
        return f"{self.figure.name} is {self.done}."


class WithdrawFigurePage(FigureFormPage):
    title = "Withdraw {name}"
    lead = "It stays on record. Whatever stood before it counts again."
    submit_label = "Withdraw it"
    controlled = controlled.WITHDRAW_FIGURE
    done = "withdrawn"


class ConfirmFigurePage(FigureFormPage):
    title = "Confirm {name}"
    lead = "It then counts like any other figure. A different one would be checked afresh."
    submit_label = "Confirm it"
    controlled = controlled.CONFIRM_FIGURE
    done = "confirmed"
