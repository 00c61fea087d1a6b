"""`load bank`."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from approvals.notifications import notify, users_with
from banking.payouts.reading import house_account
from banking.statements.automatic import take_in, take_in_opening
from banking.statements.checks import check_statements, title_of
from banking.statements.formats.files import BankFile, open_bank_file, row_of
from banking.statements.formats.parsed import Statement
from banking.statements.formats.plain import COLUMNS
from banking.statements.models import BankLine, BankStatement, Sighting
from banking.statements.reading import unshown_lines
from banking.statements.repeats import find_repeats, new_line
from banking.statements.sequence import Placed, day_before, fingerprint_of, in_order, place
from core import audit_log
from core.audit_log import Stamp
from core.files.reader import Table
from core.loading import Effect, Loader, Matches, Outcome
from core.permissions import Permission
from margin.collateral.models import references_in


def store_statements(file: Table, stamp: Stamp) -> Outcome:
    assert isinstance(file, BankFile)
    check_statements(file.name, file.statements, stamp.at)
    outcome, found, added = Outcome(), [], []
    if pending := sum(each.not_booked for each in file.statements):
        outcome.notes.append(f"{pending:,} line(s) are not booked yet, so are left out.")
    statements = in_order(file.statements)
    for statement in statements:
        stored = BankStatement.objects.standing().filter(fingerprint=fingerprint_of(statement))
        if same := stored.first():
            found.append(same.pk)
            outcome.counts[Effect.UNCHANGED] += len(statement.lines)
            outcome.notes += _restated(statement, same)
            held = BankLine.objects.filter(sightings__statement=same)
            outcome.notes += _maybe_second(statement, held)
        else:
            title = f"{file.name} is refused. {title_of(statement, statements)}"
            added += _store(statement, file.name, title, outcome, stamp)
    outcome.found = [np.array(found, np.int64)]
    if waiting := list(BankLine.objects.filter(pk__in=[line.pk for line in added]).waiting()):
        total = sum(line.suspense_usd for line in waiting)
        text = f"{len(waiting):,} bank line(s) leave {total:,.2f} USD in suspense."
        outcome.notes.append(text)
        staff = users_with(Permission.APPROVE_COLLATERAL, None)
        notify(staff, text, path="/bank/suspense/", now=stamp.at)
    if outcome.stores_more and (unshown := unshown_lines().count()):
        outcome.notes.append(
            f"{unshown:,} line(s) of a notification or a table are not on the bank's statement. "
            "The reconciliation lists them."
        )
    return outcome


def stored_like(file: Table) -> Matches:
    """The statements, unloaded ones too, that say the same as the file's."""
    assert isinstance(file, BankFile)
    pairs, unmatched, statements = [], 0, in_order(file.statements)
    for row, statement in enumerate(statements):
        same = BankStatement.objects.filter(fingerprint=fingerprint_of(statement))
        pairs += [(each.pk, row) for each in same]
        unmatched += not same
    ids, rows = np.array(pairs, np.int64).reshape(-1, 2).T
    return Matches(ids, rows, len(statements), unmatched)


def _store(
    statement: Statement, file_name: str, title: str, outcome: Outcome, stamp: Stamp
) -> list[BankLine]:
    lines = [new_line(line) for line in statement.lines]
    placed = place(statement, lines, title)
    outcome.counts[Effect.UNCHANGED] += len(lines) - len(placed.repeats.new)
    outcome.notes += _maybe_second(statement, placed.repeats.stored)
    if not placed.is_news:
        return []
    outcome.notes += _doubts(statement)
    outcome.stores_more |= statement.closing is not None
    stored = _save(statement, file_name, stamp)
    new = BankLine.objects.bulk_create(lines[each] for each in placed.repeats.new)
    _sight(stored, new, placed)
    outcome.notes += take_in(new, stamp)
    if placed.opening_usd is not None:
        day = day_before(statement)
        opening = BankLine.objects.create(
            day=day, value_date=day, amount_usd=placed.opening_usd, keys=[], is_opening=True
        )
        Sighting.objects.create(statement=stored, line=opening, confirms=True)
        outcome.notes += take_in_opening(opening, day, stamp)
    for each, line in zip(placed.repeats.new, new, strict=True):
        outcome.count(Effect.ADDED, row_of(statement.lines[each], match=_matched_with(line)))
    return new


