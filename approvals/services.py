"""A request's life: lodged, accepted by the other member if there is one, and then decided.

Every step takes the book's lock, so two steps never overlap, and none overlaps the nightly run.
Taking the same step twice changes nothing the second time.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from approvals.controls import Control, is_on
from approvals.kinds import Approval, Kind
from approvals.models import PENDING, Request, Status, Step
from approvals.notifications import notify, users_with
from core import audit_log
from core.audit_log import SCHEDULER, Stamp
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from members.models import Member, User
from members.passwords import LINK_ISSUED

MOST_REASON_CHARACTERS = 500
# Long enough for the rightful user to notice that the link never came.
DAYS_AFTER_A_LINK = 7


@dataclass(frozen=True)
class Signatory:
    name: str = ""
    designation: str = ""


def acts_for(user: User, member: Member | None, kind: Kind) -> bool:
    """A member's own user does, and so do staff who hold its form on paper."""
    if member is None:
        return user.member_id is None and user.can(kind.asked_with)
    if user.member_id is None:
        return user.can(Permission.LODGE_FORMS)
    return user.member_id == member.pk and user.can(kind.asked_with)


def lodge(
    *,
    kind: Kind,
    member: Member | None,
    details: Mapping[str, Any],
    user: User,
    now: datetime,
    counterparty: Member | None = None,
    day: date | None = None,
    signatory: Signatory | None = None,
) -> Request:
    """The kind's own service checks the details first, and calls this under the same lock."""
    if not acts_for(user, member, kind):
        raise Forbidden
    signatory = signatory or Signatory()
    is_own = user.member_id == (member and member.pk)
    with changing_book():
        request = Request.objects.create(
            kind=kind.code,
            status=Status.AWAITING_ACCEPTANCE if counterparty else Status.AWAITING_APPROVAL,
            member=member,
            counterparty=counterparty,
            asked_by=user,
            asked_at=now,
            day=day,
            details=details,
            signatory=signatory.name or (user.name if is_own else ""),
            designation=signatory.designation,
        )
        request.refresh_from_db(fields=["details"])
        _log(request, None, user, now, "" if is_own else "Lodged from a paper form.")
    return request


def accept(
    *, request: Request, user: User, now: datetime, answers: Mapping[str, Any] | None = None
) -> None:
    with _locked(request):
        _require_counterparty(request, user)
        if request.status != Status.AWAITING_APPROVAL:
            _expect(request, Status.AWAITING_ACCEPTANCE)
            note = request.rules.accept(request, answers or {})
            if user.member_id is None:
                note = f"Accepted on a paper form. {note}"
            _move_to(request, Status.AWAITING_APPROVAL, user, now, note)


def decline(*, request: Request, reason: str, user: User, now: datetime) -> None:
    with _locked(request):
        _require_counterparty(request, user)
        _end(request, Status.DECLINED, user, now, _given(reason))


def withdraw(*, request: Request, user: User, now: datetime, reason: str = "") -> None:
    with _locked(request):
        if not acts_for(user, request.member, request.rules):
            raise Forbidden("Only the member that asked can withdraw a request.")
        _end(request, Status.WITHDRAWN, user, now, reason)


def approve(
    *, request: Request, user: User, now: datetime, reason: str = "", override: bool = False
) -> None:
    """With `override` and a reason, it goes ahead whatever the kind's objections."""
    with request.rules.approving(), _locked(request):
        user.require(request.rules.decided_with)
        if request.asked_by_id == user.pk:
            raise Refusal("own_request", "Somebody else has to approve what you asked for.")
        if request.status != Status.APPROVED:
            _expect(request, Status.AWAITING_APPROVAL)
            if request.trail.filter(user=user).exists():
                message = "Somebody else has to approve what you accepted from paper."
                raise Refusal("own_request", message)
            _check_not_one_person(request, user, now)
            note = f"Limits overridden: {_given(reason)}" if override else reason
            request.rules.carry_out(request, Approval(user, now, reason, override))
            _move_to(request, Status.APPROVED, user, now, note)


