"""The stop button."""

from dataclasses import dataclass
from datetime import datetime

from core.locks import changing_market
from core.permissions import Permission
from core.refusals import Refusal
from margin.collateral.checks import checked_reason
from margin.live.in_force import traders_of
from margin.live.limits import set_stopped
from matching.intervening import cancel_orders_of
from matching.interventions import house
from matching.models import Order
from matching.orders import cancel_all
from members.models import Member, User


@dataclass(frozen=True)
class Stopped:
    """`problem` is always empty. The API still gives it, for programs that read it."""

    member: Member
    cancelled: int
    problem: str = ""


def working_orders_of(member: Member) -> int:
    return Order.objects.filter(account__member__in=traders_of(member), open_lots__gt=0).count()


def stop_member(*, member: Member, reason: str, user: User, now: datetime) -> Stopped:
    """Call it outside any transaction: the bar commits first, so no order can slip in behind.

    It works even if the market is down.
    Risk staff's is the house's stop, and can be of a whole clearing member.
    """
    if user.can(Permission.MANAGE_RISK):
        return Stopped(member, house.stop(member=member, reason=reason, stamp=user.stamp(now)))
    set_stopped(member=member, stopped=True, reason=checked_reason(reason), user=user, now=now)
    try:
        return Stopped(member, cancel_all(actor=user, member=member).cancelled)
    except Refusal:
        # Left in the book, they could trade as soon as the market is back.
        with changing_market():
            return Stopped(member, cancel_orders_of(members=[member], stamp=user.stamp(now)))


def lift_stop(*, member: Member, reason: str = "", user: User, now: datetime) -> None:
    set_stopped(member=member, stopped=False, reason=reason, user=user, now=now)
