"""Paying a category's unpaid pay-ins from its own USD, before a port takes that away."""

from core import audit_log
from core.audit_log import Stamp
from core.refusals import Refusal
from defaults.cases.acting import Done, in_state
from defaults.cases.book import Book, read_book
from defaults.cases.models import Case, State
from margin.collateral.dues import pay_from_collateral
from margin.collateral.models import Due, DueKind


def payable(book: Book) -> list[Due]:
    """The unpaid pay-ins whose category holds some USD."""
    return [due for due in book.debts if due.kind == DueKind.PAY_IN and book.cash[due.category]]


def apply_collateral(*, case: Case, category: str, stamp: Stamp) -> Done:
    """The oldest first, for as long as the USD lasts."""
    with in_state(case, State.OPEN):
        book = read_book(case, stamp.at)
        if not (dues := [due for due in payable(book) if due.category == category]):
            message = f"{case.member} {category} has no unpaid pay-in, or no USD to meet one."
            raise Refusal("nothing_to_apply", message, field="category")
        left = min(book.cash[category], sum(due.outstanding_usd for due in dues))
        # As `before`, so that a request goes stale if another amount would now be applied.
        audit_log.record(stamp, "collateral applied", case, before={category: f"{left:,f}"})
        for due in dues:
            if usd := min(left, due.outstanding_usd):
                reason = f"Applied in {case}."
                pay_from_collateral(due=due, amount_usd=usd, reason=reason, stamp=stamp)
                left -= usd
        return Done(case)