def _save(statement: Statement, file_name: str, stamp: Stamp) -> BankStatement:
    opening, closing = statement.opening, statement.closing
    said = {
        "format": statement.format,
        "account": statement.account,
        "opening_day": opening and opening.day,
        "opening_usd": opening and opening.amount,
        "closing_day": closing and closing.day,
        "closing_usd": closing and closing.amount,
    }
    stored = BankStatement.objects.create(
        name=statement.name,
        number=statement.number,
        fingerprint=fingerprint_of(statement),
        file_name=file_name.encode(errors="replace").decode(),
        loaded_at=stamp.at,
        loaded_by=stamp.actor,
        **said,
    )
    audit_log.record(stamp, "bank statement added", stored, after=said)
    return stored


def _sight(statement: BankStatement, new: list[BankLine], placed: Placed) -> None:
    confirms = dict.fromkeys(placed.repeats.stored, False)
    confirms |= dict.fromkeys([*new, *placed.confirmed], statement.closing_day is not None)
    Sighting.objects.bulk_create(
        Sighting(statement=statement, line=line, confirms=value) for line, value in confirms.items()
    )


def _restated(statement: Statement, stored: BankStatement) -> list[str]:
    """A bank can send a day again with other lines that make the same totals."""
    held = BankLine.objects.filter(sightings__statement=stored, is_opening=False).order_by("id")
    given = [new_line(line) for line in statement.lines]
    if differing := find_repeats(given, held, is_complete=lambda day: True).new:
        return [
            f"The statement of {stored.closing_day} has the balances of the one in "
            f"{stored.file_name}, but {len(differing):,} of its line(s) differ, and are left out. "
            "If it corrects that file, unload that first."
        ]
    return []


def _maybe_second(statement: Statement, repeated: Iterable[BankLine]) -> list[str]:
    """With no balances and no reference of the bank's, a repeat and a second wire look alike."""
    if statement.closing or all(_is_named(line.bank_reference) for line in statement.lines):
        return []
    given = Counter((line.day, line.amount) for line in statement.lines)
    unproved = BankLine.objects.unconfirmed().filter(pk__in=[line.pk for line in repeated])
    return [
        f"Warning: {line.amount_usd:,.2f} USD on {line.day} is taken for a repeat of "
        f"{str(line).lower()}, and is not credited again. If it is a second wire, load a table "
        "that lists both, or the bank's statement of that day."
        for line in unproved.order_by("id")
        if not _is_named(line.bank_reference) and given[line.day, line.amount_usd] == 1
    ]


def _is_named(bank_reference: str) -> bool:
    return bool(bank_reference) and not references_in(bank_reference)


def _doubts(statement: Statement) -> list[str]:
    notes, last = [], BankStatement.objects.with_balances().last()
    named_before = BankStatement.objects.standing().exclude(account="").exists()
    if statement.account and not named_before and not house_account():
        notes.append(f"The house's bank account is not set, so is taken to be {statement.account}.")
    is_next = last and last.format == statement.format and last.number and statement.number
    if last and is_next and (statement.number or 0) > (last.number or 0) + 1:
        notes.append(
            f"Statement {statement.number} follows number {last.number}. Their balances agree, "
            "but ask the bank for any between them: its lines may cancel out."
        )
    return notes


def _matched_with(line: BankLine) -> str:
    matches = line.matches.standing().select_related("payment__due__clearing_member")
    left = line.left_usd()
    waits = [f"{left:,.2f} USD waits in suspense"] if left else []
    return "; ".join([*(match.description for match in matches), *waits])


BANK = Loader(COLUMNS, store_statements, opener=open_bank_file)
