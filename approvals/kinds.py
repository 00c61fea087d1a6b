"""What differs between one kind of request and another.

A package defines its own in a module named `request_kinds`, and so this one need not know them.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import TYPE_CHECKING, Any

from django import forms
from django.utils.module_loading import autodiscover_modules

from core.exports import Sheet
from core.locks import changing_book
from core.permissions import Permission

if TYPE_CHECKING:
    from approvals.models import Request
    from members.models import User

_registered: dict[str, Kind] = {}


@dataclass(frozen=True)
class Approval:
    user: User
    at: datetime
    reason: str
    overrides: bool = False  # the kind's objections


class Kind:
    code: str
    title: str
    form_number = ""  # in the exchange's notice
    asked_with: Permission  # by the member's own user, and by the one who accepts
    seen_with: Permission
    decided_with: Permission
    is_seen_by_clearer = False
    holds_run = False  # its day's run waits for the decision, where others lapse
    form_route = ""  # the name of the page on which it is asked for
    purpose = ""  # a sentence for those who are choosing a form
    undertaking = ""  # what the signatory of the printed form agrees to
    also_signed_by = ""  # who signs the printed form besides the signatory

    def approving(self) -> AbstractContextManager[None]:
        """The transaction in which it is carried out. Orders wait for the usual one."""
        return changing_book()

    def is_offered_to(self, user: User) -> bool:
        """Narrows who is shown the form, where `asked_with` is not enough to tell."""
        return True

    def summary(self, request: Request) -> str:
        """A few words for a list. It makes no query."""
        raise NotImplementedError

    def fields(self, request: Request) -> list[tuple[str, str]]:
        """The form's labels and values."""
        return []

    def logged(self, request: Request) -> Mapping[str, Any]:
        """What the audit log keeps of its details."""
        return request.details

    def lines(self, request: Request) -> Sheet | None:
        """The form's table, if it has one."""
        return None

    def effect(self, request: Request, viewer: User) -> Sheet:
        """What approval would change now, as far as the viewer may know, or else a refusal."""
        raise NotImplementedError

    def foresee(self, request: Request, viewer: User) -> tuple[Sheet, list[str]]:
        """The effect, with what the approver should know that does not stand in the way."""
        return self.effect(request, viewer), []

    def offer(self, request: Request) -> Sheet | None:
        """What the other member would take on, for when the effect waits on its answers."""
        return None

    def objections(self, request: Request, viewer: User, now: datetime) -> list[str]:
        """What stands in the way of approval, but can be overridden by staff with a reason."""
        return []

    def links(self, request: Request) -> list[tuple[str, str]]:
        """The label and address of each page that shows what came of it."""
        return []

    def acceptance_form(self, request: Request, data: Mapping[str, Any] | None) -> forms.Form:
        """What the other member is asked. Its `cleaned_data` is the answers."""
        return forms.Form(data)

    def accept(self, request: Request, answers: Mapping[str, Any]) -> str:
        """Check the other member's side, and put its answers in `details`. Returns a note."""
        return ""

    def carry_out(self, request: Request, approval: Approval) -> None:
        """Check everything again, and do it. The book's lock is held."""
        raise NotImplementedError


def register(kind: type[Kind]) -> type[Kind]:
    _registered[kind.code] = kind()
    return kind


@cache
def all_kinds() -> dict[str, Kind]:
    autodiscover_modules("request_kinds")
    return _registered
