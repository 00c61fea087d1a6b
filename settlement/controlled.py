"""What staff do to a day's run that can take a second person."""

from datetime import date

from core.audit_log import Stamp
from core.controlled import Controlled
from core.permissions import Permission


def _close_early(*, day: date, reason: str, stamp: Stamp) -> None:
    # Every process reads the kinds of request, and the run brings pandas with it.
    from settlement.run import close_early

    close_early(day=day, reason=reason, stamp=stamp)


# The last minutes before the close form the day's prices.
CLOSE_EARLY = Controlled(
    "early_close",
    "Early close",
    _close_early,
    Permission.RUN_SETTLEMENT,
    summary="{day}: {reason}",
    day="day",
)
