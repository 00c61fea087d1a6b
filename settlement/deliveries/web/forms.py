"""The forms that settle deliveries in cash, reopen one, and say how invoices are paid."""

from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.urls import reverse_lazy

from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import CodeField, ExactField, FormPage
from margin.models import Delivery
from settlement.deliveries import controlled
from settlement.deliveries.reading import IN_ORDER, Notice, deliveries_for, describe
from settlement.deliveries.services import MOST_REASON_CHARACTERS
from settlement.deliveries.web.deliveries import TickedPage


class InCashForm(forms.Form):
    price = ExactField(
        help_text="Takers are paid its move from the final price, and deliverers pay."
    )
    reason = forms.CharField(max_length=MOST_REASON_CHARACTERS)
    confirmed = forms.BooleanField(label="The price is right, however far off", required=False)


class SettleInCashPage(TickedPage):
    title = "Settle failed deliveries in cash"
    lead = "Give as many lots of takers as of deliverers. The next run posts the cash."
    form_class = InCashForm
    submit_label = "Settle in cash and release the margin"
    controlled = controlled.SETTLE_IN_CASH

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = super().get_form(form_class)
        for each in self.chosen:
            form.fields[_lots_field(each)] = forms.IntegerField(
                label=f"Lots that {each.delivery.account} does not {each.direction}",
                initial=each.lots,
                min_value=1,
                max_value=each.lots,
            )
        form.order_fields(list(map(_lots_field, self.chosen)))
        if self.chosen:
            form.fields["price"].label = f"Price (the final one is {self.chosen[0].final_price:,f})"
        if not form.is_bound:
            # Offered only once a price has been sent and refused.
            del form.fields["confirmed"]
        return form

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        lots = {each.delivery.pk: values.pop(_lots_field(each)) for each in self.chosen}
        settled = self.act(lots=lots, **values)
        self.doubt(settled.notes)
        return f"They are settled in cash as {settled.settlement}, which the next run posts."


def _lots_field(notice: Notice) -> str:
    return f"lots-{notice.delivery.pk}"


class ReopenForm(forms.Form):
    reason = forms.CharField(max_length=MOST_REASON_CHARACTERS)


class ReopenPage(TickedPage):
    title = "Reopen a delivery"
    lead = "The lots below are awaited again, with their margin. Any invoice or cash is undone."
    form_class = ReopenForm
    submit_label = "Reopen and hold the margin"
    controlled = controlled.REOPEN

    @cached_property
    def delivery(self) -> Delivery:
        return get_object_or_404(deliveries_for(self.user), pk=self.kwargs["pk"])

    @cached_property
    def chosen(self) -> list[Notice]:
        done = getattr(self.delivery, "done", None)
        if not (done and done.cash_settlement):
            return list(describe([self.delivery]))
        together = deliveries_for(self.user).filter(done__cash_settlement=done.cash_settlement)
        return list(describe(together.order_by(*IN_ORDER)))

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        count = len(self.act(delivery=self.delivery, **values))
        return f"{count:,} {'delivery is' if count == 1 else 'deliveries are'} reopened."


class InvoicingForm(forms.Form):
    instrument = CodeField(max_length=60, widget=forms.TextInput(attrs={"list": "suggestions"}))
    paid = forms.ChoiceField(
        label="Its invoices are paid",
        choices=[("house", "Through the house"), ("directly", "Directly between the members")],
    )


class InvoicingPage(FormPage):
    permission = Permission.APPROVE_COLLATERAL
    title = "How delivery invoices are paid"
    lead = (
        "Through the house, each taker's clearing member is asked to pay by the delivery day, "
        "and each deliverer's is paid once its delivery is done."
    )
    form_class = InvoicingForm
    success_url = reverse_lazy("deliveries")
    controlled = controlled.COLLECT_INVOICES

    def suggestions(self) -> list[str]:
        awaited = Delivery.objects.filter(done=None).order_by("instrument__name")
        return list(awaited.values_list("instrument__name", flat=True).distinct())

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        name, is_on = values["instrument"], values["paid"] == "house"
        if not self.act(instrument=name, is_on=is_on):
            return "That was so already."
        return f"The invoices of {name} are paid {'through the house' if is_on else 'directly'}."
