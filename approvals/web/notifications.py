"""A user's own notifications."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.html import format_html

from approvals.filters import NotificationFilters
from approvals.models import Notification
from approvals.notifications import mark_read
from core.web.lists import ListPage
from core.web.tables import Moment, Table, Text


class Message(Text):
    """A button, as opening a notification marks it read."""

    def render(self, record: Any, bound_column: Any) -> str:
        return format_html(
            '<button class="message {}" form="reading" name="open" value="{}">{}</button>',
            "" if record.read_at else "strong",
            record.pk,
            record.text,
        )


class NotificationTable(Table):
    at = Moment("When", sort="id")
    text = Message("Notification", css_class="prose")
    state = Text("State", lambda row: "Read" if row.read_at else "Unread")


class ReadingForm(forms.Form):
    open = forms.IntegerField(required=False)
    through = forms.IntegerField(required=False)


class NotificationsPage(ListPage):
    permission = None
    title = "Notifications"
    lead = "Open one to go to what it is about, and to mark it read."
    template_name = "approvals/notifications.html"
    table_class = NotificationTable
    filterset_class = NotificationFilters
    ordering = ("-id",)
    empty_text = "Nothing yet. You are told here when something concerns you."

    def get_queryset(self) -> QuerySet[Notification]:
        return self.user.notifications.all()

    def latest_unread(self) -> Notification | None:
        return self.get_queryset().filter(read_at=None).order_by("id").last()

    def post(self, request: HttpRequest) -> HttpResponse:
        form = ReadingForm(request.POST)
        values, now = form.cleaned_data if form.is_valid() else {}, self.stamp().at
        if values.get("open"):
            opened = get_object_or_404(self.get_queryset(), pk=values["open"])
            mark_read(user=self.user, now=now, ids=[opened.pk])
            return redirect(opened.path or "notifications")
        if values.get("through"):
            mark_read(user=self.user, now=now, through=values["through"])
        return redirect("notifications")
