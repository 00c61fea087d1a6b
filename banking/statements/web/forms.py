"""What staff do with a line."""

from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404

from accounts.models import Category
from banking.statements import controlled
from banking.statements.cash_book import open_records
from banking.statements.matches import HOUSE_ACCOUNTS, overlap
from banking.statements.models import BankLine, Match, MatchKind
from banking.statements.services import find_due, find_line, find_record
from banking.statements.web.lines import OfLine
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import CodeField, ExactField, FormPage
from margin.collateral.models import Due


def _amount() -> ExactField:
    help_text = "Without a sign. Leave it empty for as much as fits."
    return ExactField(label="Amount, USD", required=False, help_text=help_text)


class _LineFormPage(OfLine, FormPage):
    permission = Permission.APPROVE_COLLATERAL
    template_name = "bank/line_form.html"

    def get_success_url(self) -> str:
        return self.line.get_absolute_url()

    def arguments(self, values: dict[str, Any]) -> dict[str, Any]:
        return values

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        match = self.act(line=self.line, **self.arguments(values))
        return f"{match.description}: {abs(match.amount_usd):,.2f} USD."


class PayForm(forms.Form):
    due = CodeField(
        label="The due's reference",
        max_length=100,
        widget=forms.TextInput(attrs={"list": "dues", "autocomplete": "off"}),
    )
    amount_usd = _amount()


class PayPage(_LineFormPage):
    title = "Pay a due"
    form_class = PayForm
    submit_label = "Pay the due"
    controlled = controlled.PAY

    def dues(self) -> list[Due]:
        dues = Due.objects.outstanding().select_related("clearing_member").order_by("due_at", "id")
        return list(dues.outgoing() if self.line.suspense_usd < 0 else dues.incoming())

    def arguments(self, values: dict[str, Any]) -> dict[str, Any]:
        return values | {"due": find_due(values["due"])}


class DepositForm(forms.Form):
    clearing_member = CodeField(label="Clearing member", max_length=20)
    category = forms.ChoiceField(choices=[("", "Choose"), *Category.choices])
    amount_usd = _amount()


class DepositPage(_LineFormPage):
    title = "Credit as a deposit"
    form_class = DepositForm
    submit_label = "Credit the deposit"
    controlled = controlled.DEPOSIT


class TieForm(forms.Form):
    record = forms.TypedChoiceField(
        coerce=int, help_text="Money that is in the books already, so nobody is credited again."
    )
    amount_usd = _amount()


class TiePage(_LineFormPage):
    title = "Tie to a record"
    form_class = TieForm
    submit_label = "Tie them"
    controlled = controlled.TIE

    def get_form(self, form_class: Any = None) -> Any:
        form, line = super().get_form(form_class), self.line
        records = [
            r for r in open_records() if line.is_opening or overlap(r.open_usd, line.amount_usd)
        ]
        form.fields["record"].choices = [
            ("", "Choose" if records else "No record is open"),
            *(
                (r.entry.pk, f"{r.open_usd:,f} USD, {r.entry.value_date}, {r.title}")
                for r in sorted(records, key=lambda r: abs(r.open_usd - line.suspense_usd))
            ),
        ]
        return form

    def arguments(self, values: dict[str, Any]) -> dict[str, Any]:
        return values | {"record": find_record(values["record"])}


class BookForm(forms.Form):
    kind = forms.ChoiceField(
        label="It is",
        choices=[("", "Choose"), *((kind, MatchKind(kind).label) for kind in HOUSE_ACCOUNTS)],
    )
    amount_usd = _amount()
    reason = forms.CharField(max_length=500)


class BookPage(_LineFormPage):
    title = "Book to the house"
    form_class = BookForm
    submit_label = "Book it"
    controlled = controlled.BOOK


class ReturnForm(forms.Form):
    other_line = forms.IntegerField(
        label="The other line's number",
        min_value=1,
        max_value=2**31 - 1,
        help_text="Of the same money, going the other way. Send it back at the bank first.",
    )
    unwind = forms.BooleanField(
        label="Undo what the other line paid",
        required=False,
        help_text="For a payment that came back, or a credit that the bank took back.",
    )
    reason = forms.CharField(max_length=500)


class ReturnPage(_LineFormPage):
    title = "Mark as returned"
    form_class = ReturnForm
    submit_label = "Set them against each other"
    controlled = controlled.RETURN

    def arguments(self, values: dict[str, Any]) -> dict[str, Any]:
        return values | {"other_line": find_line(values["other_line"])}


class UndoForm(forms.Form):
    reason = forms.CharField(max_length=500, help_text="A member whom it concerns can read it.")


class UndoPage(_LineFormPage):
    form_class = UndoForm
    submit_label = "Undo the match"
    controlled = controlled.UNDO

    @cached_property
    def match(self) -> Match:
        return get_object_or_404(Match.objects.visible_to(self.user), pk=self.kwargs["pk"])

    @cached_property
    def line(self) -> Any:
        return BankLine.objects.with_state().get(pk=self.match.line_id)

    def get_title(self) -> str:
        return f"Undo: {self.match.description}"

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(match=self.match, **values)
        return f"{abs(self.match.amount_usd):,.2f} USD is back in suspense."
