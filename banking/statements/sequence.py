"""How a statement stands to those that came before: it follows on, repeats, or leaves a gap."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal

from banking.statements.formats.parsed import Balance, Statement
from banking.statements.models import ZERO, BankLine, BankStatement
from banking.statements.repeats import Repeats, find_repeats, pair_across_days
from core.refusals import Refusal
from margin.collateral.wires import wire_key


@dataclass
class Placed:
    repeats: Repeats
    # Stored lines that no closing balance included before this one.
    confirmed: list[BankLine] = field(default_factory=list)
    # What a first statement opens with, beyond the lines that are stored.
    opening_usd: Decimal | None = None
    is_news: bool = True


def in_order(statements: Iterable[Statement]) -> list[Statement]:
    """By day, with the pages of one day joined, and without lines of no amount."""
    whole: list[Statement] = []
    for each in sorted(statements, key=lambda each: each.closing.day if each.closing else date.max):
        lines = tuple(line for line in each.lines if line.amount)
        end = whole[-1].closing if whole else None
        joins = each.opening and each.closing and (each.closing.day, each.opening.amount)
        if end and joins == (end.day, end.amount):
            whole[-1] = replace(whole[-1], lines=whole[-1].lines + lines, closing=each.closing)
        else:
            whole.append(replace(each, lines=lines))
    return whole


def fingerprint_of(statement: Statement) -> str:
    """The same in every format that has balances."""
    said: object
    if statement.opening and statement.closing:
        credits = sum((line.amount for line in statement.lines if line.amount > 0), ZERO)
        figures = (statement.opening.amount, credits, statement.closing.amount)
        said = (statement.closing.day.isoformat(), *(f"{each:.2f}" for each in figures))
    else:
        said = sorted(
            (line.day.isoformat(), f"{line.amount:.2f}", wire_key(line.bank_reference), line.text)
            for line in statement.lines
        )
    return hashlib.sha256(repr(said).encode()).hexdigest()


def day_before(statement: Statement) -> date:
    """The last day that its opening balance includes. Banks date that balance in both ways."""
    assert statement.opening
    return min([statement.opening.day, *(x.day - timedelta(days=1) for x in statement.lines)])


def place(statement: Statement, lines: Sequence[BankLine], title: str) -> Placed:
    """`lines` are its own, not saved. `title` starts the sentence of a refusal."""
    last = BankStatement.objects.with_balances().last()
    if statement.opening is None or statement.closing is None:
        return _place_advice(lines, last, title)
    unconfirmed = list(BankLine.objects.unconfirmed().order_by("id"))
    repeats = find_repeats(lines, unconfirmed, is_complete=lambda day: True)
    since = last.closing_day if last and last.closing_day else date.min
    before = day_before(statement)
    earlier = [x for x in unconfirmed if since <= x.day <= before and x not in repeats.stored]
    opening = statement.opening.amount
    due = [line for line in unconfirmed if line.day <= statement.closing.day]
    if last is None:
        pair_across_days(lines, [line for line in due if line not in earlier], repeats)
        return Placed(repeats, [*earlier, *repeats.stored], opening - _total(earlier))
    if placed := _place_overlap(lines, statement, last, unconfirmed):
        return placed
    if statement.closing.day >= since:
        # Notifications or tables can fill the days between two statements.
        for between in ([], earlier):
            if last.closing_usd + _total(between) == opening:
                pair_across_days(lines, [line for line in due if line not in between], repeats)
                return Placed(repeats, [*between, *repeats.stored])
    raise _out_of_order(statement.opening, statement.closing, last, title)


def _place_advice(lines: Sequence[BankLine], last: BankStatement | None, title: str) -> Placed:
    closed = last.closing_day if last and last.closing_day else date.min
    repeats = find_repeats(lines, _stored_on_days_of(lines), is_complete=lambda day: day < closed)
    for line in (lines[each] for each in repeats.new):
        if line.day < closed:
            raise Refusal(
                "day_is_closed",
                f"{title} has {line.amount_usd:,.2f} USD on {line.day}. The bank's statements "
                f"up to {closed} are loaded, and hold no such line.",
            )
    if repeats.new:
        return Placed(repeats)
    # It keeps its lines in the book if the file that first gave them is unloaded.
    ids = [line.pk for line in repeats.stored]
    return Placed(repeats, is_news=BankLine.objects.unconfirmed().filter(pk__in=ids).exists())


def _place_overlap(
    lines: Sequence[BankLine],
    statement: Statement,
    last: BankStatement,
    unconfirmed: list[BankLine],
) -> Placed | None:
    """Such as the week's statement after some of its days', or a day's in other pages."""
    assert last.closing_day
    assert statement.opening
    assert statement.closing
    closing, closed = statement.closing, last.closing_day
    # One that opens as the last closed may be the second of that day, with lines like the first's.
    is_next = statement.opening.amount == last.closing_usd
    stored = _stored_on_days_of(lines)
    repeats = find_repeats(lines, stored, is_complete=lambda day: day < closed or not is_next)
    confirmed = [line for line in repeats.stored if line in unconfirmed]
    added = [*confirmed, *(lines[each] for each in repeats.new)]
    if not added and closing.day <= last.closing_day:
        so_far = BankLine.objects.standing().filter(day__lte=closing.day)
        balance = _total(line for line in so_far.only("amount_usd") if line not in unconfirmed)
        is_page = closing.amount in BankStatement.objects.with_balances().filter(
            closing_day=closing.day
        ).values_list("closing_usd", flat=True)
        return Placed(repeats, is_news=False) if is_page or balance == closing.amount else None
    overlaps = len(confirmed) < len(repeats.stored) and closing.day >= last.closing_day
    if overlaps and last.closing_usd + _total(added) == closing.amount:
        return Placed(repeats, confirmed)
    return None


def _out_of_order(opening: Balance, closing: Balance, last: BankStatement, title: str) -> Refusal:
    assert last.closing_day
    ended = f"the last one loaded closed at {last.closing_usd:,.2f} on {last.closing_day}"
    if closing.day < last.closing_day:
        return Refusal(
            "out_of_order",
            f"{title} closes on {closing.day} and differs from what is stored: {ended}. "
            "To put it in, unload the later statements first.",
        )
    return Refusal(
        "statement_gap",
        f"{title} follows a gap: it opens at {opening.amount:,.2f} on {opening.day}, but {ended}. "
        "Load the missing statement first, or unload the last if that was wrong.",
    )


def _stored_on_days_of(lines: Sequence[BankLine]) -> Iterable[BankLine]:
    days = {line.day for line in lines}
    return BankLine.objects.standing().filter(day__in=days, is_opening=False).order_by("id")


def _total(lines: Iterable[BankLine]) -> Decimal:
    return sum((line.amount_usd for line in lines), ZERO)
