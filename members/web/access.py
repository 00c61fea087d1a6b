"""Logins and tokens: listing them, and ending one's own or an overseen user's."""

from datetime import datetime
from functools import cached_property
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from core import clock
from core.audit_log import Stamp
from core.web.figures import moment
from core.web.tables import Moment, Table, Text
from members import oversight
from members.authority import oversees
from members.directory import HolderFilters
from members.models import ApiToken, Login, User
from members.web.pages import ActionPage, PeoplePage

PAST_LOGINS_SHOWN = 5


def access_of(user: User, now: datetime) -> dict[str, Any]:
    """For `members/_access.html`."""
    logins = Login.objects.filter(user=user).order_by("-id")
    live = list(logins.live(now))
    tokens = ApiToken.objects.live(now).filter(user=user).select_related("user__member")
    return {
        "live_logins": live,
        "past_logins": logins.exclude(pk__in=[login.pk for login in live])[:PAST_LOGINS_SHOWN],
        "tokens": tokens.order_by("-id"),
    }


class LoginTable(Table):
    user = Text(
        "User ID",
        "user.code",
        sort="user__code",
        link=lambda login: reverse("user", args=[login.user.code]) + "#logins",
    )
    name = Text("Name", "user.name", sort="user__name", css_class="clipped")
    member = Text(
        "Member", lambda login: str(login.user.member or "Staff"), sort="user__member__code"
    )
    started_at = Moment("Started", sort="started_at")
    active_at = Moment("Last active", sort="active_at")
    address = Text("Address", sort="address")
    browser = Text("Browser", sort="browser")


class LoginsPage(PeoplePage):
    title = "Live logins"
    lead = "Open a user to end a login."
    template_name = "members/logins.html"
    table_class = LoginTable
    filterset_class = HolderFilters
    ordering = ("-id",)

    def get_queryset(self) -> QuerySet[Login]:
        return Login.objects.visible_to(self.user).live(clock.now()).select_related("user__member")


class EndingPage(ActionPage):
    permission = None
    model: type[Login | ApiToken]

    @cached_property
    def held(self) -> Any:
        return get_object_or_404(self.model.objects.visible_to(self.user), pk=self.kwargs["id"])

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if self.held.user != self.user and not oversees(self.user, self.held.user):
            raise PermissionDenied
        return super().dispatch(request, *args, **kwargs)

    def get_success_url(self) -> str:
        holder = self.held.user
        return reverse("security") if holder == self.user else reverse("user", args=[holder.code])


class EndLoginPage(EndingPage):
    model = Login
    submit_label = "End the login"

    def get_title(self) -> str:
        return f"End a login of {self.held.user}"

    def explanation(self) -> str:
        started = moment(self.held.started_at)
        return f"It started at {started} ({self.held.browser}). The user can log in again."

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        oversight.end_login(login=self.held, actor=self.user, now=stamp.at)
        return "The login is ended."


class RevokeTokenPage(EndingPage):
    model = ApiToken
    submit_label = "Revoke the token"

    def get_title(self) -> str:
        return f"Revoke token {self.held}"

    def explanation(self) -> str:
        return f"“{self.held.name}” stops working at once. This cannot be undone."

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        oversight.revoke_token(token=self.held, actor=self.user, now=stamp.at)
        return f"Token {self.held.prefix} is revoked."
