"""Every request, those that await the user, and the forms that the user can lodge."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.html import format_html

from approvals.filters import RequestFilters, WaitingFilters
from approvals.kinds import Kind
from approvals.models import SEEING_REQUESTS, Request
from approvals.reading import kinds_lodged_by, requests_for
from approvals.templatetags.approvals import tone
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Moment, Table, Text


class StatusBadge(Text):
    def render(self, record: Any, bound_column: Any) -> str:
        label = record.get_status_display()
        return format_html('<span class="badge {}">{}</span>', tone(record.status), label)


class RequestTable(Table):
    number = Text("Request", str, sort="id", link=lambda row: reverse("request", args=[row.pk]))
    kind = Text("Kind", "rules.title", sort="kind")
    member = Text("Member", lambda row: row.member and row.member.code, sort="member__code")
    other_member = Text(
        "With", lambda row: row.counterparty and row.counterparty.code, sort="counterparty__code"
    )
    summary = Text("Asks for", lambda row: row.rules.summary(row), css_class="prose")
    status = StatusBadge("Status", sort="status")
    asked_at = Moment("Asked", sort="asked_at", css_class="roomy")


class _RequestsFamily(Page):
    permission = SEEING_REQUESTS

    @cached_property
    def forms_offered(self) -> list[Kind]:
        return kinds_lodged_by(self.user)

    @cached_property
    def waiting_count(self) -> int:
        return Request.objects.awaiting(self.user).count()

    @property
    def waiting_title(self) -> str:
        return "Inbox" if self.user.member_id else "Queue"


class RequestsPage(_RequestsFamily, ListPage):
    title = "Requests"
    lead = "What has been asked of the clearing house, latest first."
    template_name = "approvals/requests.html"
    table_class: type[Table] = RequestTable
    filterset_class: type[WaitingFilters] = RequestFilters
    ordering: tuple[str, ...] = ("-id",)
    empty_text = "No request has been lodged yet."

    def get_queryset(self) -> QuerySet[Request]:
        return requests_for(self.user)


class WaitingPage(RequestsPage):
    """Each request's effect is fetched as it scrolls into view, as working it out takes queries."""

    template_name = "approvals/waiting.html"
    filterset_class = WaitingFilters
    ordering = ("id",)

    def get_title(self) -> str:
        return self.waiting_title

    def get_queryset(self) -> QuerySet[Request]:
        return super().get_queryset().filter(pk__in=Request.objects.awaiting(self.user))


class NewRequestPage(_RequestsFamily):
    title = "New request"
    template_name = "approvals/new.html"
