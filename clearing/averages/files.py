"""Groups and their allocations from one file, all or none."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any
from unicodedata import normalize

from django.core.files import File

from approvals.models import Request
from clearing.averages.fills import SIDES, FillFinder
from clearing.averages.models import Group
from clearing.averages.services import lines_for, open_day, store_group
from clearing.averages.splits import Part, own_member
from clearing.moves.files import ALREADY_ALLOCATED, side_named, stored_for_reading
from clearing.moves.lines import MOST_LINES, GroupLine
from clearing.moves.services import ask_for_moves
from clearing.stored_codes import stored_allocations
from core.files import Column, Type
from core.files.problems import Problems
from core.files.reader import open_table
from core.locks import changing_book
from core.refusals import BadLines, Refusal
from members.models import User

MOST_GROUPS = 100
COLUMNS = (
    Column("group", Type.CODE, aliases=("group_id", "group_name"), max_length=64),
    Column("trade_id", Type.CODE, optional=True, aliases=("trade", "trade_number"), max_length=64),
    Column(
        "to_account", Type.CODE, optional=True, aliases=("to_pka", "destination_pka"), max_length=40
    ),
    Column("quantity", Type.INTEGER, optional=True, aliases=("lots", "qty")),
    Column("percent", Type.NUMBER, optional=True, aliases=("percentage",), is_percent=True),
    Column(
        "to_member", Type.CODE, optional=True, aliases=("to_tm", "destination_tm"), numeral=True
    ),
    Column("split", Type.CODE, optional=True, aliases=("saved_split",), max_length=40),
    Column("from_account", Type.CODE, optional=True, aliases=("from_pka", "source_pka")),
    Column("side", Type.CODE, optional=True, aliases=("buy/sell",)),
)
_OF_A_PART = ("to_account", "to_member", "quantity", "percent")
_OF_A_GROUP = ("split", "from_account", "side")
_MARKUP = re.compile(r"</?[A-Z]+>|&NBSP;")
_COLUMN_OF = {"trade_ids": "trade_id", "parts": "quantity"}


@dataclass
class Asked:
    """One group of a file, from `line` on."""

    line: int = 0
    trade_ids: list[str] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    shared: dict[str, str] = field(default_factory=lambda: dict.fromkeys(_OF_A_GROUP, ""))


@dataclass(frozen=True)
class GroupFile:
    name: str
    groups: dict[str, Asked]
    notes: list[str]


@dataclass(frozen=True)
class Loaded:
    groups: list[Group]
    requests: list[Request]
    notes: list[str]


def read_groups(upload: File) -> GroupFile:
    with stored_for_reading(upload) as path:
        return _read(path)


def load_groups(*, read: GroupFile, user: User, now: datetime) -> Loaded:
    """A group that stands already is left out, so that a file can be sent again."""
    member, problems, notes = own_member(user), Problems(read.name), list(read.notes)
    made: list[Group] = []
    taken: dict[tuple[int, int], str] = {}
    lines: list[tuple[str, Asked, GroupLine]] = []
    with changing_book():
        trade_ids = {name for asked in read.groups.values() for name in asked.trade_ids}
        finder = FillFinder(member, open_day(), trade_ids)
        for label, asked in read.groups.items():
            split, source, side = (asked.shared[name] for name in _OF_A_GROUP)
            if earlier := finder.group_of(asked.trade_ids, side, source):
                notes.append(
                    f"Group {label} is left out, as its trades are in {earlier} already. "
                    f"To allocate them another way, undo {earlier} first."
                )
                continue
            with _placed(problems, label, asked):
                fills = finder.find(asked.trade_ids, side=side, from_account=source)
                for trade in fills.trades:
                    if (other := taken.setdefault((trade.pk, fills.side), label)) != label:
                        message = f"{SIDES[fills.side]} trade {trade} is in group {other} too"
                        raise Refusal("already_grouped", message, field="trade_ids")
                made.append(group := store_group(fills, user, now))
                if asked.parts or split:
                    its = lines_for(group, member, parts=asked.parts, split=split)
                    lines += [(label, asked, line) for line in its]
        problems.raise_if_any()
        if not made:
            message = f"Every group of {read.name} has been made already today."
            raise Refusal(ALREADY_ALLOCATED, message, notes[len(read.notes) :], field="file")
        return Loaded(made, _allocate(lines, problems, user, now) if lines else [], notes)


def _allocate(
    lines: list[tuple[str, Asked, GroupLine]], problems: Problems, user: User, now: datetime
) -> list[Request]:
    try:
        asked = [line for *_, line in lines]
        return ask_for_moves(member=own_member(user), lines=asked, user=user, now=now).requests
    except BadLines as bad:
        for index, fault in bad.faults.items():
            with _placed(problems, *lines[index][:2]):
                raise fault from None
        problems.raise_if_any()
        raise


@contextmanager
def _placed(problems: Problems, label: str, asked: Asked) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        column = _COLUMN_OF.get(refusal.field, refusal.field)
        problems.add(asked.line, column, f"in group {label}, {refusal.message}")


def _read(path: Path) -> GroupFile:
    groups: dict[str, Asked] = defaultdict(Asked)
    labels: dict[str, str] = {}
    with open_table(path, COLUMNS) as table:
        table.amend = stored_allocations(table)
        for count, row in enumerate(table.rows(), start=1):
            label = row.values["group"]
            if _is_total(row.values):
                lots = sum(part.quantity or 0 for each in groups.values() for part in each.parts)
                if row.values["quantity"] not in (None, lots):
                    table.problems.add(row.line, "quantity", f"the rows above add up to {lots:,}")
                continue
            asked = groups[label]
            asked.line = asked.line or row.line
            try:
                # A slip in a label would make two groups, each at another average.
                if (first := labels.setdefault(_plain(label), label)) != label:
                    message = f"{label} looks like {first}: spell them alike, or quite differently"
                    raise Refusal("labels_alike", message, field="group")
                _take(asked, {name: v for name, v in row.values.items() if v is not None})
            except Refusal as refusal:
                table.problems.add(row.line, refusal.field, refusal.message)
            if count > MOST_LINES or len(groups) > MOST_GROUPS:
                most = f"{MOST_LINES:,} rows or {MOST_GROUPS} groups"
                message = f"{path.name} has more than {most}. Split it."
                raise Refusal("bad_line_count", message, field="file")
    if not groups:
        raise Refusal("bad_line_count", f"{path.name} has no rows.", field="file")
    return GroupFile(path.name, dict(groups), table.notes)


def _is_total(values: dict[str, Any]) -> bool:
    """The reader cannot tell, as a group could have that label."""
    names_nothing = not any(values[name] for name in ("trade_id", "to_account", "split"))
    return names_nothing and _plain(values["group"]) in ("TOTAL", "TOTALS", "GRAND TOTAL")


def _plain(label: str) -> str:
    return _MARKUP.sub("", normalize("NFKC", label)).strip(" .,;:*_")


def _take(asked: Asked, given: dict[str, Any]) -> None:
    if "side" in given:
        given["side"] = side_named(given["side"])
    for name in given.keys() & _OF_A_GROUP:
        if asked.shared[name] not in ("", given[name]):
            message = f"an earlier row of this group gives {asked.shared[name]}"
            raise Refusal("group_differs", message, field=name)
        asked.shared[name] = given[name]
    if part := {name: given[name] for name in _OF_A_PART if name in given}:
        if "to_account" not in part:
            message = "lots, a percentage and a member belong to an account that receives"
            raise Refusal("account_needed", message, field="to_account")
        if part.get("quantity", 1) < 1:
            raise Refusal("bad_quantity", "a quantity is at least 1", field="quantity")
        asked.parts.append(Part(**part))
    if "trade_id" in given:
        asked.trade_ids.append(given["trade_id"])
