"""The auditor's view of the log."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.text import Truncator, capfirst

from core.audit_log import as_text, changes_in
from core.models import AuditEntry
from core.permissions import Permission
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Moment, Table, Text
from novate.office.audit_search import NEWEST_FIRST, AuditPageFilters

_CHARACTERS_LISTED = 160


class Values(Text):
    """Cut short on the page, and whole in an export. Empty ones are left out."""

    css_class = "changes"

    def cell(self, row: Any, name: str) -> str | None:
        values = getattr(row, name) or {}
        return as_text({key: value for key, value in values.items() if as_text(value)}) or None

    def shown(self, cell: Any) -> str:
        return Truncator(super().shown(cell)).chars(_CHARACTERS_LISTED)


class AuditTable(Table):
    at = Moment("When", sort=("at", "id"), link=lambda row: reverse("audit-entry", args=[row.pk]))
    actor = Text("Who", sort=("actor", "at", "id"))
    action = Text("What", lambda entry: capfirst(entry.action), sort=("action", "at", "id"))
    subject = Text("Subject", css_class="changes")
    before = Values("Before")
    after = Values("After")


class AuditLogPage(ListPage):
    permission = Permission.VIEW_AUDIT_LOG
    title = "Audit log"
    lead = "Who did what, and when. No entry is ever changed or deleted. Times are Dubai's."
    table_class = AuditTable
    filterset_class = AuditPageFilters
    ordering = NEWEST_FIRST

    def get_queryset(self) -> QuerySet[AuditEntry]:
        return AuditEntry.objects.all()


class AuditEntryPage(Page):
    permission = Permission.VIEW_AUDIT_LOG
    template_name = "office/audit_entry.html"

    @cached_property
    def entry(self) -> AuditEntry:
        return get_object_or_404(AuditEntry, pk=self.kwargs["pk"])

    def get_title(self) -> str:
        return f"{capfirst(self.entry.action)}: {self.entry.subject}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(entry=self.entry, changes=changes_in(self.entry))
