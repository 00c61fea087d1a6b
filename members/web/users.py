"""The list of users, and one user's page."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html

from core import clock
from core.permissions import Permission
from core.web.pages import Page
from core.web.tables import Moment, Table, Text
from members.authority import (
    outranks,
    oversees,
    removes_authenticator,
    resets_directly,
    senior_roles,
)
from members.directory import State, UserFilters, users_seen_by
from members.passwords import approved_link
from members.roles import Role
from members.web.access import access_of
from members.web.pages import PeoplePage

_TONES = {
    State.ACTIVE: "good",
    State.NO_PASSWORD: "quiet",
    State.LOCKED: "warning",
    State.SUSPENDED: "bad",
}


def badge(state: str) -> str:
    return format_html('<span class="badge {}">{}</span>', _TONES[State(state)], State(state).label)


def connection_of(user: Any) -> str:
    return "FIX drop copy" if user.is_drop_copy else "FIX" if user.is_fix_user else "Screen"


class StateColumn(Text):
    def shown(self, cell: Any) -> str:
        return badge(cell)


class UserTable(Table):
    code = Text("User ID", sort="code", link=lambda user: reverse("user", args=[user.code]))
    name = Text("Name", sort="name", css_class="clipped")
    member = Text("Member", lambda user: str(user.member or "Staff"), sort="member__code")
    roles = Text("Roles", lambda user: " ".join(user.roles), sort="roles")
    connection = Text(
        "Connects by", connection_of, sort=("is_fix_user", "is_drop_copy"), css_class="spacious"
    )
    state = StateColumn("State", sort="state")
    authenticator = Text(
        "Authenticator", lambda u: "On" if u.has_totp else None, sort="has_totp", css_class="roomy"
    )
    logged_in = Text("Logged in", lambda u: "Now" if u.is_logged_in else None, sort="is_logged_in")
    last_login = Moment("Last login", sort="last_login", css_class="roomy")


class UsersPage(PeoplePage):
    title = "Users"
    lead = "New users and roles go to the clearing house as a form."
    template_name = "members/users.html"
    table_class = UserTable
    filterset_class = UserFilters
    ordering = ("code",)

    def get_queryset(self) -> QuerySet:
        return users_seen_by(self.user, clock.now())


class OneUserPage(Page):
    @cached_property
    def subject(self) -> Any:
        users = users_seen_by(self.user, clock.now())
        return get_object_or_404(users, code=self.kwargs["code"])


class UserPage(OneUserPage):
    permission = Permission.VIEW_USERS
    template_name = "members/user.html"

    def get_title(self) -> str:
        return f"{self.subject}: {self.subject.name}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        subject, now = self.subject, clock.now()
        is_overseen = oversees(self.user, subject)
        return super().get_context_data(
            subject=subject,
            state=badge(subject.state),
            roles=[Role(role) for role in subject.roles],
            connection=connection_of(subject),
            approved=approved_link(subject, now),
            is_overseen=is_overseen,
            is_outranked=outranks(subject, self.user),
            resets_directly=resets_directly(self.user, subject),
            removes_authenticator=removes_authenticator(self.user, subject),
            is_senior=bool(subject.member_id and senior_roles(subject)),
            may_end=is_overseen or subject == self.user,
            **access_of(subject, now),
        )