def reject(*, request: Request, reason: str, user: User, now: datetime) -> None:
    with _locked(request):
        user.require(request.rules.decided_with)
        _end(request, Status.REJECTED, user, now, _given(reason))


def lapse(*, through: date, now: datetime) -> None:
    """End what the nightly run has overtaken. Call it inside the run's transaction."""
    for request in Request.objects.filter(status__in=PENDING, day__lte=through).order_by("id"):
        _move_to(request, Status.LAPSED, None, now, f"Not approved by the run of {through}.")


def overtake(*, request: Request, why: str, now: datetime) -> None:
    """End a pending request that can no longer be carried out. The book's lock is held."""
    _move_to(request, Status.LAPSED, None, now, why)


def path_of(request: Request) -> str:
    return f"/requests/{request.pk}/"


@contextmanager
def _locked(request: Request) -> Iterator[None]:
    with changing_book():
        request.refresh_from_db(fields=["status", "details"])
        yield


def _require_counterparty(request: Request, user: User) -> None:
    if not request.counterparty or not acts_for(user, request.counterparty, request.rules):
        raise Forbidden("Only the member that is asked can accept or decline a request.")


def _check_not_one_person(request: Request, approver: User, now: datetime) -> None:
    """Whoever issues a password link can use it, and so may be the member's user too."""
    if request.member_id is None or not is_on(Control.SECOND_PERSON):
        return
    for user in User.objects.filter(pk__in=request.trail.values("user")):
        links = audit_log.history_of(user).filter(action=LINK_ISSUED, actor=approver.code)
        if links.filter(at__gt=now - timedelta(days=DAYS_AFTER_A_LINK)).exists():
            message = (
                f"You issued a password link for {user} in the last {DAYS_AFTER_A_LINK} days, "
                "so somebody else has to approve this."
            )
            raise Refusal("own_request", message)


def _expect(request: Request, *statuses: Status) -> None:
    if request.status not in statuses:
        state = request.get_status_display().lower()
        raise Refusal("wrong_status", f"{request} is {state}, so that cannot be done.")


def _given(reason: str) -> str:
    if not reason.strip():
        raise Refusal("reason_needed", "Give a reason.", field="reason")
    return reason


def _end(request: Request, status: Status, user: User, now: datetime, note: str) -> None:
    if request.status != status:
        _expect(request, *PENDING)
        _move_to(request, status, user, now, note)


def _move_to(request: Request, status: Status, user: User | None, now: datetime, note: str) -> None:
    before, request.status = request.status, status
    request.save(update_fields=["status", "details"])
    _log(request, before, user, now, note.strip())


def _log(request: Request, before: str | None, user: User | None, now: datetime, note: str) -> None:
    Step.objects.create(request=request, at=now, user=user, status=request.status, note=note)
    logged = None if before else request.rules.logged(request)
    after = {"status": request.status, "note": note}
    audit_log.record(
        Stamp(user.code if user else SCHEDULER, now),
        "request changed" if before else "request lodged",
        request,
        before={"status": before} if before else None,
        after=after if before else after | {"kind": request.kind, "details": logged},
    )
    state = request.get_status_display().lower()
    whose = f" of {request.member}" if request.member else ""
    text = f"{request}, {request.rules.title.lower()}{whose}, is {state}. {note}".strip()
    others = (each for each in _concerned(request) if each != user)
    notify(others, text, path=path_of(request), now=now)


def _concerned(request: Request) -> list[User]:
    kind = request.rules
    users = [request.asked_by] if request.asked_by.can(kind.seen_with) else []
    for member in filter(None, (request.member, request.counterparty)):
        users += users_with(kind.asked_with, member)
    if request.status == Status.AWAITING_APPROVAL:
        users += users_with(kind.decided_with, None)
    return users
