"""What staff do to a day's run that can take a second person."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from core.audit_log import Stamp
from core.controlled import Controlled
from core.permissions import Permission


def _close_early(*, day: date, reason: str, stamp: Stamp) -> None:
    # Every process reads the kinds of request, and the run brings pandas with it.
    from settlement.run import close_early

    close_early(day=day, reason=reason, stamp=stamp)


def _enter_figures(*, day: date, figures: Sequence[Any], reason: str, stamp: Stamp) -> Any:
    from settlement.review.services import enter_figures

    return enter_figures(day=day, figures=figures, reason=reason, stamp=stamp)


def _confirm_figures(*, day: date, figures: Sequence[str], reason: str, stamp: Stamp) -> Any:
    from settlement.review.services import confirm_figures

    return confirm_figures(day=day, figures=figures, reason=reason, stamp=stamp)


ENTER_FIGURES = Controlled(
    "run_figures",
    "Prices and rates for the run",
    _enter_figures,
    Permission.ENTER_PRICES,
    summary="{day}, {lines}",
    day="day",
    holds_run=True,
)
# It need not hold the run, as its figures do.
CONFIRM_FIGURES = Controlled(
    "run_confirmation",
    "Confirmation of held figures",
    _confirm_figures,
    Permission.ENTER_PRICES,
    summary="{day}: {reason}",
    day="day",
)
# The last minutes before the close form the day's prices.
CLOSE_EARLY = Controlled(
    "early_close",
    "Early close",
    _close_early,
    Permission.RUN_SETTLEMENT,
    summary="{day}: {reason}",
    day="day",
)
