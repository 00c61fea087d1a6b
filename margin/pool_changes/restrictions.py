"""The margin limit and the stop of a member that has a new clearer.

A change of clearer loosens neither by itself. Each gets a fresh row, as the new clearer does not
see the old one's rows or its reasons. The house's stop on the old clearer becomes the member's own.
"""

from datetime import datetime
from decimal import Decimal

from approvals.models import Request
from core.audit_log import SCHEDULER, Stamp
from margin.live import house
from margin.live.limits import is_stopped
from margin.live.models import MarginLimit, Stop
from members.models import ClearerChange, Member

LIMIT = "limit_usd"
_CARRIED = "Carried over at the change of clearer."
_PUT_BACK = "Put back, as the change of clearer waits again."


def hand_over(change: ClearerChange, now: datetime) -> str:
    """Returns what now binds the member, in words."""
    words = _hand_over_the_clearers(change, now)
    if house.is_stopped(change.old) and not house.is_stopped(change.member):
        house.stop(member=change.member, reason=_CARRIED, stamp=Stamp(SCHEDULER, now))
    if house.is_stopped(change.member):
        words += " The clearing house has stopped it, and only the house can lift that."
    return words


def _hand_over_the_clearers(change: ClearerChange, now: datetime) -> str:
    request = Request.objects.filter(pk=change.request_number or 0).first()
    if request and (given := request.details.get(LIMIT)):
        limit, reason = Decimal(given), f"Given by {change.new} when it accepted {request}."
        return _set(change.member, limit, reason, stop_for=_CARRIED, now=now)
    last = MarginLimit.objects.filter(member=change.member).last()
    return _set(
        change.member, last.amount_usd if last else None, _CARRIED, stop_for=_CARRIED, now=now
    )


def put_back(member: Member, now: datetime) -> str:
    """As the old clearer left them. `hand_over` always writes a limit, which marks that moment."""
    limits = MarginLimit.objects.filter(member=member)
    if (handed := limits.filter(entered_by=SCHEDULER).last()) is None:
        return ""
    old = limits.filter(pk__lt=handed.pk).last()
    stops = Stop.objects.filter(member=member, entered_by=SCHEDULER, entered_at=handed.entered_at)
    return _set(
        member, old.amount_usd if old else None, _PUT_BACK, _PUT_BACK, now, stopped=stops.exists()
    )


def _set(
    member: Member,
    limit: Decimal | None,
    reason: str,
    stop_for: str,
    now: datetime,
    *,
    stopped: bool = False,
) -> str:
    shared = {"member": member, "entered_at": now, "entered_by": SCHEDULER}
    MarginLimit.objects.create(amount_usd=limit, reason=reason, **shared)
    words = "It has no margin limit." if limit is None else f"Its margin limit is {limit:,f} USD."
    if stopped or is_stopped(member):
        Stop.objects.create(is_stopped=True, reason=stop_for, **shared)
        words += " It is stopped from trading, until its clearer lifts the stop."
    return words
