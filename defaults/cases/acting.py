"""What every step of a case does: lock it, check its state, tell people, and answer."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from approvals.notifications import notify, users_with
from contracts.days import current_day
from core.audit_log import Stamp
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Refusal
from defaults.cases.models import Auction, Case, State
from members.models import Member, MemberQuerySet


@dataclass(frozen=True)
class Done:
    """The approver reads the `notes` as warnings."""

    case: Case
    notes: list[str] = field(default_factory=list)
    auction: Auction | None = None


@contextmanager
def in_state(case: Case, *states: State) -> Iterator[None]:
    with changing_book():
        if (state := case.state) not in states:
            raise Refusal("wrong_state", f"{case} is {state}, so that cannot be done.")
        case.member.refresh_from_db()
        yield


def by(stamp: Stamp) -> dict[str, Any]:
    return {"at": stamp.at, "actor": stamp.actor}


def open_day() -> date:
    if (day := current_day()) is None:
        raise Refusal("no_business_day", "No business day is open.")
    return day


def survivors() -> MemberQuerySet:
    """The clearing members that can take on more."""
    return Member.objects.filter(type=Member.Type.CLEARING, status=Member.Status.ACTIVE)


def tell(members: Iterable[Member | None], text: str, path: str, stamp: Stamp) -> None:
    """None stands for the staff."""
    users = [user for each in members for user in users_with(Permission.VIEW_RISK, each)]
    allowed = [user for user in users if user.can(Permission.VIEW_COLLATERAL)]
    notify(allowed, text, path=path, now=stamp.at)
    notify(set(users) - set(allowed), text, now=stamp.at)
