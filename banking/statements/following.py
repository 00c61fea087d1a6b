"""Keeping lines in step with money that staff record or reverse by hand."""

from decimal import Decimal
from typing import Any

from django.db.models import Q

from banking.payouts.reading import member_of_iban
from banking.statements.automatic import SHORTEST_QUOTED
from banking.statements.cash_book import Record, Row, record_of, undone_by
from banking.statements.matches import Matcher, overlap
from banking.statements.models import ZERO, BankLine, Match
from banking.statements.repeats import is_cut, tokens_of
from core.audit_log import Stamp
from core.refusals import Refusal
from margin.collateral.models import Payment, references_in
from margin.collateral.wires import wire_key
from members.models import Member


def wire_amount(member: Member, key: str) -> Decimal | None:
    """What the bank shows for the wire, less what went to anything but this member."""
    lines = [x for x in _lines_under(key, member) if x.amount_usd > 0 and x.keys[0] == key]
    if not lines:
        return None
    theirs = Match.objects.filter(line__in=lines, clearing_member=member)
    return sum([*(x.suspense_usd for x in lines), *(match.amount_usd for match in theirs)], ZERO)


def follow_record(row: Row, stamp: Stamp) -> None:
    """A new record draws on the line that waits under its reference. A reversal frees its line."""
    if original := undone_by(row):
        of_row = Q(payment=original) if isinstance(original, Payment) else Q(deposit=original)
        free_lines(of_row, row.reason, stamp)
    else:
        follow_entry(row.entry_key, stamp)


def follow_entry(key: str, stamp: Stamp) -> None:
    if BankLine.objects.exists() and (record := record_of(key)):
        _tie(record, stamp)


def free_lines(matches: Q, reason: str, stamp: Stamp) -> None:
    for match in Match.objects.standing().filter(matches):
        Matcher(stamp, reason, is_automatic=True).release(match)


def _tie(record: Record, stamp: Stamp) -> None:
    key = wire_key(record.reference)
    lines = [x for x in _lines_under(key, record.member) if _may_be(x, record, key)]
    lines = lines or (_lines_that_carry(key, record) if key else _line_from_its_member(record))
    for line in sorted(lines, key=lambda line: line.suspense_usd != record.amount_usd):
        if amount := overlap(line.suspense_usd, record.open_usd):
            Matcher(stamp, is_automatic=True).tie(line, record, amount)
    if lines and record.open_usd:
        shown, free = sum(x.amount_usd for x in lines), sum(x.suspense_usd for x in lines)
        message = (
            f"The bank shows {abs(shown):,.2f} USD under this reference ({str(lines[0]).lower()}), "
            f"and only {abs(free):,.2f} of that is not matched already."
        )
        field = "bank_reference" if isinstance(record.row, Payment) else "reference"
        raise Refusal("already_credited", message, field=field)


def _may_be(line: BankLine, record: Record, key: str) -> bool:
    if line.keys[0] == key:
        return bool(overlap(line.amount_usd, record.amount_usd))
    return len(key) >= SHORTEST_QUOTED and line.amount_usd == record.amount_usd


def _lines_that_carry(key: str, record: Record) -> list[Any]:
    """Credits of its amount with its reference in their text, or cut short as their own."""
    # A plain word, or a due's reference, can be in the text of many wires.
    is_distinct = len(key) >= SHORTEST_QUOTED and not key.isalpha() and not references_in(key)
    if record.amount_usd < 0 or not is_distinct:
        return []
    ids = [
        line.pk
        for line in BankLine.objects.filter(amount_usd=record.amount_usd)
        if key in tokens_of(line) or (line.keys and is_cut(line.keys[0], key))
    ]
    return _not_of_others(Q(pk__in=ids), record.member)


def _line_from_its_member(record: Record) -> list[Any]:
    """Money in with no reference is known by its amount and its payer."""
    if record.amount_usd < 0 or not record.member:
        return []
    equal = BankLine.objects.filter(amount_usd=record.amount_usd, is_reversal=False).waiting()
    return [
        line
        for line in equal.filter(suspense_usd=record.amount_usd).order_by("id")
        if member_of_iban(line.party_account) == record.member and not references_in(line.words)
    ][:1]


def _lines_under(key: str, member: Member | None) -> list[Any]:
    return _not_of_others(Q(keys__contains=[key]), member)


def _not_of_others(which: Q, member: Member | None) -> list[Any]:
    """Less the wires of other clearing members, which can have the same reference."""
    lines = BankLine.objects.standing().filter(which, is_reversal=False)
    found = []
    for line in lines.with_state().order_by("id"):
        payers = set(line.matches.standing().values_list("clearing_member", flat=True)) - {None}
        if line.suspense_usd or not payers or (member and member.pk in payers):
            found.append(line)
    return found
