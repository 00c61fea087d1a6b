"""A member's status. Any but active stops it trading, and with it every member that it clears."""

from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book
from core.refusals import Refusal
from members.hooks import AFTER_STATUS_CHANGE, OBSTACLES_TO_RESIGNING
from members.models import Member, StatusChange

Status = Member.Status
LONGEST_REASON = 500


def set_status(
    *, member: Member, status: str, reason: str, stamp: Stamp, is_expelled: bool = False
) -> None:
    """From any status to any other. It checks no rights, and is harmless if repeated.

    One that `is_expelled` resigns at once, and is handed back what it has left afterwards.
    """
    if not 0 < len(reason := reason.strip()) <= LONGEST_REASON:
        message = f"This needs a reason, of at most {LONGEST_REASON} characters."
        raise Refusal("reason_needed", message, field="reason")
    with changing_book():
        member.refresh_from_db()
        if member.status == status:
            return
        is_leaving = status == Status.RESIGNED and not is_expelled
        if is_leaving and (found := obstacles_to_resigning(member)):
            raise Refusal("cannot_resign", f"{member} cannot resign yet.", found)
        last = member.status_changes.last()
        change = StatusChange.objects.create(
            member=member,
            old=member.status,
            new=Status(status).value,
            reason=reason,
            entered_at=stamp.at,
            entered_by=stamp.actor,
        )
        member.status = change.new
        member.save(update_fields=["status"])
        audit_log.record(
            stamp,
            "member status changed",
            member,
            before={"status": change.old, "reason": last.reason if last else ""},
            after={"status": change.new, "reason": reason},
        )
        for follow in AFTER_STATUS_CHANGE:
            follow(change, stamp)


def status_before(member: Member) -> str:
    """The one that it had before its present status."""
    last = member.status_changes.last()
    return last.old if last else Status.ACTIVE


def obstacles_to_resigning(member: Member) -> list[str]:
    staying = member.cleared.exclude(status=Status.RESIGNED)
    found = [f"It still clears {each}." for each in staying]
    return found + [each for ask in OBSTACLES_TO_RESIGNING for each in ask(member)]


def suspend(*, member: Member, reason: str, stamp: Stamp) -> None:
    with changing_book():
        _check_is(member, Status.ACTIVE, Status.SUSPENDED)
        set_status(member=member, status=Status.SUSPENDED, reason=reason, stamp=stamp)


def reinstate(*, member: Member, reason: str, stamp: Stamp) -> None:
    with changing_book():
        _check_is(member, Status.SUSPENDED, Status.ACTIVE)
        set_status(member=member, status=Status.ACTIVE, reason=reason, stamp=stamp)


def resign(*, member: Member, reason: str, stamp: Stamp) -> None:
    with changing_book():
        _check_is(member, Status.ACTIVE, Status.SUSPENDED, Status.RESIGNED)
        set_status(member=member, status=Status.RESIGNED, reason=reason, stamp=stamp)


def readmit(*, member: Member, reason: str, stamp: Stamp) -> None:
    """One that did not leave in good standing comes back suspended, for risk to reinstate."""
    with changing_book():
        _check_is(member, Status.RESIGNED, Status.ACTIVE)
        if member.status == Status.ACTIVE:
            return
        if member.cleared_by and member.cleared_by.status == Status.RESIGNED:
            message = f"Its clearer, {member.cleared_by}, has resigned. Readmit that member first."
            raise Refusal("clearer_not_active", message)
        status = Status.ACTIVE if status_before(member) == Status.ACTIVE else Status.SUSPENDED
        set_status(member=member, status=status, reason=reason, stamp=stamp)


def _check_is(member: Member, *allowed: str) -> None:
    member.refresh_from_db()
    if member.status not in allowed:
        message = f"{member} is {member.get_status_display().lower()}."
        if member.status == Status.IN_DEFAULT:
            message += " Only its default case can change that."
        raise Refusal("wrong_status", message)
