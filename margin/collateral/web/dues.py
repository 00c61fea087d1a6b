"""Margin calls and obligations, and the payments against them."""

from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from core import clock
from core.permissions import Permission
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Number, Table, Text
from margin.collateral import release
from margin.collateral.filters import DueFilters, PaymentFilters
from margin.collateral.models import Due, Payment
from margin.collateral.standing import read_standing
from margin.collateral.unpaid import outstanding_totals
from margin.collateral.web.columns import Minute, StatusColumn, category_of, pool_url, status_badge


class DueTable(Table):
    due = Text("Item", str, sort="id", link=Due.get_absolute_url)
    day = Text("Day", sort="day", css_class="roomy")
    clearing_member = Text(
        "CM", "clearing_member.code", sort="clearing_member__code", link=pool_url
    )
    category = Text("Category", category_of, sort="category")
    amount_usd = Number("Amount, USD", sort="amount_usd", css_class="roomy")
    paid_usd = Number("Paid, USD", sort="paid_usd", css_class="spacious")
    outstanding_usd = Number("To pay, USD", css_class="strong")
    due_at = Minute("Due", sort="due_at")
    status = StatusColumn("Status", sort="status")
    reference = Text("Reference", sort="reference", css_class="optional")


class DuesPage(ListPage):
    permission = Permission.VIEW_COLLATERAL
    title = "Calls and payments"
    lead = (
        "Margin calls, obligations and other dues. What is overdue comes first. Times are Dubai's."
    )
    template_name = "collateral/dues.html"
    table_class = DueTable
    filterset_class = DueFilters
    ordering = ("unpaid_by", "-id")
    empty_text = "Nothing has been called, and no run has left an obligation yet."

    def get_queryset(self) -> QuerySet[Due]:
        visible = Due.objects.visible_to(self.user).select_related("clearing_member")
        return visible.with_status(clock.now())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        totals = outstanding_totals(Due.objects.visible_to(self.user), clock.now())
        return super().get_context_data(totals=totals, **kwargs)


class OfDue(Page):
    @cached_property
    def due(self) -> Any:
        visible = Due.objects.visible_to(self.user).select_related("clearing_member")
        return get_object_or_404(visible.with_status(clock.now()), pk=self.kwargs["pk"])


class DuePage(OfDue):
    permission = Permission.VIEW_COLLATERAL
    template_name = "collateral/due.html"

    def get_title(self) -> str:
        return str(self.due)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        due = self.due
        workings = [(line["part"], Decimal(line["amount_usd"])) for line in due.workings]
        if due.outstanding_usd:
            kwargs["standing"] = read_standing(due.clearing_member, due.category, now=clock.now())
        if due.outstanding_usd and due.is_outgoing:
            kwargs["held"] = release.obstacles(due.clearing_member, due.category, clock.now())
        return super().get_context_data(
            due=due,
            badge=status_badge(due.status),
            workings=workings,
            workings_sum=sum(figure for _, figure in workings),
            payments=due.payments.select_related("reversal"),
            **kwargs,
        )


class PaymentTable(Table):
    value_date = Text("Value date", sort="value_date")
    due = Text("Against", lambda row: str(row.due), link=lambda row: row.due.get_absolute_url())
    clearing_member = Text("CM", "due.clearing_member.code", sort="due__clearing_member__code")
    category = Text("Category", lambda row: category_of(row.due), css_class="optional")
    amount_usd = Number("Amount, USD", sort="amount_usd")
    bank_reference = Text("Bank reference", css_class="clipped")
    recorded_by = Text("By", css_class="optional")
    recorded_at = Minute("Recorded", sort="recorded_at", css_class="roomy")


class PaymentsPage(ListPage):
    permission = Permission.VIEW_COLLATERAL
    title = "Payments"
    lead = "Money that staff have recorded as moved. A negative amount reverses a mistake."
    template_name = "collateral/payments.html"
    table_class = PaymentTable
    filterset_class = PaymentFilters
    ordering = ("-id",)
    empty_text = "No payment has been recorded yet."

    def get_queryset(self) -> QuerySet[Payment]:
        return Payment.objects.visible_to(self.user).select_related("due__clearing_member")
