"""Issuing and cancelling margin calls."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal

from approvals.notifications import notify, users_with
from core import audit_log
from core.audit_log import Stamp
from core.clock import DUBAI
from core.locks import changing_book
from core.models import AuditEntry
from core.permissions import Permission
from core.refusals import Refusal
from margin.collateral.checks import checked_amount, checked_reason
from margin.collateral.holdings import book_day
from margin.collateral.models import Due, DueKind
from margin.collateral.standing import Standing, find_clearing_member, read_standing
from members.models import User

USUAL_NOTICE = timedelta(hours=1)
LONGEST_NOTICE = timedelta(days=7)
CASH_PART = "Cash after haircuts"
NON_CASH_PART = "Non-cash that counts"


def call_intraday(
    *,
    clearing_member: str,
    category: str,
    amount_usd: Decimal | None = None,
    due_at: datetime | None = None,
    reason: str = "",
    beyond_shortfall: bool = False,
    user: User,
    now: datetime,
) -> Due:
    """With no amount, it is for all of the shortfall that nothing has asked for yet."""
    user.require(Permission.MANAGE_RISK)
    member = find_clearing_member(clearing_member, user)
    due_at = due_at or now + USUAL_NOTICE
    if not now < due_at <= now + LONGEST_NOTICE:
        message = f"Give a time in the next {LONGEST_NOTICE.days} days."
        raise Refusal("bad_due_time", message, field="due_at")
    with changing_book():
        standing = read_standing(member, category, now=now)
        if amount_usd is None and not standing.uncalled:
            message = f"{standing} has no shortfall that a call or a pay-in has not asked for."
            raise Refusal("nothing_to_call", message, field="amount_usd")
        amount = standing.uncalled if amount_usd is None else amount_usd
        amount = checked_amount(amount, field="amount_usd")
        if amount > standing.uncalled:
            if not beyond_shortfall:
                message = f"Only {standing.uncalled:,f} USD is short and not yet asked for."
                raise Refusal("beyond_shortfall", message, field="amount_usd")
            checked_reason(reason)
        call = call_on(standing, DueKind.INTRADAY_CALL, book_day(now), due_at, user.stamp(now))
        call.amount_usd, call.reason = amount, reason
        issue([call], user.stamp(now))
    return call


def cancel_call(*, call: Due, reason: str, user: User, now: datetime) -> None:
    """What was paid on it stays as collateral."""
    user.require(Permission.MANAGE_RISK)
    reason = checked_reason(reason)
    with changing_book():
        call.refresh_from_db()
        if not call.is_call:
            what = "A settled day's obligation" if call.is_nightly else f"{call}, as no call,"
            raise Refusal("not_a_call", f"{what} cannot be cancelled.")
        cancel(call, reason, user.stamp(now))


def cancel(due: Due, reason: str, stamp: Stamp) -> None:
    """Call it under the book's lock. Doing it again changes nothing."""
    if due.cancelled_at:
        return
    if not due.outstanding_usd:
        raise Refusal("already_met", f"{due} is met, so there is nothing to cancel.")
    owed = {"outstanding_usd": due.outstanding_usd}
    due.cancelled_at, due.cancel_reason = stamp.at, reason
    due.save(update_fields=["cancelled_at", "cancel_reason"])
    action = "call cancelled" if due.is_call else "due cancelled"
    audit_log.record(stamp, action, due, before=owed, after=pool_of(due) | {"reason": reason})
    tell_member(due, f"{due} is cancelled. {reason}", stamp.at)


def call_on(standing: Standing, kind: DueKind, day: date, due_at: datetime, stamp: Stamp) -> Due:
    """A call for what is short and not yet asked for, with its workings. It is not saved."""
    requirement = standing.requirement
    workings = {
        "Initial margin": requirement.initial_margin,
        "Net intraday loss": requirement.intraday_loss,
        CASH_PART: 0 - standing.cover.cash,
        NON_CASH_PART: 0 - standing.after_pay_ins.non_cash_counted,
        "Unpaid on earlier calls": 0 - standing.called,
    }
    return Due(
        kind=kind,
        day=day,
        clearing_member=standing.member,
        category=standing.category,
        amount_usd=standing.uncalled,
        issued_at=stamp.at,
        issued_by=stamp.actor,
        due_at=due_at,
        workings=[{"part": part, "amount_usd": f"{usd:.2f}"} for part, usd in workings.items()],
    )


def issue(calls: Sequence[Due], stamp: Stamp) -> None:
    Due.objects.bulk_create(calls)
    AuditEntry.objects.bulk_create(
        audit_log.entry(stamp, "call issued", call, after=_terms(call)) for call in calls
    )
    users = User.objects.filter(member__in={call.clearing_member_id for call in calls})
    told = [user for user in users.select_related("member") if user.can(Permission.VIEW_COLLATERAL)]
    for call in calls:
        text = (
            f"{call}: pay {call.amount_usd:,f} USD of {call.category} margin "
            f"by {due_time(call)}, Dubai time. Quote {call.reference}."
        )
        own = (user for user in told if user.member_id == call.clearing_member_id)
        notify(own, text, path=call.get_absolute_url(), now=stamp.at)


def tell_member(due: Due, text: str, now: datetime) -> None:
    users = users_with(Permission.VIEW_COLLATERAL, due.clearing_member)
    notify(users, text, path=due.get_absolute_url(), now=now)


def pool_of(due: Due) -> dict[str, object]:
    """For the audit log, which is also what an approver reads."""
    return {"clearing_member": due.clearing_member.code, "category": due.category}


def _terms(call: Due) -> dict[str, object]:
    return {"amount_usd": call.amount_usd, "due": due_time(call), "reason": call.reason}


def due_time(call: Due) -> str:
    return f"{call.due_at.astimezone(DUBAI):%Y-%m-%d %H:%M}"
