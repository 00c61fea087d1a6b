"""Open positions in options, the forms that decline their exercise, and the declines given."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.db.models import QuerySet
from django.urls import reverse, reverse_lazy
from django.utils.html import format_html_join

from clearing.models import OpenPosition
from core import clock
from core.audit_log import Stamp
from core.permissions import Permission
from core.refusals import Refusal
from core.web.forms import CodeField, FormPage
from core.web.lists import ListPage
from core.web.tables import Moment, Number, Table, Text
from settlement.exercise import controlled
from settlement.exercise.models import Decline
from settlement.exercise.outlook import (
    Prospect,
    open_options,
    prospect_of,
    prospects,
)
from settlement.exercise.reading import IN_ORDER, DatedFilters, HolderFilters, declines_for
from settlement.exercise.services import MOST_REASON_CHARACTERS, find_holding, lots_in_words
from settlement.exercise.window import in_words

_NAMES = ("member", "account", "instrument")


class Deadline(Moment):
    def shown(self, cell: Any) -> str:
        return cell.removesuffix(":00")


class Actions(Text):
    is_exported = False

    def shown(self, cell: Any) -> str:
        return format_html_join(" \N{MIDDLE DOT} ", '<a href="{}">{}</a>', cell)


def _actions(row: Prospect) -> list[tuple[str, str]]:
    names = row.account.member.code, row.account.code, row.series.name
    query = urlencode(dict(zip(_NAMES, names, strict=True)))
    offered = [("decline-exercise", "Decline")] if row.held > 0 else []
    offered += [("withdraw-decline", "Withdraw")] if row.asked != 0 else []
    return [(f"{reverse(route)}?{query}", label) for route, label in offered]


def _outlook(row: Prospect) -> str:
    if row.is_in_the_money is None:
        return "No price yet"
    if not row.is_in_the_money:
        return "Lapses"
    if row.held < 0:
        return "Assignable"
    return "Declined" if row.declined == row.held else "Exercised"


class ProspectTable(Table):
    member = Text("TM", "account.member.code", sort="account__member__code")
    account = Text("Account", "account.code", sort="account__code")
    instrument = Text("Series", "series.name", sort="instrument__name")
    quantity = Number("Lots", "held", sort="net")
    declined = Text(
        "Declined",
        lambda row: "All" if row.declines_all else row.asked or None,
        css_class="number",
    )
    future_price = Number("Future", css_class="optional")
    outlook = Text("At that price", _outlook)
    payoff = Number("Payoff", css_class="optional")
    currency = Text("Ccy", "series.product.currency", css_class="spacious")
    deadline = Deadline("Decline by", css_class="roomy")
    actions = Actions("", _actions)


class OpenOptionsPage(ListPage):
    permission = Permission.VIEW_POSITIONS
    title = "Options to expire"
    lead = (
        "An option that is in the money at its future's final price is exercised, unless its "
        "holder declines by 15 minutes after that day's close."
    )
    template_name = "exercise/list.html"
    table_class = ProspectTable
    filterset_class = HolderFilters
    ordering = IN_ORDER
    empty_text = "No account that you can see holds an option."

    def get_queryset(self) -> QuerySet[OpenPosition]:
        return open_options(OpenPosition.objects.visible_to(self.user))

    def rows(self, records: Iterable[OpenPosition]) -> Iterable[Prospect]:
        return prospects(records, clock.now())

    def hidden_columns(self) -> tuple[str, ...]:
        return () if DeclinePage.is_open_to(self.user) else ("actions",)


def _status(row: Any) -> str:
    if row.lots == 0:
        return "Withdrawal"
    return "Replaced" if row.is_replaced else "Stands"


class DeclineTable(Table):
    received_at = Moment("Received", sort="received_at")
    member = Text("TM", "account.member.code", sort="account__member__code")
    account = Text("Account", "account.code", sort="account__code")
    instrument = Text("Series", "instrument.name", sort="instrument__name")
    declined = Text("Not to exercise", lambda row: lots_in_words(row.lots).capitalize())
    status = Text("Status", _status)
    entered_by = Text("Entered by", css_class="optional")
    reason = Text("Reason", css_class="clipped roomy")


class DeclinesPage(ListPage):
    permission = Permission.VIEW_POSITIONS
    title = "Declined exercises"
    lead = "A position's latest word stands. It reaches only the long lots that are held at expiry."
    template_name = "exercise/list.html"
    table_class = DeclineTable
    filterset_class = DatedFilters
    ordering = ("-id",)
    empty_text = "Nobody that you can see has declined to exercise an option."

    def get_queryset(self) -> QuerySet[Decline]:
        return declines_for(self.user)


class WithdrawForm(forms.Form):
    member = CodeField(label="Trading member", max_length=5)
    account = CodeField(max_length=40)
    instrument = CodeField(label="Series", max_length=64)
    received_at = forms.DateTimeField(
        label="Received, Dubai time",
        required=False,
        help_text="When the member's word reached the house, like 2016-12-28 23:58. Empty is now.",
    )
    reason = forms.CharField(max_length=MOST_REASON_CHARACTERS, help_text="The member can read it.")


class DeclineForm(WithdrawForm):
    lots = forms.IntegerField(
        label="Lots not to exercise",
        required=False,
        min_value=1,
        help_text="Empty is all that the account holds at expiry. It replaces an earlier decline.",
    )
    field_order = [*_NAMES, "lots"]


class DeclinePage(FormPage):
    permission = Permission.DECLINE_EXERCISE
    title = "Decline to exercise"
    lead = "The lots lapse with no payoff, even if they end in the money."
    template_name = "exercise/decline.html"
    form_class: type[forms.Form] = DeclineForm
    submit_label = "Decline"
    success_url = reverse_lazy("open-options")
    controlled = controlled.DECLINE

    @cached_property
    def prospect(self) -> Prospect | None:
        """Of the position that the link named."""
        with suppress(Refusal, forms.ValidationError):
            form = self.get_form()
            names = {n: form.fields[n].clean(form[n].value()) for n in _NAMES if n in form.fields}
            holding = find_holding(self.user, **{"member": ""} | names)
            return prospect_of(holding["account"], holding["series"], clock.now())
        return None

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = super().get_form(form_class)
        if self.user.member_id:
            for name in ("member", "received_at", "reason"):
                del form.fields[name]
        return form

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        holding = find_holding(self.user, **{name: values.pop(name, "") for name in _NAMES})
        done = self.act(**holding, **{"lots": 0} | values)
        if not done.is_changed:
            return f"That was so already: {done.words}."
        self.doubt(done.notes)
        return f"{done.words}. That can be changed until {in_words(done.deadline)}."


class WithdrawPage(DeclinePage):
    title = "Withdraw a decline"
    lead = "All the lots are then exercised, if they end in the money."
    form_class = WithdrawForm
    submit_label = "Withdraw the decline"
