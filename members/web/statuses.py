"""Suspending a member, letting it resign, and bringing it back from either."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from core.audit_log import Stamp
from core.permissions import Permission
from members import statuses
from members.controlled import READMIT, REINSTATE
from members.web.members import OneMemberPage
from members.web.pages import ActionPage


class StatusForm(forms.Form):
    reason = forms.CharField(max_length=500, help_text="The member can read it.")


class _StatusPage(OneMemberPage, ActionPage):
    form_class = StatusForm
    heading: str

    def get_title(self) -> str:
        return self.heading.format(self.member)

    def get_success_url(self) -> str:
        return reverse("member", args=[self.member.code])

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.get_success_url()  # An unknown member is not found, whatever the form holds.
        return super().post(request, *args, **kwargs)

    def change(self, reason: str, stamp: Stamp) -> None:
        self.act(member=self.member, reason=reason)

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        self.change(values["reason"], stamp)
        return f"{self.member} is now {self.member.get_status_display().lower()}."


class SuspendPage(_StatusPage):
    permission = Permission.MANAGE_RISK
    heading, submit_label = "Suspend {}", "Suspend the member"
    lead = (
        "This cancels the working orders of the member, and of all whom it clears, and bars new "
        "lots. Its positions stay, and it pays and is paid as before."
    )

    def change(self, reason: str, stamp: Stamp) -> None:
        statuses.suspend(member=self.member, reason=reason, stamp=stamp)


class ReinstatePage(_StatusPage):
    permission, controlled = Permission.MANAGE_RISK, REINSTATE
    heading, submit_label = "Reinstate {}", "Reinstate the member"
    lead = "Its cancelled orders do not come back, and any stop or limit still applies."


class ResignPage(_StatusPage):
    permission = Permission.MANAGE_MEMBERS
    heading, submit_label = "Record the resignation of {}", "Record the resignation"
    lead = "It must hold nothing and owe nothing. Its users can still read its past."

    def change(self, reason: str, stamp: Stamp) -> None:
        statuses.resign(member=self.member, reason=reason, stamp=stamp)


class ReadmitPage(_StatusPage):
    permission, controlled = Permission.MANAGE_MEMBERS, READMIT
    heading, submit_label = "Readmit {}", "Readmit the member"
    lead = "A member that was suspended when it resigned comes back suspended."
