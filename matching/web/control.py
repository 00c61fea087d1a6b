"""Market operations: halts, wider bands, spread conventions and broadcasts."""

from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse_lazy

from contracts.days import current_day
from core import clock
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import CodeField, ExactField, FormPage
from core.web.lists import ListPage
from core.web.tables import Moment, Table, Text
from matching.controls import LONGEST_REASON
from matching.desk import control, messages
from matching.desk.board import STATE_WORDS
from matching.desk.listed import names_and_symbols
from matching.desk.models import LONGEST_BROADCAST, Broadcast
from matching.market_data import market_status
from matching.models import Order, SpreadConvention


class BroadcastTable(Table):
    at = Moment("Sent", sort="id")
    sent_by = Text("By")
    text = Text("Message", css_class="prose")


class ControlPage(ListPage):
    permission = Permission.VIEW_HOUSE
    title, tab = "Market control", "control"
    lead = "Each control binds the next order, and is broadcast with its reason."
    template_name = "trading/control.html"
    table_class = BroadcastTable
    ordering = ("-id",)
    empty_text = "Nothing has been broadcast."

    def get_queryset(self) -> QuerySet[Broadcast]:
        return messages.broadcasts_for(self.user, clock.now())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        status, halts = market_status(), control.halts_in_force().order_by("-id")
        conventions = SpreadConvention.objects.current().filter(buys_far=True)
        return super().get_context_data(
            status=status,
            state=STATE_WORDS[status.state],
            working=Order.objects.working().count(),
            halts=[(control.subject_of(halt), halt) for halt in halts],
            widenings=list(map(control.in_quote_units, control.widenings_on(current_day()))),
            conventions=list(map(control.convention_of, conventions.select_related("product"))),
        )


def _name(**kwargs: Any) -> CodeField:
    box = forms.TextInput(attrs={"list": "suggestions", "autocomplete": "off"})
    return CodeField(max_length=30, widget=box, **kwargs)


def _reason() -> forms.CharField:
    return forms.CharField(max_length=LONGEST_REASON, help_text="Every participant sees it.")


class _Control(FormPage):
    permission = Permission.MANAGE_MARKET
    success_url = reverse_lazy("market-control")

    def suggestions(self) -> list[str]:
        return names_and_symbols(current_day())


class HaltForm(forms.Form):
    subject = _name(label="Instrument or product", required=False)
    is_everything = forms.BooleanField(label="Or the whole market", required=False)
    reason = _reason()

    def clean(self) -> None:
        values = self.cleaned_data
        if bool(values.get("subject")) == values.pop("is_everything"):
            self.add_error("subject", "Either name one, or choose the whole market.")


class HaltPage(_Control):
    title = submit_label = "Halt trading"
    lead = "Orders stay in the book and can be cancelled. A month's halt stops its spreads too."
    form_class = HaltForm

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        return control.halt(actor=self.user, **values, now=stamp.at)


class ResumePage(_Control):
    title = submit_label = "Resume trading"
    lead = "It lifts this one halt. Another on the product or the market stays."
    form_class = HaltForm

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        return control.resume(actor=self.user, **values, now=stamp.at)


class WideningForm(forms.Form):
    instrument = _name()
    extra_static = ExactField(label="Static band, wider by", initial=Decimal(0))
    extra_dynamic = ExactField(label="Dynamic band, wider by", initial=Decimal(0))
    reason = _reason()


class WidenPage(_Control):
    title = "Widen a band"
    lead = "On each side, in quote units, for the open day. It replaces an earlier widening."
    form_class = WideningForm

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        return control.widen_band(actor=self.user, **values, now=stamp.at)


class ConventionForm(forms.Form):
    product = CodeField(max_length=12)
    buys_far = forms.BooleanField(
        label="The buyer of a spread buys the far month",
        required=False,
        help_text="Its spreads then make no implied orders.",
    )
    flat_band = ExactField(
        initial=Decimal(0), help_text="Around zero, if so. Zero leaves it to the product's terms."
    )


class ConventionPage(_Control):
    title = "Set a spread convention"
    lead = "Changing the month that a buyer buys cancels the product's working spread orders."
    form_class = ConventionForm

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        return control.set_spread_convention(actor=self.user, **values, now=stamp.at)


class BroadcastForm(forms.Form):
    text = forms.CharField(
        label="Message", max_length=LONGEST_BROADCAST, widget=forms.Textarea(attrs={"rows": 3})
    )


class BroadcastPage(_Control):
    title = "Broadcast a message"
    lead = "It appears on every trading screen, and cannot be taken back."
    form_class = BroadcastForm
    submit_label = "Send"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        messages.announce(actor=self.user, text=values["text"], now=stamp.at)
        return "The message is sent."
