"""The list of members, one member's page, and adding and editing one."""

from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Count, QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse

from core import clock
from core.audit_log import Stamp
from core.permissions import Permission
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Number, Table, Text
from members.directory import MemberFilters, members_seen_by, users_seen_by
from members.models import Member
from members.services import add_member, change_member
from members.web.forms import MemberForm, NewMemberForm
from members.web.pages import ActionPage
from members.web.users import UserTable


def _page_of(member: Member | None) -> str | None:
    return reverse("member", args=[member.code]) if member else None


class MemberTable(Table):
    code = Text("Code", sort="code", link=_page_of)
    name = Text("Name", sort="name", css_class="prose")
    type = Text("Type", lambda member: member.get_type_display(), sort="type")
    cleared_by = Text(
        "Cleared by",
        lambda member: member.cleared_by and member.cleared_by.code,
        sort="cleared_by__code",
        link=lambda member: _page_of(member.cleared_by),
    )
    bank = Text("Bank", lambda member: "Yes" if member.is_bank else "No", sort="is_bank")
    user_count = Number("Users", sort="user_count")
    status = Text("Status", lambda member: member.get_status_display(), sort="status")


class MembersPage(ListPage):
    permission = Permission.VIEW_HOUSE
    title = "Members"
    lead = "Clearing members, and the trading members that they clear."
    empty_text = "There are no members yet. Add a clearing member first."
    template_name = "members/members.html"
    table_class = MemberTable
    filterset_class = MemberFilters
    ordering = ("code",)

    def get_queryset(self) -> QuerySet:
        return members_seen_by(self.user).annotate(user_count=Count("users"))


class OneMemberPage(Page):
    @cached_property
    def member(self) -> Member:
        return get_object_or_404(members_seen_by(self.user), code=self.kwargs["code"])


class MemberPage(OneMemberPage):
    permission = None
    template_name = "members/member.html"

    def get_title(self) -> str:
        return f"{self.member}: {self.member.name}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        member, user = self.member, self.user
        context = {"member": member, "cleared": members_seen_by(user).filter(cleared_by=member)}
        if user.can(Permission.VIEW_USERS) and user.member_id in (None, member.pk):
            users = users_seen_by(user, clock.now()).filter(member=member)
            context["table"] = UserTable(list(users), exclude=("member",))
        return super().get_context_data(**context)


class NewMemberPage(ActionPage):
    permission = Permission.MANAGE_MEMBERS
    title = "Add a member"
    form_class = NewMemberForm
    submit_label = "Add the member"
    added: Member | None = None

    def get_form(self, form_class: Any = None) -> forms.Form:
        form = super().get_form(form_class)
        clearers = members_seen_by(self.user).filter(type=Member.Type.CLEARING)
        choices = [(clearer.code, f"{clearer} {clearer.name}") for clearer in clearers]
        form.fields["cleared_by"].choices = [("", "None"), *choices]
        return form

    def get_success_url(self) -> str:
        return _page_of(self.added) or reverse("members")

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        clearer = values.pop("cleared_by") or None
        self.added = add_member(**values, cleared_by=clearer, stamp=stamp)
        return f"Member {self.added} is added."


class EditMemberPage(OneMemberPage, ActionPage):
    permission = Permission.MANAGE_MEMBERS
    lead = "A member's code and type never change. Another clearer takes a request."
    form_class = MemberForm

    def get_title(self) -> str:
        return f"Edit member {self.member}"

    def get_initial(self) -> dict[str, Any]:
        return {"name": self.member.name, "is_bank": self.member.is_bank}

    def get_success_url(self) -> str:
        return reverse("member", args=[self.member.code])

    def perform(self, values: dict[str, Any], stamp: Stamp) -> str:
        change_member(member=self.member, stamp=stamp, **values)
        return f"Member {self.member} is saved."
