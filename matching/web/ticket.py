"""Entering, amending and cancelling orders, and asking for a quote."""

from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html_join

from clearing.models import MAX_LOTS
from contracts.days import current_day
from core.audit_log import Stamp
from core.clock import dubai_moment
from core.permissions import Permission
from core.refusals import Refusal
from core.web.forms import CodeField, DayField, ExactField
from core.web.pages import Page
from matching import orders
from matching.desk import blotter, messages, tickets
from matching.desk.listed import listed_instrument
from matching.models import Order
from matching.web.actions import ActionForm, ActionPage
from matching.web.wording import outcome, terms

MOST_SUGGESTIONS = 20


def _lots(label: str, **kwargs: Any) -> forms.IntegerField:
    box = forms.TextInput(attrs={"inputmode": "numeric", "autocomplete": "off"})
    return forms.IntegerField(label=label, min_value=1, max_value=MAX_LOTS, widget=box, **kwargs)


class TicketForm(ActionForm):
    instrument = CodeField(max_length=30)
    side = forms.TypedChoiceField(choices=Order.Side.choices, coerce=int)
    lots = _lots("Lots")
    price = ExactField(required=False)
    order_type = forms.ChoiceField(label="Type", choices=Order.Type.choices)
    validity = forms.ChoiceField(choices=Order.Validity.choices)
    trigger = ExactField(required=False, help_text="For a stop.")
    display_lots = _lots("Show", required=False, help_text="For an iceberg: the lots on view.")
    expires_on = DayField(label="Last day", required=False)
    expires_at = forms.TimeField(
        label="Until", required=False, widget=forms.TimeInput(attrs={"type": "time"})
    )
    account = CodeField(label="PKA", max_length=40)
    trader = CodeField(label="For", required=False, max_length=40)


class NewOrderPage(ActionPage):
    permission = Permission.TRADE
    title = "New order"
    form_class = TicketForm
    submit_label = "Send"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        if (until := values["expires_at"]) is not None:
            values = values | {"expires_at": dubai_moment(current_day() or date.max, until)}
        order = tickets.place(actor=self.user, **values).order
        self.fell_short = order.status == Order.Status.CANCELLED
        return outcome(order)


class _OrderAction(ActionPage):
    @cached_property
    def order(self) -> Order:
        return get_object_or_404(blotter.orders_of(self.user), pk=self.kwargs["pk"])

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if self.is_open_to(request.user):
            self.lead = terms(self.order)
            if self.user.member_id and not self.order.is_controlled_by(self.user):
                raise PermissionDenied
        return super().dispatch(request, *args, **kwargs)

    def get_title(self) -> str:
        return f"{self.title} {self.order}"

    def get_success_url(self) -> str:
        return reverse("order", args=[self.order.pk])


class AmendForm(ActionForm):
    lots = _lots("Open lots", required=False, help_text="What you leave empty stays as it is.")
    price = ExactField(required=False)
    trigger = ExactField(required=False)


class AmendPage(_OrderAction):
    permission = Permission.TRADE
    title = submit_label = "Amend"
    form_class = AmendForm

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        return outcome(orders.amend(actor=self.user, order=self.order, **values).order)


class CancelPage(_OrderAction):
    permission = (Permission.TRADE, Permission.MANAGE_MARKET)
    title = "Cancel"
    submit_label = "Cancel the order"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        return outcome(orders.cancel(actor=self.user, order=self.order, **values).order)


class CancelAllForm(ActionForm):
    member = CodeField(label="TM", required=False, max_length=5)
    trader = CodeField(required=False, max_length=40)
    account = CodeField(label="PKA", required=False, max_length=40)
    instrument = CodeField(required=False, max_length=30)


class CancelAllPage(ActionPage):
    permission = (Permission.TRADE, Permission.SQUARE_OFF, Permission.MANAGE_MARKET)
    title = "Cancel working orders"
    lead = "Those that match all that you fill in. With nothing, every order that you control."
    form_class = CancelAllForm
    submit_label = "Cancel the orders"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        count = tickets.cancel_all(actor=self.user, **values).cancelled
        return "Cancelled 1 order." if count == 1 else f"Cancelled {count:,} orders."


class QuoteRequestForm(ActionForm):
    instrument = CodeField(max_length=30)
    side = forms.TypedChoiceField(
        choices=[("", "Both sides"), *Order.Side.choices],
        coerce=int,
        empty_value=None,
        required=False,
    )
    lots = _lots("Lots", required=False)
    price = ExactField(required=False)


class QuoteRequestPage(ActionPage):
    permission = Permission.TRADE
    title = "Request a quote"
    lead = "Everyone who watches the instrument sees it, without your name. It binds nobody."
    form_class = QuoteRequestForm
    submit_label = "Send"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        request = messages.request_quote(
            user=self.user,
            instrument=listed_instrument(values["instrument"]),
            side=values["side"],
            lots=values["lots"],
            price=values["price"],
            client_request_id=values["client_order_id"],
            now=stamp.at,
        )
        return f"Asked for a quote in {request.instrument}."


class AccountSuggestions(Page):
    """The ticket's options for what has been typed, so that thousands of PKAs cost nothing."""

    permission = Permission.TRADE

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        code, typed = (request.GET.get(name, "").replace("\0", "") for name in ("trader", "q"))
        try:
            trader = tickets.trader_named(self.user, code)
        except Refusal:
            return HttpResponse()
        first = tickets.accounts_matching(trader, typed.strip())[:MOST_SUGGESTIONS]
        options = ((each.code, each.name, each.category) for each in first)
        return HttpResponse(format_html_join("", '<option value="{}">{} ({})</option>', options))
