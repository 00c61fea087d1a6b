from functools import cached_property
from itertools import islice
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse, reverse_lazy

from banking.payouts import controlled
from banking.payouts.filters import SetOffFilters
from banking.payouts.models import SetOff
from banking.payouts.set_off import due_with_reference, most_of, possible_pairs
from banking.payouts.web.columns import Action
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import CodeField, ExactField, FormPage
from core.web.lists import ListPage
from core.web.tables import Number, Table, Text
from margin.collateral.models import Due
from margin.collateral.web.columns import Minute
from margin.collateral.web.due_forms import ReasonForm

MOST_PAIRS_SHOWN = 50


def _due_column(title: str, leg: str) -> Text:
    return Text(
        title,
        lambda row: f"{getattr(row, leg).due}, {getattr(row, leg).due.category}",
        link=lambda row: getattr(row, leg).due.get_absolute_url(),
    )


def _undo_link(row: SetOff) -> tuple[str, str] | None:
    return None if row.undoing else ("Undo", reverse("undo-set-off", args=[row.pk]))


class SetOffTable(Table):
    at = Minute("When", "paid_out.recorded_at", sort="id")
    clearing_member = Text("CM", "paid_out.due.clearing_member.code")
    pay_out = _due_column("Owed to it", "paid_out")
    pay_in = _due_column("Owed by it", "paid_in")
    amount_usd = Number("Amount, USD", "paid_out.amount_usd", sort="paid_out__amount_usd")
    by = Text("By", "paid_out.recorded_by", css_class="roomy")
    undone = Text("Undone", lambda row: row.undoing and row.undoing.reason, css_class="clipped")
    undo = Action("", _undo_link)


class SetOffsPage(ListPage):
    permission = Permission.VIEW_HOUSE
    title = "Set-off"
    lead = "A pay-out meets a debt of the same category. Only the house category's meets others."
    template_name = "payouts/set_offs.html"
    table_class = SetOffTable
    filterset_class = SetOffFilters
    ordering = ("-id",)
    empty_text = "Nothing has been set off yet."

    def get_queryset(self) -> QuerySet[SetOff]:
        return SetOff.objects.visible_to(self.user).with_dues()

    def hidden_columns(self) -> tuple[str, ...]:
        return () if SetOffPage.is_open_to(self.user) else ("undo",)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        dues = Due.objects.visible_to(self.user)
        if member := self.request.GET.get("cm", "").replace("\0", ""):
            dues = dues.filter(clearing_member__code=member)
        pairs = [(*pair, most_of(*pair)) for pair in islice(possible_pairs(dues), MOST_PAIRS_SHOWN)]
        return super().get_context_data(pairs=pairs, most_pairs=MOST_PAIRS_SHOWN, **kwargs)


class SetOffForm(forms.Form):
    pay_out = CodeField(label="Owed to the member", max_length=35, help_text="Its reference.")
    pay_in = CodeField(label="Owed by the member", max_length=35, help_text="Its reference.")
    amount_usd = ExactField(
        label="Amount, USD", required=False, help_text="Leave it empty for as much as can be."
    )


class SetOffPage(FormPage):
    permission = Permission.APPROVE_COLLATERAL
    title = "Set a pay-out against a debt"
    lead = "Both count as paid by that much, and no money goes through the bank."
    form_class = SetOffForm
    submit_label = "Set it off"
    success_url = reverse_lazy("set-offs")
    controlled = controlled.SET_OFF

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        dues = {name: due_with_reference(values[name], name) for name in ("pay_out", "pay_in")}
        return f"{self.act(**values | dues).paid_out.amount_usd:,f} USD is set off."


class UndoPage(FormPage):
    permission = Permission.APPROVE_COLLATERAL
    lead = "Both are then owed again."
    form_class = ReasonForm
    submit_label = "Undo the set-off"
    success_url = reverse_lazy("set-offs")
    controlled = controlled.UNDO_SET_OFF

    @cached_property
    def set_off(self) -> SetOff:
        return get_object_or_404(SetOff.objects.visible_to(self.user), pk=self.kwargs["pk"])

    def get_title(self) -> str:
        paid = self.set_off.paid_out
        return f"Undo the set-off of {paid.amount_usd:,f} USD for {paid.due.clearing_member}"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(set_off=self.set_off, **values)
        return f"{self.set_off} is undone."
