"""Moving what falls due on a day that becomes a holiday, and back if that is called off."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime
from typing import TYPE_CHECKING

from django.db.models import Q

from contracts.calendars import Calendars
from core import audit_log
from core.audit_log import Stamp
from core.clock import DUBAI, dubai_date, dubai_moment
from margin.collateral.calls import USUAL_NOTICE, tell_member
from margin.collateral.models import Due

if TYPE_CHECKING:
    from contracts.holidays import CalendarChange


def move_deadlines(change: CalendarChange, stamp: Stamp) -> Iterator[str]:
    """Nothing comes due sooner than it was first asked for, or with less than an hour's notice."""
    on_a_new_holiday = Q(due_at__date__in=change.declared)
    was_moved = Q(first_due_at__isnull=False, due_at__gt=stamp.at)
    dues = Due.objects.filter(on_a_new_holiday | was_moved, cancelled_at=None)
    calendars, moved = Calendars.current(), 0
    # Those that are met move too, since a payment can be reversed.
    for due in dues.select_related("clearing_member").order_by("id"):
        first = due.first_due_at or due.due_at
        day = calendars.payment_day(dubai_date(first))
        due_at = dubai_moment(day, first.astimezone(DUBAI).time())
        if due_at < due.due_at:
            due_at = max(due_at, stamp.at + USUAL_NOTICE)
        if due_at == due.due_at or dubai_date(due_at) != day:
            continue
        before, after = {"due": _minute(due.due_at)}, {"due": _minute(due_at)}
        audit_log.record(stamp, "deadline moved", due, before=before, after=after)
        due.due_at, due.first_due_at = due_at, None if day == dubai_date(first) else first
        due.save(update_fields=["due_at", "first_due_at"])
        if due.outstanding_usd:
            moved += 1
            text = f"The holidays have changed, so {due} is now due at {after['due']}, Dubai time."
            tell_member(due, text, stamp.at)
    if moved:
        yield f"{moved:,} payment(s) have a new deadline, and their members are told."


def _minute(moment: datetime) -> str:
    return f"{moment.astimezone(DUBAI):%Y-%m-%d %H:%M}"
