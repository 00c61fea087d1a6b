"""The list of wholesale trades, and the form that reports one."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.urls import reverse, reverse_lazy

from approvals.models import Request
from approvals.services import Signatory, path_of
from approvals.web.lists import StatusBadge
from clearing.models import MAX_LOTS
from clearing.moves.lines import Side
from clearing.moves.pickers import Picker
from clearing.moves.web.forms import HeadForm
from clearing.wholesale.reading import Report, ReportFilters, describe, reported_to
from clearing.wholesale.services import MOST_RELATED_CHARACTERS, report_trade
from clearing.wholesale.sizes import KIND_CHOICES
from contracts.days import current_day
from contracts.models import Instrument
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import CodeField, ExactField, FormPage
from core.web.lists import ListPage
from core.web.tables import Moment, Number, Table, Text


def _holder(member: str, account: str | None) -> str:
    return f"{member}/{account}" if account else member


def _trade_url(row: Report) -> str | None:
    return reverse("trade", args=[row.trade_id]) if row.trade_id else None


class RequestStatus(StatusBadge):
    def render(self, record: Any, bound_column: Any) -> str:
        return super().render(record.request, bound_column)


class ReportTable(Table):
    report = Text(
        "Request", lambda row: str(row.request), sort="id", link=lambda row: path_of(row.request)
    )
    executed_at = Moment("Agreed", "deal.executed_at", css_class="optional")
    kind = Text("Kind", "deal.words", sort="details__kind")
    instrument = Text("Instrument", "deal.instrument", sort="details__instrument")
    quantity = Number("Lots", "deal.quantity", sort="details__quantity")
    price = Number("Price", "deal.price")
    buyer = Text("Buyer", lambda row: _holder(row.buyer, row.buy_account))
    seller = Text("Seller", lambda row: _holder(row.seller, row.sell_account))
    status = RequestStatus("Status", "request.status", sort="status")
    trade_id = Text("Trade ID", link=_trade_url, css_class="roomy")


class WholesalePage(ListPage):
    permission = Permission.VIEW_MOVES
    title = "Wholesale trades"
    lead = "Block, EFP and EFS trades. One side reports, the other confirms, and staff approve."
    template_name = "wholesale/list.html"
    table_class = ReportTable
    filterset_class = ReportFilters
    ordering = ("-id",)
    empty_text = "No wholesale trade has been reported."

    def get_queryset(self) -> QuerySet[Request]:
        return reported_to(self.user)

    def rows(self, records: Iterable[Request]) -> Iterable[Report]:
        return describe(records, self.user)


class ReportForm(HeadForm):
    kind = forms.ChoiceField(
        choices=KIND_CHOICES, help_text="An EFP is against a physical trade, an EFS against a swap."
    )
    side = forms.ChoiceField(
        label="Your side", choices=[("", "Choose"), *((s.value, s.capitalize()) for s in Side)]
    )
    instrument = CodeField(
        max_length=30, widget=forms.TextInput({"list": "suggestions", "autocomplete": "off"})
    )
    quantity = forms.IntegerField(
        label="Lots",
        min_value=1,
        max_value=MAX_LOTS,
        widget=forms.TextInput({"inputmode": "numeric", "autocomplete": "off"}),
    )
    price = ExactField()
    account = CodeField(
        label="Your account",
        max_length=40,
        widget=Picker("suggest-accounts"),
        help_text="The other member never sees it.",
    )
    other_member = CodeField(max_length=5, help_text="It names its own account when it confirms.")
    executed_at = forms.DateTimeField(
        label="Agreed at, Dubai time",
        required=False,
        widget=forms.DateTimeInput(attrs={"type": "datetime-local"}),
        help_text="Empty means this moment.",
    )
    related = forms.CharField(
        label="Related position",
        required=False,
        max_length=MOST_RELATED_CHARACTERS,
        help_text="For an EFP or EFS: what, how much, and its reference. Both members read it.",
    )
    field_order = [
        *("member", "kind", "side", "instrument", "quantity", "price", "account"),
        *("other_member", "executed_at", "related"),
    ]


class ReportPage(FormPage):
    permission = (Permission.ALLOCATE, Permission.LODGE_FORMS)
    title = "Report a wholesale trade"
    lead = "It lapses unless it is confirmed and approved before the open day's nightly run."
    template_name = "wholesale/report.html"
    form_class = ReportForm
    submit_label = "Report the trade"
    success_url: Any = reverse_lazy("wholesale")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"user": self.user}

    def suggestions(self) -> list[str]:
        if not (day := current_day()):
            return []
        live = Instrument.objects.filter(near=None, last_trading_day__gte=day)
        return [each.name for each in live if each.trades_on(day)]

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        deal = dict(values)
        signatory = Signatory(deal.pop("signatory"), deal.pop("designation"))
        request = report_trade(**deal, signatory=signatory, user=self.user, now=stamp.at)
        self.success_url = path_of(request)
        return f"{request} is reported, and awaits confirmation by {request.counterparty}."
