"""What a clearing member decides about its trading members: margin limits, and stops."""

from datetime import datetime
from decimal import Decimal

from approvals.notifications import notify, users_with
from core import audit_log
from core.locks import changing_market
from core.permissions import Permission
from core.refusals import Forbidden
from margin.collateral.checks import checked_amount
from margin.live import house
from margin.live.in_force import limits_in_force, why_stopped
from margin.live.models import MarginLimit, Stop
from members.models import Member, MemberQuerySet, User


def members_cleared_for(user: User) -> MemberQuerySet:
    """Those whose limits the user sets, and whom the user can stop."""
    if not user.can(Permission.SET_MARGIN_LIMITS):
        return Member.objects.none()
    return Member.objects.filter(type=Member.Type.TRADING, cleared_by=user.member_id)


def members_restricted_by(user: User) -> MemberQuerySet:
    """Those same members or, for risk staff, everybody."""
    return Member.objects.all() if user.can(Permission.MANAGE_RISK) else members_cleared_for(user)


def set_limit(
    *, member: Member, amount_usd: Decimal | None, reason: str = "", user: User, now: datetime
) -> MarginLimit:
    """With no amount, the member has no limit."""
    _require_clearer(user, member)
    if amount_usd is not None:
        amount_usd = checked_amount(amount_usd, field="amount_usd")
    with changing_market():
        before = MarginLimit.objects.filter(member=member).last()
        if before and before.amount_usd == amount_usd:
            return before
        limit = MarginLimit.objects.create(
            member=member,
            amount_usd=amount_usd,
            reason=reason,
            entered_at=now,
            entered_by=user.code,
        )
        audit_log.record(
            user.stamp(now),
            "margin limit set",
            member,
            before={"limit_usd": before.amount_usd if before else None},
            after={"limit_usd": amount_usd, "reason": reason},
        )
        what = "no margin limit" if amount_usd is None else f"a margin limit of {amount_usd:,f} USD"
        _tell(member, f"{member} now has {what}. {beside_the_house(member)}".strip(), now)
    return limit


def beside_the_house(member: Member) -> str:
    """A sentence if the house's limit is the one that binds it, and else nothing."""
    limit = house.restriction_of(member).limit_usd
    if limit is None or limit != limits_in_force()[member.pk]:
        return ""
    return f"The house's limit of {limit:,f} USD still binds it."


def is_stopped(member: Member) -> bool:
    return Stop.objects.current().filter(member=member, is_stopped=True).exists()


def set_stopped(*, member: Member, stopped: bool, reason: str, user: User, now: datetime) -> None:
    """Bars new orders, or allows them again. Working orders are for the caller to cancel."""
    _require_clearer(user, member)
    with changing_market():
        if is_stopped(member) == stopped:
            if not stopped and (why := why_stopped(member)):
                raise Forbidden(f"{why} Only the house can change that.")
            return
        Stop.objects.create(
            member=member, is_stopped=stopped, reason=reason, entered_at=now, entered_by=user.code
        )
        action = "trading stopped" if stopped else "stop lifted"
        audit_log.record(user.stamp(now), action, member, after={"reason": reason})
        done = f"stopped {member} from trading" if stopped else f"let {member} trade again"
        if not stopped and (why := why_stopped(member)):
            done = f"lifted its own stop. {why.removesuffix('.')}"
        _tell(member, f"{user.member} has {done}. {reason}".strip(), now)


def _require_clearer(user: User, member: Member) -> None:
    if not members_cleared_for(user).contains(member):
        raise Forbidden("Only a risk user of its clearing member can do this.")


def _tell(member: Member, text: str, now: datetime) -> None:
    notify(users_with(Permission.VIEW_RISK, member), text, path=f"/risk/members/{member}/", now=now)
