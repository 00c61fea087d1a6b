"""A request as one user may read it, the same on its page, on paper and in the API."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.urls import resolve, reverse

from approvals.kinds import Kind, all_kinds
from approvals.models import Request, Status
from approvals.services import acts_for
from core import clock
from core.exports import Cell, Sheet
from core.permissions import Permission
from core.refusals import Refusal
from members.models import User

_CAPITALS = {"id", "usd", "pka", "tm", "cm", "vm", "inr", "rbi", "sca"}


class Action(StrEnum):
    ACCEPT = "accept"
    DECLINE = "decline"
    APPROVE = "approve"
    REJECT = "reject"
    WITHDRAW = "withdraw"


@dataclass(frozen=True)
class Grid:
    """A sheet that can be read more than once."""

    columns: Sequence[str]
    rows: list[Sequence[Cell]]

    @classmethod
    def of(cls, sheet: Sheet) -> "Grid":
        return cls(sheet.columns, list(sheet.rows))

    @property
    def titles(self) -> list[str]:
        return [title_of(column) for column in self.columns]

    @property
    def figures(self) -> list[bool]:
        """Which columns hold numbers."""
        columns = range(len(self.columns))
        return [any(isinstance(row[n], int | Decimal) for row in self.rows) for n in columns]


@dataclass(frozen=True)
class Outlook:
    """What approval would change now or, if it would be refused, why."""

    effect: Grid | None
    obstacles: list[str]
    objections: list[str]
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class TrailEntry:
    at: datetime
    who: str
    status: Status
    note: str


class Reading:
    def __init__(self, request: Request, viewer: User) -> None:
        self.request, self.viewer, self.kind = request, viewer, request.rules

    @property
    def asked_by(self) -> str:
        return name_for(self.request.asked_by, self.viewer)

    @cached_property
    def fields(self) -> list[tuple[str, str]]:
        return self.kind.fields(self.request)

    @cached_property
    def lines(self) -> Grid | None:
        sheet = self.kind.lines(self.request)
        return Grid.of(sheet) if sheet else None

    @property
    def links(self) -> list[tuple[str, str]]:
        return self.kind.links(self.request)

    @cached_property
    def outlook(self) -> Outlook | None:
        if not self.request.is_pending:
            return None
        try:
            effect, warnings = self.kind.foresee(self.request, self.viewer)
            objections = self.kind.objections(self.request, self.viewer, clock.now())
            return Outlook(Grid.of(effect), [], objections, warnings)
        except Refusal as refusal:
            offer = self.kind.offer(self.request) if Action.ACCEPT in self.actions else None
            return Outlook(Grid.of(offer) if offer else None, causes_of(refusal), [])

    @cached_property
    def trail(self) -> list[TrailEntry]:
        return [
            TrailEntry(step.at, name_for(step.user, self.viewer), Status(step.status), step.note)
            for step in self.request.trail.select_related("user__member")
        ]

    @cached_property
    def allowed(self) -> list[Action]:
        """What the viewer's roles allow, whatever the request's status."""
        request, user, kind = self.request, self.viewer, self.kind
        allowed = []
        if request.counterparty and acts_for(user, request.counterparty, kind):
            allowed += [Action.ACCEPT, Action.DECLINE]
        if user.can(kind.decided_with):
            allowed += [Action.APPROVE, Action.REJECT]
        if acts_for(user, request.member, kind):
            allowed.append(Action.WITHDRAW)
        return allowed

    @cached_property
    def actions(self) -> list[Action]:
        """Those that are open now."""
        request, closed = self.request, set()
        if not request.is_pending:
            return []
        if request.status != Status.AWAITING_ACCEPTANCE:
            closed.add(Action.ACCEPT)
        if request.status != Status.AWAITING_APPROVAL or self.needs_somebody_else:
            closed.add(Action.APPROVE)
        return [action for action in self.allowed if action not in closed]

    @cached_property
    def needs_somebody_else(self) -> bool:
        return Action.APPROVE in self.allowed and (
            self.request.trail.filter(user=self.viewer).exists()
        )


def requests_for(user: User) -> QuerySet[Request]:
    return Request.objects.visible_to(user).select_related(
        "member", "counterparty", "asked_by__member"
    )


def name_for(user: User | None, viewer: User) -> str:
    """A member knows only its own users by ID."""
    if user is None:
        return "Nightly run"
    if viewer.member_id in (None, user.member_id):
        return user.code
    return f"Member {user.member}" if user.member_id else "Clearing house"


def causes_of(refusal: Refusal) -> list[str]:
    return refusal.details or [refusal.message]


def kinds_lodged_by(user: User) -> list[Kind]:
    """In the order of the notice's forms, and then the others."""
    kinds = (
        kind
        for kind in all_kinds().values()
        if kind.form_route
        and user.can(kind.seen_with)
        and (user.can(kind.asked_with) or user.can(Permission.LODGE_FORMS))
        and kind.is_offered_to(user)
        and _opens_for(kind.form_route, user)
    )
    return sorted(kinds, key=lambda kind: (not kind.form_number, kind.form_number, kind.title))


def _opens_for(route: str, user: User) -> bool:
    view: Any = resolve(reverse(route)).func
    return view.view_class.is_open_to(user)


def title_of(column: str) -> str:
    words = " ".join(w.upper() if w in _CAPITALS else w for w in column.split("_"))
    return words[:1].upper() + words[1:]
