"""Stress tests, settled and live, and the forms for scenarios and the default fund."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

from django import forms
from django.http import HttpRequest
from django.shortcuts import render
from django.urls import reverse_lazy
from django.utils.html import escape

from contracts.days import settled_through
from core import clock
from core.audit_log import Stamp
from core.exports import WRITERS, Cell, Sheet
from core.permissions import Permission
from core.web.downloads import download
from core.web.figures import figure
from core.web.forms import DayField, ExactField, FormPage
from core.web.lists import EXPORT_FORMATS
from core.web.pages import Page
from margin.adequacy import MAY_READ, shocks
from margin.adequacy.live_stress import LiveStressTest
from margin.adequacy.paid_in import fund_paid_in
from margin.adequacy.stress import Stress, StressTest, fund_counts_from, set_default_fund
from margin.collateral.holdings import book_day
from margin.web.fields import PastDayField
from members.web.days import DayPage

_FIGURES = ("margin_usd", "loss_usd", "collateral_usd", "uncovered_usd", "unpaid_usd")


class _ResultsPage(Page):
    permission = MAY_READ
    template_name = "margin/stress.html"
    file_name = "stress"

    @cached_property
    def test(self) -> Stress:
        raise NotImplementedError

    @property
    def is_fund_paid_in(self) -> bool:
        return fund_paid_in(self.test.day) is not None

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (extension := request.GET.get("export", "")) in EXPORT_FORMATS:
            columns = ("date", "scenario", "clearing_member", "category", *_FIGURES)
            sheet = Sheet("Stress tests", columns, self._rows())
            name = f"{self.file_name}-{self.test.day}"
            return download(name, extension, partial(WRITERS[extension], sheet))
        results, asked = self.test.results, request.GET.get("scenario")
        worst = next(iter(results), None)
        chosen = next((each for each in results if each.scenario.name == asked), worst)
        context = self.get_context_data(test=self.test, worst=worst, chosen=chosen)
        return self.render_to_response(context)

    def _rows(self) -> Iterator[tuple[Cell, ...]]:
        for result in self.test.results:
            for loser in result.members:
                for pool in loser.pools:
                    names = self.test.day, result.scenario.name, loser.member.code, pool.category
                    yield *names, *(getattr(pool, name) for name in _FIGURES)


class StressPage(_ResultsPage, DayPage):
    title = "Stress tests"
    lead = "What each clearing member would lose beyond its collateral, on its closing positions."

    @cached_property
    def test(self) -> StressTest:
        return StressTest(self.day)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not self.days:
            return render(request, "margin/no_stress.html", {"view": self})
        return super().get(request, *args, **kwargs)


class LiveStressPage(_ResultsPage):
    title = "Live stress tests"
    lead = "What each clearing member would lose beyond its collateral, on what it holds now."
    file_name = "live-stress"

    @cached_property
    def test(self) -> LiveStressTest:
        return LiveStressTest(now=clock.now())


class _StressForm(FormPage):
    permission = Permission.MANAGE_RISK
    success_url = reverse_lazy("stress")


class NameForm(forms.Form):
    name = forms.CharField(
        max_length=shocks.LONGEST_NAME, help_text="It replaces a scenario of the same name."
    )


class ScenarioPage(_StressForm):
    template_name = "margin/scenario.html"
    form_class = NameForm
    title = "Stress scenario"
    lead = "Write a change as -10% or, for a price, in its quote: +2.50. An empty box stays put."

    def get_initial(self) -> dict[str, Any]:
        initial = super().get_initial()
        if known := shocks.scenarios().get(initial.get("name", "")):
            for side, its in known.sides.items():
                initial |= {f"{side}.{subject}": shock for subject, shock in its.items()}
        return initial

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = super().get_form(form_class)
        shock = partial(forms.CharField, required=False, max_length=30)
        for product in shocks.futures():
            # A form's help is not escaped unless it is told to be.
            help_text = escape(product.quote)
            form.fields[f"prices.{product}"] = shock(label=product.symbol, help_text=help_text)
        for each in shocks.foreign_currencies():
            form.fields[f"rates.{each}"] = shock(label=f"{each} spot", help_text="In percent")
        for future in shocks.optioned_futures():
            form.fields[f"volatilities.{future}"] = shock(
                label=f"{future} volatility", help_text="Points, or percent of itself"
            )
        return form

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        name = values.pop("name")
        sides: dict[str, dict[str, str]] = {"prices": {}, "rates": {}, "volatilities": {}}
        for field, text in values.items():
            side, _, subject = field.partition(".")
            if text:
                sides[side][subject] = text
        shocks.save_scenario(name=name, stamp=stamp, **sides)
        return f"The scenario {name} is saved."


class HistoricalForm(NameForm):
    first_day = PastDayField(label="From the close of")
    last_day = PastDayField(label="To the close of")


class HistoricalPage(_StressForm):
    form_class = HistoricalForm
    title = "Historical scenario"
    lead = "Takes each product's move from its settled prices, or else from its uploaded history."

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        saved = shocks.save_historical_scenario(**values, stamp=stamp)
        moved = ", ".join([*saved.prices, *saved.rates])
        return f"The scenario {saved.name} moves {moved}. What has no history then stays put."


class RemoveForm(forms.Form):
    name = forms.ChoiceField(
        label="Scenario", choices=lambda: [(name, name) for name in shocks.scenarios()]
    )


class RemovePage(_StressForm):
    form_class = RemoveForm
    title = "Remove a scenario"
    lead = "The audit log keeps its shocks."
    submit_label = "Remove"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        shocks.remove_scenario(**values, stamp=stamp)
        return f"The scenario {values['name']} is removed."


class DefaultFundForm(forms.Form):
    amount_usd = ExactField(label="Amount, USD")
    effective_from = DayField(label="From", help_text="Earlier days keep the figure they had.")


class DefaultFundPage(_StressForm):
    form_class = DefaultFundForm
    title = "Set the default fund"
    lead = "Stress tests hold losses against this figure, until contributions have been paid in."

    def get_initial(self) -> dict[str, Any]:
        day = fund_counts_from(settled_through() or book_day(clock.now()))
        return {"effective_from": day} | super().get_initial()

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        day = fund_counts_from(values["effective_from"])
        set_default_fund(**values, stamp=stamp)
        amount = figure(values["amount_usd"])
        kept = "" if day == values["effective_from"] else " Settled days keep the size they had."
        if fund_paid_in(day) is not None:
            self.doubt(["Contributions have been paid in, so stress tests use their sum instead."])
        return f"The default fund is {amount} USD from {day}.{kept}"
