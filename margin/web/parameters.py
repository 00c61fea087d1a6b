"""The margin parameters in force, their history, and risk staff's forms."""

from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.urls import reverse_lazy

from contracts.models import Product
from contracts.terms import Delivery, terms_on
from core import clock
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.figures import figure
from core.web.forms import DayField, ExactField, FormPage
from core.web.tables import Moment, Number, Table, Text
from margin import controlled
from margin.changes import parameters_for, parameters_of
from margin.collateral.holdings import book_day
from margin.parameter_history import all_changes
from margin.parameters import Parameters
from margin.web.pages import MarginPage

_LABELS = {
    "rate": "Rate, a lot",
    "spread_benefit": "Calendar spread benefit, %",
    "extra_margin": "Extra margin, a lot",
    "delivery_multiple": "Delivery margin, times the rate",
    "volatility_scan": "Volatility scan, points",
    "short_option_minimum": "Short option minimum, USD a lot",
    "credit": "Credit, %",
}
_IN_CURRENCY = ("rate", "extra_margin")
_FUTURES = Product.objects.filter(underlying=None)
_LOTS_HELP = "In one offset. Leave it empty to keep the figure, which starts at 1."
_FROM_HELP = "A day that is not settled. Live figures follow once it is the open day."


class ChangeTable(Table):
    entered_at = Moment("Entered")
    entered_by = Text("By")
    subject = Text("Product")
    parameter = Text("Parameter", lambda change: _LABELS[change.parameter])
    value = Number("Set to")
    effective_from = Text("From", lambda change: change.effective_from or "The start")


class DayForm(forms.Form):
    day = DayField(label="In force on", required=False)


class ParametersPage(MarginPage):
    template_name = "margin/parameters.html"
    lead = "Each product's parameters. A settled day keeps those that it was settled with."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        today = book_day(clock.now())
        form = DayForm({"day": self.request.GET.get("day") or today})
        day = form.cleaned_data["day"] if form.is_valid() else today
        changes, parameters = all_changes(), Parameters.on(day, {})
        products = (each.product for each in parameters.products)
        return super().get_context_data(
            form=form,
            parameters=parameters,
            delivered=[p for p in products if terms_on(p, day).delivery == Delivery.PHYSICAL],
            later=sum((change.effective_from or date.min) > day for change in changes),
            table=ChangeTable(changes),
            **kwargs,
        )


class _ParameterForm(FormPage):
    permission = Permission.MANAGE_RISK
    success_url = reverse_lazy("margin-parameters")

    def get_initial(self) -> dict[str, Any]:
        return {"effective_from": book_day(clock.now())} | super().get_initial()


class ChangePage(_ParameterForm):
    form_class = forms.Form
    lead = "Fill in what changes. An empty box leaves its figure as it is."
    controlled = controlled.CHANGE_PARAMETERS

    @cached_property
    def product(self) -> Product:
        return get_object_or_404(_FUTURES, symbol=self.kwargs["symbol"])

    def get_title(self) -> str:
        return f"Change the margin of {self.product}"

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = super().get_form(form_class)
        now = parameters_of(self.product, book_day(clock.now()))
        for name in parameters_for(self.product):
            unit = f" {self.product.currency}" if name in _IN_CURRENCY else ""
            help_text = f"Now {figure(getattr(now, name))}{unit}."
            form.fields[name] = ExactField(label=_LABELS[name], required=False, help_text=help_text)
        form.fields["effective_from"] = DayField(label="From", help_text=_FROM_HELP)
        return form

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        day = values.pop("effective_from")
        given = {name: value for name, value in values.items() if value is not None}
        if self.act(product=self.product, effective_from=day, values=given):
            return f"The margin of {self.product} changes from {day}."
        return f"Nothing differs from the margin of {self.product} on {day}."


class CreditForm(forms.Form):
    first = forms.ModelChoiceField(_FUTURES, label="Product", to_field_name="symbol")
    second = forms.ModelChoiceField(_FUTURES, label="Against", to_field_name="symbol")
    percent = ExactField(label="Credit, %", help_text="Zero ends the credit.")
    first_lots = forms.IntegerField(
        label="Lots of the product", required=False, help_text=_LOTS_HELP
    )
    second_lots = forms.IntegerField(
        label="Lots against them", required=False, help_text=_LOTS_HELP
    )
    effective_from = DayField(label="From", help_text=_FROM_HELP)


class CreditPage(_ParameterForm):
    form_class = CreditForm
    title = "Set a credit between two products"
    lead = "Net long lots of one against net short lots of the other take it off both rates."
    controlled = controlled.SET_CREDIT

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(**values)
        sentence = "The credit between {first} and {second} is {percent}% from {effective_from}."
        return sentence.format(**values)
