"""Matching a line by hand, or undoing a match, each of which can take a second person."""

from collections.abc import Callable

from banking.statements import services
from banking.statements.models import Match
from core.controlled import Arguments, Controlled
from core.permissions import Permission


def _shown(asked: Arguments) -> Arguments:
    """With what the bank said, for the approver to judge by."""
    line = asked["match"].line if "match" in asked else asked["line"]
    said = {
        "line": line,
        "booked_on": line.day,
        "line_amount_usd": line.amount_usd,
        "bank_reference": line.bank_reference,
        "other_party": f"{line.party} {line.party_account}".strip(),
        "text": line.text,
    }
    if "record" in asked:
        return {**said, **asked, "record": asked["record"].cause_text}
    return {**said, **asked}


def _links(asked: Arguments) -> list[tuple[str, str]]:
    line = asked["match"].line if "match" in asked else asked["line"]
    return [("The bank's line", line.get_absolute_url())]


def _of_line(
    code: str, title: str, service: Callable[..., Match], what: str, always: bool = False
) -> Controlled[Match]:
    return Controlled(
        code,
        title,
        service,
        Permission.APPROVE_COLLATERAL,
        summary="{line}: " + what,
        shown=_shown,
        links=_links,
        always=always,
    )


PAY = _of_line("bank_line_payment", "Payment from suspense", services.apply_to_due, "{due}")
DEPOSIT = _of_line(
    "bank_line_deposit",
    "Deposit from suspense",
    services.credit_as_deposit,
    "{clearing_member} {category}",
    always=True,  # As every deposit does.
)
TIE = _of_line("bank_line_tie", "Tie of a bank line", services.tie_to_record, "{record}")
BOOK = _of_line("bank_line_booking", "Booking of a bank line", services.book_to_house, "{kind}")
RETURN = _of_line("bank_line_return", "Return of money", services.mark_returned, "{other_line}")
UNDO = _of_line("bank_match_undoing", "Undoing of a bank match", services.undo_match, "{match}")
