"""Starting the run at somebody's request."""

from datetime import date

from kombu.exceptions import OperationalError

from contracts.days import current_day
from core.audit_log import Stamp
from core.refusals import Refusal
from settlement.models import RunEvent
from settlement.run import check_can_settle
from settlement.schedule import request_run
from settlement.tasks import settle_day


def start_run(*, day: date, stamp: Stamp) -> bool:
    """Queue the run, or resume one that waits. False if the day is settled already."""
    today = current_day()
    check_can_settle(day, now=stamp.at)
    if today and day < today:
        return False
    # A run that was asked for several days goes on to the last of them.
    stopped = RunEvent.objects.filter(day=day).last()
    through = stopped.through if stopped else day
    try:
        settle_day.delay(through.isoformat(), stamp.actor)
    except OperationalError:
        message = "The run was not started, because Redis does not answer. Try again."
        raise Refusal("queue_unreachable", message) from None
    request_run(day=day, through=through, stamp=stamp)
    return True
