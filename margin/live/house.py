"""The house's own limits and stops, on any trading member or a whole clearing member.

They stand beside a clearer's, in rows that no member writes. No rights are checked here.
"""

from datetime import datetime
from decimal import Decimal

from approvals.notifications import notify, users_with
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book, changing_market
from core.permissions import Permission
from margin.collateral.checks import checked_amount, checked_reason
from margin.live.in_force import traders_of
from margin.live.models import HouseRestriction
from members.models import Member, StatusChange

Action = HouseRestriction.Action


def restriction_of(member: Member) -> HouseRestriction:
    """The member's own, not its clearer's. With none, an unsaved row that binds it to nothing."""
    last = HouseRestriction.objects.filter(member=member).last()
    return last or HouseRestriction(member=member, is_stopped=False)


def is_stopped(member: Member) -> bool:
    return restriction_of(member).is_stopped


def last_stop(member: Member) -> HouseRestriction | None:
    """The row that gives the reason for the stop in force, if there is one."""
    stops = HouseRestriction.objects.filter(member=member, action=Action.STOP)
    return stops.last() if is_stopped(member) else None


def loosens(member: Member, amount_usd: Decimal | None) -> bool:
    limit = restriction_of(member).limit_usd
    return limit is not None and (amount_usd is None or amount_usd > limit)


def set_limit(
    *, member: Member, amount_usd: Decimal | None, reason: str = "", stamp: Stamp
) -> HouseRestriction:
    """With no amount, the house sets it no limit."""
    if amount_usd is not None:
        amount_usd = checked_amount(amount_usd, field="amount_usd")
    with changing_market():
        old = restriction_of(member)
        if old.limit_usd == amount_usd:
            return old
        row = _add(member, Action.LIMIT, old.is_stopped, amount_usd, reason, stamp)
        after = {"limit_usd": amount_usd, "reason": reason}
        before = {"limit_usd": old.limit_usd}
        audit_log.record(stamp, "house limit set", member, before=before, after=after)
        text = f"The house has taken its margin limit off {member}."
        if amount_usd is not None:
            text = f"The house has set {member} a margin limit of {amount_usd:,f} USD."
        tell(member, f"{text} {reason}", stamp.at)
    return row


def stop(*, member: Member, reason: str, stamp: Stamp) -> None:
    """Bars new orders. Working ones are for the caller to cancel.

    A new reason is a new stop, which a lifting that was asked for earlier does not lift.
    """
    reason = checked_reason(reason)
    with changing_market():
        if (last := last_stop(member)) and last.reason == reason:
            return
        _add(member, Action.STOP, True, restriction_of(member).limit_usd, reason, stamp)
        audit_log.record(stamp, "stopped by the house", member, after={"reason": reason})
        _tell_all(member, f"The house has stopped {member} from trading.", reason, stamp.at)


def lift_stop(*, member: Member, reason: str = "", stamp: Stamp) -> None:
    with changing_book():
        if (last := last_stop(member)) is None:
            return
        _add(member, Action.LIFT, False, restriction_of(member).limit_usd, reason, stamp)
        before = {"stopped_for": last.reason, "stopped_at": last.entered_at}
        after = {"stopped_for": None, "stopped_at": None, "reason": reason}
        audit_log.record(stamp, "house stop lifted", member, before=before, after=after)
        _tell_all(member, f"The house has lifted its stop on {member}.", reason, stamp.at)


def tell_of_status(change: StatusChange, stamp: Stamp) -> None:
    text = f"{change.member} is now {change.get_new_display().lower()}."
    _tell_all(change.member, text, change.reason, stamp.at)


def _add(
    member: Member, action: str, stopped: bool, limit: Decimal | None, reason: str, stamp: Stamp
) -> HouseRestriction:
    return HouseRestriction.objects.create(
        member=member,
        action=action,
        is_stopped=stopped,
        limit_usd=limit,
        reason=reason,
        entered_at=stamp.at,
        entered_by=stamp.actor,
    )


def _tell_all(member: Member, text: str, reason: str, now: datetime) -> None:
    """A clearing member's trading members learn what binds them, but not its affairs."""
    tell(member, f"{text} {reason}", now)
    for trader in traders_of(member).exclude(pk=member.pk):
        notify(users_with(Permission.VIEW_RISK, trader), text, path=_path(trader), now=now)


def tell(member: Member, text: str, now: datetime) -> None:
    """Its risk users, and its clearer's."""
    told = [member, member.cleared_by] if member.cleared_by else [member]
    users = [user for each in told for user in users_with(Permission.VIEW_RISK, each)]
    notify(users, text.strip(), path=_path(member), now=now)


def _path(member: Member) -> str:
    return f"/risk/members/{member}/"
