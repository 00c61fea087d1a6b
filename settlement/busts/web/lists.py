"""The requests that a user may see, and the ranges."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse_lazy
from django.utils.html import format_html

from contracts.models import Product
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import ExactField, FormPage
from core.web.lists import ListPage
from core.web.tables import Moment, Number, Table, Text
from members.models import User
from settlement.busts import controlled
from settlement.busts.models import Bust, RangeChange, Status, Unit
from settlement.busts.ranges import ranges_in_force
from settlement.busts.reading import BustFilters, Case, busts_for
from settlement.busts.web.fields import CodesField

TONES = {
    Status.REQUESTED: "busy",
    Status.AWAITING_CONSENT: "warning",
    Status.SCHEDULED: "busy",
    Status.CARRIED_OUT: "good",
    Status.REJECTED: "bad",
}


class StatusBadge(Text):
    def render(self, record: Any, bound_column: Any) -> str:
        tone = TONES.get(record.status, "quiet")
        return format_html('<span class="badge {}">{}</span>', tone, record.status.label)


class BustTable(Table):
    bust = Text("Bust", lambda case: str(case.bust), sort="id", link=lambda case: case.bust.path)
    status = StatusBadge("Status", "status.value")
    asked_by = Text("Asked by", lambda case: case.bust.member.code if case.form else "Other side")
    instrument = Text("Instrument", lambda case: ", ".join(case.instruments), css_class="prose")
    trades = Number("Trades", lambda case: len(case.lines), css_class="optional")
    lots = Number("Lots", css_class="optional")
    received_at = Moment("Received", "bust.received_at", sort="received_at", css_class="roomy")
    answer_by = Moment("Answer by")


def busts_awaiting(user: User) -> QuerySet[Bust]:
    return busts_for(user).filter(pk__in=Bust.objects.awaiting(user)).order_by("id")


def waiting_for(user: User) -> dict[str, Any] | None:
    """All that await the user, as each has a deadline."""
    cases = [Case(bust, user) for bust in busts_awaiting(user)]
    hidden = ("asked_by",) if user.member_id else ("answer_by",)
    return {"table": BustTable(cases, exclude=hidden), "count": len(cases)} if cases else None


class BustsPage(ListPage):
    permission = Permission.VIEW_BUSTS
    title = "Trade busts"
    lead = "Requests to put right a trade that was made in error, latest first."
    template_name = "busts/busts.html"
    table_class = BustTable
    filterset_class = BustFilters
    ordering = ("-id",)
    empty_text = "No bust has been requested."

    def get_queryset(self) -> QuerySet[Bust]:
        return busts_for(self.user)

    def rows(self, records: Iterable[Bust]) -> Iterable[Case]:
        return (Case(bust, self.user) for bust in records)


class RangeChangeTable(Table):
    name = Text("Range", sort="name")
    symbols = Text("Products", lambda change: ", ".join(change.symbols), css_class="prose")
    unit = Text("Unit")
    no_cancel = Number("No cancellation, up to")
    discretionary = Number("Discretionary, up to")
    entered_at = Moment("Changed", sort="entered_at")


class RangesPage(ListPage):
    permission = Permission.VIEW_MARKET
    title = "Bust ranges"
    lead = (
        "How far a trade is from its reference price decides what can be done about it. A product "
        "with no range here takes a third and two thirds of its static band."
    )
    template_name = "busts/ranges.html"
    table_class = RangeChangeTable
    ordering = ("-id",)
    empty_text = "Nothing has been changed, so these are the ranges that Novate ships with."

    def get_queryset(self) -> QuerySet[RangeChange]:
        return RangeChange.objects.all()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        products, rows = Product.objects.in_bulk(field_name="symbol"), []
        for each in ranges_in_force().values():
            product = next((products[s] for s in each.symbols if s in products), None)
            figures = (each.no_cancel, each.discretionary) if each.unit == Unit.TICKS else ()
            widths = [int(n) * product.trading_tick for n in figures] if product else []
            rows.append((each, widths))
        return super().get_context_data(ranges=rows, **kwargs)


class RangeForm(forms.Form):
    name = forms.CharField(max_length=40, help_text="A name that is not in use adds a range.")
    symbols = CodesField(label="Products", required=False, help_text="Their symbols.")
    unit = forms.ChoiceField(choices=Unit.choices)
    no_cancel = ExactField(label="No cancellation, up to")
    discretionary = ExactField(label="Discretionary, up to", help_text="Beyond it is mandatory.")


class RangePage(FormPage):
    permission = Permission.MANAGE_MARKET
    title = "Set a bust range"
    lead = "It counts for requests from now on."
    form_class = RangeForm
    success_url = reverse_lazy("bust-ranges")
    controlled = controlled.SET_RANGE

    def get_initial(self) -> dict[str, Any]:
        known = ranges_in_force().get(self.request.GET.get("name", ""))
        return vars(known) | {"symbols": " ".join(known.symbols)} if known else {}

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        return f"The range {self.act(**values).name} is set."
