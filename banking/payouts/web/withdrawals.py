from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse, reverse_lazy

from accounts.models import CollateralDeposit
from banking.payouts import controlled
from banking.payouts.filters import WithdrawalFilters
from banking.payouts.references import cash_withdrawals
from banking.payouts.web.columns import Action, Status, category_label
from banking.payouts.withdrawals import WAITING, Withdrawn, described
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import FormPage
from core.web.lists import ListPage
from core.web.tables import Number, Table, Text


def _action(row: Withdrawn) -> tuple[str, str] | None:
    if row.status == WAITING:
        return "Paid by hand", reverse("withdrawal-paid", args=[row.pk])
    return ("Undo", reverse("withdrawal-unpaid", args=[row.pk])) if row.can_be_unmarked else None


class WithdrawalTable(Table):
    reference = Text("Reference", sort="id")
    day = Text("Day", "movement.day", sort="day")
    clearing_member = Text("CM", "movement.clearing_member.code", sort="clearing_member__code")
    category = Text("Category", lambda row: category_label(row.movement.category))
    amount_usd = Number("Amount, USD")
    status = Status("Status")
    file = Text(
        "File",
        lambda row: row.file and str(row.file),
        link=lambda row: row.file and row.file.get_absolute_url(),
        css_class="optional",
    )
    note = Text("Note", css_class="clipped")
    action = Action("", _action)


class WithdrawalsPage(ListPage):
    permission = Permission.VIEW_HOUSE
    title = "Withdrawals"
    lead = "Approved withdrawals of USD. One that is paid by hand stays out of every file."
    template_name = "payouts/withdrawals.html"
    table_class = WithdrawalTable
    filterset_class = WithdrawalFilters
    ordering = ("-id",)
    empty_text = "No withdrawal of USD has been approved yet."

    def get_queryset(self) -> QuerySet[CollateralDeposit]:
        return cash_withdrawals().select_related("clearing_member")

    def rows(self, records: Iterable[CollateralDeposit]) -> list[Withdrawn]:
        return described(records)

    def hidden_columns(self) -> tuple[str, ...]:
        return () if MarkPaidPage.is_open_to(self.user) else ("action",)


class _MarkPage(FormPage):
    permission = Permission.APPROVE_COLLATERAL
    success_url = reverse_lazy("cash-withdrawals")

    @cached_property
    def withdrawn(self) -> Withdrawn:
        return described([get_object_or_404(cash_withdrawals(), pk=self.kwargs["pk"])])[0]

    def get_title(self) -> str:
        row = self.withdrawn
        return f"{self.title}: {row.amount_usd:,f} USD to {row.movement.clearing_member}"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(withdrawal=self.withdrawn.movement, **values)
        return f"{self.withdrawn.reference} is recorded as {self.title.lower()}."


class BankReferenceForm(forms.Form):
    bank_reference = forms.CharField(max_length=100)


class MarkPaidPage(_MarkPage):
    title = "Paid by hand"
    lead = "It will then go in no payment file."
    form_class = BankReferenceForm
    submit_label = "Record it as paid"
    controlled = controlled.MARK_PAID


class ReasonForm(forms.Form):
    reason = forms.CharField(max_length=500)


class MarkUnpaidPage(_MarkPage):
    title = "Not paid"
    lead = "For a record that was a mistake, or money that came back. It can then be paid again."
    form_class = ReasonForm
    submit_label = "Record it as not paid"
    controlled = controlled.MARK_UNPAID
