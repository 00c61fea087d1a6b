"""The list of deliveries, one with its workings, and the form that marks them done."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Case, QuerySet, When
from django.shortcuts import get_object_or_404
from django.urls import reverse_lazy
from django.utils.html import format_html

from core.audit_log import Stamp
from core.permissions import Permission
from core.refusals import Refusal
from core.web.forms import FormPage
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Number, Table, Text
from margin.models import Delivery
from settlement.deliveries import controlled, reading
from settlement.deliveries.reading import IN_ORDER, Notice, State, deliveries_for, describe
from settlement.deliveries.services import MOST_AT_ONCE, MOST_REFERENCE_CHARACTERS

_TONES: dict[str, str] = {State.AWAITED: "busy", State.OVERDUE: "bad", State.DONE: "good"}
_MOST_ID_DIGITS = 9


def badge(status: str) -> str:
    return format_html('<span class="badge {}">{}</span>', _TONES[status], State(status).label)


class Status(Text):
    def shown(self, cell: Any) -> str:
        return badge(cell)


class Selection(Text):
    """Belongs to the form `selection`, which stands outside the table."""

    css_class = "pick"
    is_exported = False

    def shown(self, cell: Any) -> str:
        box = '<input type="checkbox" form="selection" name="id" value="{}" aria-label="Select {}">'
        return "" if cell.done else format_html(box, cell.delivery.pk, cell.delivery)


class DeliveryTable(Table):
    pick = Selection("", lambda row: row)
    account = Text(
        "Account", lambda row: str(row.delivery.account), sort=IN_ORDER[1:], link=lambda r: r.url
    )
    instrument = Text("Instrument", "delivery.instrument.name", sort="instrument__name")
    direction = Text("Must", lambda row: row.direction.capitalize(), sort="lots")
    lots = Number("Lots", css_class="roomy")
    quantity = Number("Quantity")
    unit = Text("Of")
    invoice_amount = Number("Invoice", css_class="strong")
    margin_held = Number("Margin held", css_class="roomy")
    currency = Text("In", css_class="optional")
    delivery_day = Text("Delivery day", "due_on")
    status = Status("Status", lambda row: row.status.value)


class DeliveriesPage(ListPage):
    permission = Permission.VIEW_RISK
    title = "Deliveries"
    lead = "Lots that were open at expiry. Their delivery margin is held until they are done."
    template_name = "deliveries/list.html"
    table_class = DeliveryTable
    filterset_class = reading.DeliveryFilters
    ordering = ("is_done", "-day", *IN_ORDER)
    empty_text = "No physically delivered product has expired with lots open."

    def get_queryset(self) -> QuerySet[Delivery]:
        return deliveries_for(self.user).alias(is_done=Case(When(done=None, then=0), default=1))

    def rows(self, records: Iterable[Delivery]) -> Iterable[Notice]:
        return describe(records)

    def hidden_columns(self) -> tuple[str, ...]:
        return () if MarkDonePage.is_open_to(self.user) else ("pick",)


class DeliveryPage(Page):
    permission = Permission.VIEW_RISK
    template_name = "deliveries/delivery.html"

    @cached_property
    def notice(self) -> Notice:
        return next(describe([get_object_or_404(deliveries_for(self.user), pk=self.kwargs["pk"])]))

    def get_title(self) -> str:
        return f"Delivery of {self.notice.delivery}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        notice = self.notice
        return super().get_context_data(
            notice=notice, delivery=notice.delivery, badge=badge(notice.status), **kwargs
        )


class DoneForm(forms.Form):
    reference = forms.CharField(
        max_length=MOST_REFERENCE_CHARACTERS,
        help_text="The bank's or the vault's. The members concerned can read it.",
    )
    early = forms.BooleanField(label="It was done before its delivery day", required=False)


class MarkDonePage(FormPage):
    permission = Permission.APPROVE_COLLATERAL
    title = "Mark deliveries done"
    lead = "Only once both the goods and the money have moved. It cannot be undone."
    template_name = "deliveries/done.html"
    form_class = DoneForm
    submit_label = "Mark done and release the margin"
    success_url = reverse_lazy("deliveries")
    controlled = controlled.MARK_DONE

    @cached_property
    def chosen(self) -> list[Notice]:
        asked = self.request.GET.getlist("id")[:MOST_AT_ONCE]
        ids = [int(each) for each in asked if each.isdecimal() and len(each) <= _MOST_ID_DIGITS]
        return list(describe(deliveries_for(self.user).filter(pk__in=ids).order_by(*IN_ORDER)))

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = super().get_form(form_class)
        if not any(each.as_of < each.due_on for each in self.chosen):
            del form.fields["early"]
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        table = DeliveryTable(self.chosen, exclude=("pick",))
        return super().get_context_data(table=table, **kwargs)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        if not (ids := [each.delivery.pk for each in self.chosen]):
            raise Refusal("unknown_delivery", "Tick the deliveries in the list first.")
        count = self.act(ids=ids, **values)
        if not count:
            return "That was done already."
        return f"{count:,} {'delivery is' if count == 1 else 'deliveries are'} marked done."
