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
from margin.collateral.models import Due
from margin.models import Delivery
from settlement.deliveries import controlled, invoices, reading
from settlement.deliveries.reading import IN_ORDER, Notice, State, deliveries_for, describe
from settlement.deliveries.services import MOST_AT_ONCE, MOST_REFERENCE_CHARACTERS

_TONES: dict[str, str] = {
    State.AWAITED: "busy",
    State.OVERDUE: "bad",
    State.DONE: "good",
    State.IN_CASH: "good",
}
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
        notice, delivery = self.notice, self.notice.delivery
        holding = {"account": delivery.account_id, "instrument": delivery.instrument_id}
        others = deliveries_for(self.user).filter(**holding).exclude(pk=delivery.pk).order_by("id")
        dues = invoices.dues_of(notice).filter(pk__in=Due.objects.visible_to(self.user))
        return super().get_context_data(
            notice=notice,
            delivery=delivery,
            badge=badge(notice.status),
            other_parts=DeliveryTable(list(describe(others)), exclude=("pick",)),
            is_collected=reading.is_collected(delivery.instrument),
            dues=dues,
            **kwargs,
        )


class DoneForm(forms.Form):
    reference = forms.CharField(
        max_length=MOST_REFERENCE_CHARACTERS,
        help_text="The bank's or the vault's. The members concerned can read it.",
    )
    lots = forms.IntegerField(
        label="Lots done, if not all",
        required=False,
        min_value=1,
        help_text="The rest stay awaited, with their margin.",
    )
    early = forms.BooleanField(label="It was done before its delivery day", required=False)


class TickedPage(FormPage):
    """A form about the deliveries that were ticked in the list."""

    permission = Permission.APPROVE_COLLATERAL
    template_name = "deliveries/done.html"
    success_url = reverse_lazy("deliveries")

    @cached_property
    def chosen(self) -> list[Notice]:
        asked = self.request.GET.getlist("id")[:MOST_AT_ONCE]
        ids = [int(each) for each in asked if each.isdecimal() and len(each) <= _MOST_ID_DIGITS]
        return list(describe(deliveries_for(self.user).filter(pk__in=ids).order_by(*IN_ORDER)))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        table = DeliveryTable(self.chosen, exclude=("pick",))
        return super().get_context_data(table=table, **kwargs)


class MarkDonePage(TickedPage):
    title = "Mark deliveries done"
    lead = "Only once the goods have moved, and the money too unless the house collects it."
    form_class = DoneForm
    submit_label = "Mark done and release the margin"
    controlled = controlled.MARK_DONE

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = super().get_form(form_class)
        if not any(each.as_of < each.due_on for each in self.chosen):
            del form.fields["early"]
        if len(self.chosen) != 1:
            del form.fields["lots"]
        return form

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        if not (ids := [each.delivery.pk for each in self.chosen]):
            raise Refusal("unknown_delivery", "Tick the deliveries in the list first.")
        count = self.act(ids=ids, **values)
        if not count:
            return "That was done already."
        return f"{count:,} {'delivery is' if count == 1 else 'deliveries are'} marked done."
