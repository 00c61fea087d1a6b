"""The payments that wait, the files that were released, and what became of each."""

from datetime import date
from decimal import Decimal, InvalidOperation
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from banking.payouts import controlled
from banking.payouts.files import Shown, content_of
from banking.payouts.filters import FileFilters
from banking.payouts.models import PaymentFile
from banking.payouts.progress import (
    Filed,
    PayoutStatus,
    awaiting_the_bank,
    doubts_about,
    progress_of,
)
from banking.payouts.reading import house_account
from banking.payouts.waiting import days_not_carried, waiting_for
from contracts.days import settled_through
from core import clock
from core.audit_log import Stamp
from core.permissions import Permission
from core.refusals import Refusal
from core.web.downloads import download
from core.web.errors import NotFound
from core.web.forms import FormPage
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Number, Table, Text
from margin.collateral.valuation import ZERO
from margin.collateral.web.columns import Minute
from members.web.days import DayPage, days_visible_to


class _Ticked(forms.Field):
    """The values of a table's check boxes."""

    widget = forms.MultipleHiddenInput
    default_error_messages = {"required": "Choose at least one payment."}


class _OfNextFile(DayPage):
    template_name = "payouts/waiting.html"
    title = "Payments out"
    kind_of_day = "business day"

    @cached_property
    def days(self) -> list[date]:
        visible = days_visible_to(self.user).values_list("date", flat=True)
        open_day = visible.filter(settled_at=None).order_by("date")[:1]
        return [*open_day, *visible.exclude(settled_at=None)]

    def usual_day(self) -> date | None:
        return settled_through() or super().usual_day()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not self.days:
            return render(request, "core/no_open_day.html", {"view": self})
        return super().get(request, *args, **kwargs)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        waiting = waiting_for(self.day, clock.now())
        ready = [each for each in waiting if not each.obstacles]
        held = [each for each in waiting if each.obstacles]
        awaited = awaiting_the_bank()
        return super().get_context_data(
            awaited_usd=sum((each.left_usd for each in awaited), ZERO),
            awaited_files=list(dict.fromkeys(each.item.file for each in awaited)),
            ready=ready,
            held=held,
            ready_usd=sum((each.amount_usd for each in ready), ZERO),
            held_usd=sum((each.amount_usd for each in held), ZERO),
            house=house_account(),
            left_behind=days_not_carried(self.day),
            **kwargs,
        )


class WaitingPage(_OfNextFile):
    permission = Permission.VIEW_HOUSE


class ReleaseForm(forms.Form):
    payments = _Ticked()
    from_iban = forms.CharField(max_length=34, required=False)

    def clean_payments(self) -> list[Shown]:
        try:
            parts = (text.split() for text in self.cleaned_data["payments"])
            shown = [Shown(reference, Decimal(amount), iban) for reference, amount, iban in parts]
        except (ValueError, InvalidOperation):
            shown = []
        if not shown or not all(each.amount_usd.is_finite() for each in shown):
            raise forms.ValidationError("Choose the payments again.")
        return shown


class ReleasePage(_OfNextFile, FormPage):
    permission = Permission.APPROVE_COLLATERAL
    form_class = ReleaseForm
    controlled = controlled.RELEASE_FILE

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        file = self.act(day=self.day, **values)
        self.success_url = file.get_absolute_url()
        return f"{file} is released. Download it, and send it to the bank."


class FileTable(Table):
    message_id = Text("File", sort="id", link=PaymentFile.get_absolute_url)
    day = Text("Payments of", sort="day")
    count = Number("Payments")
    total_usd = Number("Total, USD", sort="total_usd")
    taken_back = Number("Taken back", css_class="optional")
    released_at = Minute("Released", sort="released_at", css_class="optional")
    released_by = Text("By", css_class="roomy")


class FilesPage(ListPage):
    permission = Permission.VIEW_HOUSE
    title = "Payment files"
    lead = "Each can be downloaded again, and is then the same file."
    template_name = "payouts/files.html"
    table_class = FileTable
    filterset_class = FileFilters
    ordering = ("-id",)
    empty_text = "No payment file has been released yet."

    def get_queryset(self) -> QuerySet[PaymentFile]:
        return PaymentFile.objects.visible_to(self.user).with_totals()


class _OfFile(Page):
    @cached_property
    def file(self) -> Any:
        visible = PaymentFile.objects.visible_to(self.user).with_totals()
        return get_object_or_404(visible, pk=self.kwargs["pk"])

    @cached_property
    def filed(self) -> list[Filed]:
        return progress_of(self.file.items.all())

    @property
    def released(self) -> list[Filed]:
        return [each for each in self.filed if each.is_released]


class FilePage(_OfFile):
    permission = Permission.VIEW_HOUSE
    template_name = "payouts/file.html"

    def get_title(self) -> str:
        return str(self.file)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            file=self.file,
            paid_usd=sum((each.paid_usd for each in self.filed), ZERO),
            awaited_usd=sum((each.left_usd for each in self.released), ZERO),
            doubts=doubts_about(self.filed, clock.now()),
            is_whole=all(each.status != PayoutStatus.TAKEN_BACK for each in self.filed),
            **kwargs,
        )


class FileDownload(_OfFile):
    permission = Permission.APPROVE_COLLATERAL

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        try:
            content = content_of(self.file)
        except Refusal as refusal:
            raise NotFound(refusal.message) from refusal
        return download(self.file.message_id, "xml", lambda stream: stream.writelines([content]))


class TakeBackForm(forms.Form):
    references = _Ticked()
    reason = forms.CharField(max_length=500, help_text="Such as the bank's cause for rejecting it.")


class _OutcomePage(_OfFile, FormPage):
    permission = Permission.APPROVE_COLLATERAL
    template_name = "payouts/outcome.html"

    def get_success_url(self) -> str:
        return reverse("payment-file", args=[self.file.pk])


class TakeBackPage(_OutcomePage):
    title = "Take payments back"
    lead = "Only those that the bank rejected, or never had. They go again in the next file."
    form_class = TakeBackForm
    submit_label = "Take them back"
    controlled = controlled.TAKE_BACK

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        return f"{len(self.act(file=self.file, **values)):,} taken back, for the next file."


class PaidForm(forms.Form):
    references = _Ticked()
    bank_reference = forms.CharField(max_length=100)


class RecordPaidPage(_OutcomePage):
    title = "Record payments as made"
    lead = "On the bank's advice. A statement that is loaded does this by itself."
    form_class = PaidForm
    submit_label = "Record them as paid"
    controlled = controlled.RECORD_PAID

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        return f"{len(self.act(file=self.file, **values)):,} recorded as paid."
