"""The audits of the book, and what each found."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse

from core.permissions import Permission
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Moment, Number, Table, Text
from settlement.audit.reading import standing_failure
from settlement.models import Audit


class AuditTable(Table):
    audit = Text("Audit", "pk", sort="id", link=lambda row: reverse("book-audit", args=[row.pk]))
    ended_at = Moment("Ended")
    result = Text("Result", lambda row: "Clean" if row.is_clean else "Failed", css_class="strong")
    difference_count = Number("Differences")
    checked = Text("Checked", lambda row: row.scope.capitalize(), css_class="optional")
    through = Text("Settled through")
    actor = Text("Started by", css_class="roomy")


class AuditsPage(ListPage):
    permission = Permission.VIEW_HOUSE
    title = "Audits"
    lead = "Each works the books out again from what caused them. One follows every run."
    template_name = "settlement/audits.html"
    table_class = AuditTable
    ordering = ("-id",)
    empty_text = "No audit has been made yet."

    def get_queryset(self) -> QuerySet[Audit]:
        return Audit.objects.defer("differences", "marks")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(failed_audit=standing_failure(), **kwargs)


class AuditPage(Page):
    permission = Permission.VIEW_HOUSE
    template_name = "settlement/audit.html"

    def get_title(self) -> str:
        return f"Audit {self.kwargs['pk']}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        audit = get_object_or_404(Audit, pk=self.kwargs["pk"])
        return super().get_context_data(audit=audit, is_standing=audit == standing_failure())
