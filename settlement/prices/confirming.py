"""Accepting the figures that hold a day's run."""

from collections.abc import Collection
from datetime import date

from contracts.confirmations import confirm
from contracts.days import check_unsettled, current_day, settled_through
from contracts.witnesses.judgement import Finding
from core.audit_log import Stamp
from core.locks import changing_book
from core.refusals import Refusal
from settlement.prices.fixing import missing_on


def confirm_day(
    *, day: date, reason: str, stamp: Stamp, seen: Collection[str] | None = None
) -> list[Finding]:
    """Confirm each figure that holds the open day, and return them. What is missing stays so.

    `seen` has the keys of the figures that a page showed, so that no other is confirmed unseen.
    """
    with changing_book():
        check_unsettled(day, settled_through())
        if day != current_day():
            message = f"Only the open day's figures can be confirmed, and {day} is not that day."
            raise Refusal("not_the_open_day", message)
        holding = [missing.finding for missing in missing_on(day) if missing.finding]
        if seen is not None and (unseen := [each for each in holding if each.key not in seen]):
            message = "The figures have changed since they were shown. Nothing was confirmed."
            raise Refusal("figures_changed", message, [str(each) for each in unseen])
        return confirm(holding, reason=reason, stamp=stamp)
