"""Which lines of a statement are stored already. Formats spell the same line in different ways."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from banking.statements.formats.parsed import Line
from banking.statements.models import BankLine
from margin.collateral.models import references_in
from margin.collateral.wires import wire_key

_MT940_REFERENCE = 16  # characters, beyond which a bank cuts it short


def new_line(line: Line) -> BankLine:
    """Not saved."""
    return BankLine(
        day=line.day,
        value_date=line.value_date or line.day,
        amount_usd=line.amount,
        bank_reference=line.bank_reference,
        keys=list(dict.fromkeys(map(wire_key, line.references))),
        text=line.text,
        party=line.party,
        party_account=line.party_account,
        batch=line.batch,
        is_reversal=line.is_reversal,
    )


def tokens_of(line: BankLine) -> set[str]:
    """Its references, and each word of its text that could be one."""
    text = line.text.upper()
    return {*line.keys, *text.split(), *re.findall(r"[\w-]+", text)}


def is_cut(short: str, long: str) -> bool:
    """Whether an MT940 would give the one reference for the other."""
    return len(short) == _MT940_REFERENCE and long.startswith(short)


@dataclass
class Repeats:
    stored: list[BankLine] = field(default_factory=list)
    new: list[int] = field(default_factory=list)  # the places of the others, among those given


def find_repeats(
    given: Sequence[BankLine], stored: Iterable[BankLine], *, is_complete: Callable[[date], bool]
) -> Repeats:
    """Each stored line stands for one given line at most, so two equal lines are two.

    Where one side has all of a day's lines, a line of the other is among them, whatever its
    reference. `is_complete` says which days those are.
    """
    spare: dict[tuple[date, Decimal], list[BankLine]] = defaultdict(list)
    for line in stored:
        spare[line.day, line.amount_usd].append(line)
    found = Repeats(new=list(range(len(given))))
    tests: tuple[Callable[[BankLine, BankLine], bool], ...] = (
        lambda one, other: one.keys[:1] == other.keys[:1] and one.text == other.text,
        lambda one, other: _share_reference(one, other) and not _conflict(one, other),
        lambda one, other: not (one.keys and other.keys) and _say_the_same(one, other),
        lambda one, other: is_complete(one.day) and not _conflict(one, other),
    )
    for is_same in tests:
        left = []
        for place in found.new:
            line = given[place]
            twins = spare[line.day, line.amount_usd]
            if twin := next((each for each in twins if is_same(line, each)), None):
                twins.remove(twin)
                found.stored.append(twin)
            else:
                left.append(place)
        found.new = left
    _pair_batches(given, [line for lines in spare.values() for line in lines], found, is_complete)
    return found


def pair_across_days(given: Sequence[BankLine], stored: Iterable[BankLine], found: Repeats) -> None:
    """For advised lines that this statement must hold. An advice can give the value date."""
    for twin in (line for line in stored if line not in found.stored):
        for place in found.new:
            line = given[place]
            is_alike = line.amount_usd == twin.amount_usd and _share_reference(line, twin)
            if is_alike and not _conflict(line, twin):
                found.new.remove(place)
                found.stored.append(twin)
                break


def _pair_batches(
    given: Sequence[BankLine],
    spare: list[BankLine],
    found: Repeats,
    is_complete: Callable[[date], bool],
) -> None:
    """One file can give a batch as one sum, and another as its payments."""
    theirs: dict[tuple[date, object], list[BankLine]] = defaultdict(list)
    for line in spare:
        theirs[line.day, line.batch or line.pk].append(line)
    by_sum = defaultdict(list)
    for (day, _), lines in theirs.items():
        by_sum[day, sum(line.amount_usd for line in lines)].append(lines)
    ours: dict[tuple[date, object], list[int]] = defaultdict(list)
    for place in found.new:
        ours[given[place].day, given[place].batch or place].append(place)
    for (day, _), places in ours.items():
        twins = by_sum[day, sum(given[place].amount_usd for place in places)]
        for lines in twins:
            is_known = is_complete(day) or _share_reference(given[places[0]], lines[0])
            if is_known and (len(places) > 1) != (len(lines) > 1):
                twins.remove(lines)
                found.stored += lines
                found.new = [place for place in found.new if place not in places]
                break


def _share_reference(one: BankLine, other: BankLine) -> bool:
    """The bank's own must be one side of it: two wires can carry the same one of the payer's."""
    if not (one.keys and other.keys):
        return False
    short, long = sorted((one.keys[0], other.keys[0]), key=len)
    return is_cut(short, long) or _carries(one, other.keys[0]) or _carries(other, one.keys[0])


def _carries(line: BankLine, key: str) -> bool:
    """A table may give the payer's whole text as the reference."""
    return key in tokens_of(line) or key == wire_key(line.text)


def _say_the_same(one: BankLine, other: BankLine) -> bool:
    quoted = set(references_in(one.words))
    is_same = quoted == set(references_in(other.words)) if quoted else one.text == other.text
    return is_same and not _conflict(one, other)


def _conflict(one: BankLine, other: BankLine) -> bool:
    """They are for different dues, or from different accounts."""
    ours, theirs = set(references_in(one.words)), set(references_in(other.words))
    accounts = {wire_key(each.party_account) for each in (one, other)} - {""}
    return bool(ours and theirs and not ours & theirs) or len(accounts) > 1
