"""The changes of clearer and of category, and calling one off."""

from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html

from accounts.models import Category
from approvals.services import MOST_REASON_CHARACTERS
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.forms import FormPage
from core.web.lists import ListPage
from core.web.tables import Table, Text
from margin.pool_changes import reading
from margin.pool_changes.controlled import CALL_OFF
from margin.pool_changes.request_kinds import ChangeKind, ChangeOfCategory, ChangeOfClearer

_TONES = {reading.SCHEDULED: "warning", reading.IN_EFFECT: "good", reading.CALLED_OFF: "quiet"}


class StatusBadge(Text):
    def shown(self, cell: Any) -> str:
        return format_html('<span class="badge {}">{}</span>', _TONES[cell], reading.STATUSES[cell])


class CallOffLink(Text):
    is_exported = False

    def render(self, record: Any, bound_column: Any) -> str:
        if record.status != reading.SCHEDULED:
            return ""
        url = reverse(f"call-off-{record.WHAT}-change", args=[record.pk])
        return format_html('<a href="{}">Call off</a>', url)


class _ChangeTable(Table):
    effective_from = Text("From", sort="effective_from")
    status = StatusBadge("Status", sort="status")
    request = Text(
        "Request", lambda row: f"R{row.request_number}" if row.request_number else "Loaded"
    )
    reason = Text(
        "Why called off",
        lambda row: row.called_off.reason if row.status == reading.CALLED_OFF else None,
        css_class="prose optional",
    )
    call_off = CallOffLink("Action", str)


class ClearerChangeTable(_ChangeTable):
    member = Text("TM", "member.code", sort="member__code")
    old = Text("Old clearer", "old.code", sort="old__code")
    new = Text("New clearer", "new.code", sort="new__code")

    class Meta:
        sequence = ("effective_from", "member", "old", "new", "...")


class CategoryChangeTable(_ChangeTable):
    member = Text("TM", "account.member.code", sort="account__member__code")
    account = Text("Account", "account.code", sort="account__code")
    old = Text("Old category", lambda row: Category(row.old).label, sort="old")
    new = Text("New category", lambda row: Category(row.new).label, sort="new")

    class Meta:
        sequence = ("effective_from", "member", "account", "old", "new", "...")


class _ChangesPage(ListPage):
    permission = Permission.VIEW_BOOK
    template_name = "pool_changes/list.html"
    lead = "Positions and margin move as the day opens. Earlier days stay with the old one."
    ordering = reading.LATEST_FIRST
    kind: ChangeKind

    @property
    def may_ask(self) -> bool:
        user = self.user
        lodges = user.can(self.kind.asked_with) or user.can(Permission.LODGE_FORMS)
        return lodges and self.kind.is_offered_to(user)

    def hidden_columns(self) -> tuple[str, ...]:
        return () if self.user.can(CALL_OFF.permission) else ("call_off",)


class ClearerChangesPage(_ChangesPage):
    title = "Changes of clearer"
    table_class = ClearerChangeTable
    filterset_class = reading.ClearerChangeFilters
    empty_text = "No trading member has changed its clearer."
    kind = ChangeOfClearer()

    def get_queryset(self) -> QuerySet:
        return reading.clearer_changes_for(self.user)


class CategoryChangesPage(_ChangesPage):
    title = "Changes of category"
    table_class = CategoryChangeTable
    filterset_class = reading.CategoryChangeFilters
    empty_text = "No account has changed its category."
    kind = ChangeOfCategory()

    def get_queryset(self) -> QuerySet:
        return reading.category_changes_for(self.user)


class CallOffForm(forms.Form):
    reason = forms.CharField(max_length=MOST_REASON_CHARACTERS, help_text="The members read it.")


class CallOffPage(FormPage):
    permission = Permission.APPROVE_MOVES
    form_class = CallOffForm
    submit_label = "Call it off"
    controlled = CALL_OFF
    model: Any = None

    @cached_property
    def change(self) -> Any:
        return get_object_or_404(self.model, pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return f"Call off a change of {self.change.WHAT}"

    @property
    def lead(self) -> str:  # type: ignore[override]
        return f"{self.change.sentence}."

    def get_success_url(self) -> str:
        return reverse(f"{self.change.WHAT}-changes")

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.act(change=self.change, **values)
        return "The change is called off."
