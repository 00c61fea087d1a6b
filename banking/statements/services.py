"""What staff do with a line that waits in suspense, or with a wrong match.

An amount is given without a sign. Where it is left out, it is as much as fits.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from accounts.models import Category, JournalEntry
from banking.statements.cash_book import open_records
from banking.statements.matches import HOUSE_ACCOUNTS, Matcher, overlap
from banking.statements.models import BankLine, Match
from core.audit_log import Stamp
from core.loading import one_of
from core.locks import changing_book
from core.refusals import Refusal
from margin.collateral.checks import checked_amount, checked_reason
from margin.collateral.models import Due
from members.models import Member
from members.services import find_member


def find_due(reference: str) -> Due:
    if len(dues := list(Due.objects.quoted_in(reference))) != 1:
        raise Refusal("unknown_due", "Give the reference of one due.", field="due")
    return dues[0]


def find_line(number: int) -> BankLine:
    if line := BankLine.objects.filter(pk=number).first():
        return line
    raise Refusal("unknown_line", f"There is no bank line {number}.", field="other_line")


def find_record(number: int) -> JournalEntry:
    if entry := JournalEntry.objects.filter(pk=number).first():
        return entry
    raise Refusal("unknown_record", f"There is no record {number}.", field="record")


def apply_to_due(
    *, line: BankLine, due: Due, amount_usd: Decimal | None = None, stamp: Stamp
) -> Match:
    with _in_suspense(line) as left:
        due = Due.objects.get(pk=due.pk)
        if due.is_outgoing != (left < 0):
            way = (
                "out, and this money came in" if due.is_outgoing else "in, and this money went out"
            )
            raise Refusal("wrong_direction", f"{due} is to be paid {way}.", field="due")
        if not due.outstanding_usd:
            raise Refusal("nothing_owed", f"Nothing is left to pay on {due}.", field="due")
        most = overlap(left, due.outstanding_usd.copy_sign(left))
        return Matcher(stamp).pay(line, due, _part(most, amount_usd))


def credit_as_deposit(
    *,
    line: BankLine,
    clearing_member: str,
    category: str,
    amount_usd: Decimal | None = None,
    stamp: Stamp,
) -> Match:
    member = find_member(clearing_member, field="clearing_member", type=Member.Type.CLEARING)
    category = one_of(category, Category.values, field="category")
    with _in_suspense(line) as left:
        if left < 0:
            raise Refusal("wrong_direction", "This money went out, so it is not a deposit.")
        return Matcher(stamp).deposit(line, member, category, _part(left, amount_usd))


def tie_to_record(
    *, line: BankLine, record: JournalEntry, amount_usd: Decimal | None = None, stamp: Stamp
) -> Match:
    """The line shows money that is in the books already, so nobody is credited again."""
    with changing_book():
        found = next((each for each in open_records() if each.entry == record), None)
        if found is None:
            message = "That record is reversed, tied to a line already, or not of the bank account."
            raise Refusal("record_not_open", message, field="record")
        # The opening balance is the sum of records in both directions.
        most = found.open_usd if line.is_opening else overlap(_left_of(line), found.open_usd)
        if not most:
            message = "The line and the record are of money that went opposite ways."
            raise Refusal("wrong_direction", message, field="record")
        _check_stands(line)
        return Matcher(stamp).tie(line, found, _part(most, amount_usd))


def book_to_house(
    *, line: BankLine, kind: str, reason: str, amount_usd: Decimal | None = None, stamp: Stamp
) -> Match:
    """As bank charges, interest, or the house's own money."""
    kind, reason = one_of(kind, HOUSE_ACCOUNTS, field="kind"), checked_reason(reason)
    with _in_suspense(line) as left:
        return Matcher(stamp, reason).book(line, str(kind), _part(left, amount_usd))


def mark_returned(
    *, line: BankLine, other_line: BankLine, reason: str, unwind: bool = False, stamp: Stamp
) -> Match:
    """The two are the same money, there and back. `unwind` first undoes what the other paid."""
    matcher = Matcher(stamp, checked_reason(reason))
    with _in_suspense(line) as left:
        _check_stands(other_line)
        if other_line == line or not (other_line.is_opening or left * other_line.amount_usd < 0):
            message = "Give a line of money that went the opposite way."
            raise Refusal("wrong_direction", message, field="other_line")
        if unwind and not other_line.is_opening:
            matcher.unwind(other_line)
        if not (amount := overlap(left, -other_line.left_usd())):
            message = f"{other_line} is matched. To return it, what it paid must be undone."
            raise Refusal("line_is_matched", message, field="unwind")
        return matcher.offset(line, other_line, amount)


def undo_match(*, match: Match, reason: str, stamp: Stamp) -> Match:
    """It returns the match that undoes it. Doing it again changes nothing."""
    reason = checked_reason(reason)
    with changing_book():
        match = Match.objects.get(pk=match.pk)
        if match.undoes_id:
            raise Refusal("is_a_reversal", "This undoes a match. Match the line again instead.")
        if match.is_standing:
            Matcher(stamp, reason).undo(match)
        return Match.objects.get(undoes=match)


@contextmanager
def _in_suspense(line: BankLine) -> Iterator[Decimal]:
    with changing_book():
        yield _left_of(line)


def _left_of(line: BankLine) -> Decimal:
    _check_stands(line)
    if not (left := line.left_usd()):
        raise Refusal("line_is_matched", f"{line} is matched in full.")
    return left


def _check_stands(line: BankLine) -> None:
    if not BankLine.objects.standing().filter(pk=line.pk).exists():
        raise Refusal("line_unloaded", f"{line} is of a statement that was unloaded.")


def _part(most: Decimal, given: Decimal | None) -> Decimal:
    if given is None:
        return most
    if (amount := checked_amount(given, field="amount_usd")) > abs(most):
        raise Refusal("too_much", f"At most {abs(most):,.2f} USD fits.", field="amount_usd")
    return amount.copy_sign(most)
