"""The options of a picker, for the field that htmx names and what has been typed in it."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.utils.html import format_html_join

from accounts.models import Account
from accounts.models.accounts import AccountQuerySet
from clearing.moves.pickers import prefix_of
from clearing.moves.web.starts import accounts_of, movable_positions
from core.permissions import Permission
from core.web.pages import Page

MOST_OPTIONS = 20


class _Suggestions(Page):
    permission = (Permission.ALLOCATE, Permission.LODGE_FORMS)

    def suggestions(self) -> Iterable[tuple[str, str]]:
        raise NotImplementedError

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return HttpResponse(
            format_html_join("", '<option value="{}">{}</option>', self.suggestions())
        )

    @property
    def field(self) -> str:
        return self.request.headers.get("HX-Trigger-Name", "")

    def given(self, name: str) -> str:
        return self.request.GET.get(name, "").replace("\0", "").strip().upper()

    def beside(self, name: str) -> str:
        return self.given(prefix_of(self.field) + name)

    @property
    def member(self) -> str:
        return self.given("member") or str(self.user.member)

    def accounts(self, member: str) -> AccountQuerySet:
        return accounts_of(self.user).filter(member__code=member, closed_at=None)

    def source(self) -> Account | None:
        return self.accounts(self.member).filter(code=self.beside("from_account")).first()


class AccountSuggestions(_Suggestions):
    def suggestions(self) -> Iterable[tuple[str, str]]:
        typed, accounts = self.given(self.field), self.accounts(self.member)
        if self.field.endswith("to_account"):
            accounts = self.accounts(self.beside("to_member") or self.member)
            if source := self.source():
                accounts = accounts.filter(category=source.category).exclude(pk=source.pk)
        if category := self.given("category"):
            accounts = accounts.filter(category=category.lower())
        matching = accounts.filter(Q(code__startswith=typed) | Q(name__icontains=typed))
        first = matching.alias(by_name=~Q(code__startswith=typed)).order_by("by_name", "code")
        return [(each.code, f"{each.name} ({each.category})") for each in first[:MOST_OPTIONS]]


class PositionSuggestions(_Suggestions):
    def suggestions(self) -> Iterable[tuple[str, str]]:
        source = self.source()
        held = movable_positions(source) if source else []
        return [(name, f"{lots:,} {direction} can move") for name, direction, lots in held]
