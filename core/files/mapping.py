"""Turns a file in somebody else's layout into the columns that the caller expects."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.files.forms import DateAndTime, ProductAndMonth, respelt, spaced
from core.files.grid import Block, Grid
from core.files.header import key_of
from core.files.meaning import HISTORY_TITLES, PAST_STATUSES, Ignored, caution
from core.files.problems import quoted
from core.files.spec import MONTH_LETTERS, Cells, Column, ReadOptions, Type
from core.files.text import PADDING
from core.refusals import Refusal

TIMEZONE = Column("timezone", Type.TEXT, optional=True, aliases=("tz", "zone"))
_EXAMPLES = {
    "map": "Their Column=ours",
    "set": "reason=Vendor",
    "alias": "CL=DWTI",
    "skip": "status=cancelled",
    "only": "product=CL",
}
_MOST_CAUTIONS = 5
# Not rates, whose titles name currencies as a matter of course.
_TITLES_HEEDED = ("date", "time", "price", "bid", "ask", "amount", "quantity")
_ENDS_IN_A_ZONE = r"(?i)(\dz|[a-z]{3}\)?|:\d\d([.,]\d+)? ?[-+]\d\d?(:?\d\d)?)$"
# A symbol, and then a month code or the rest of an instrument's name.
_AFTER_SYMBOL = rf"([ -]?[{MONTH_LETTERS}](?:\d\d?|\d{{4}})|(?:-\d{{8}})+|)"


def targets(columns: Sequence[Column]) -> list[Column]:
    """All that a column of a file can be mapped to: the caller's columns, and their parts."""
    own = _with_forms(columns)
    parts = [part for column in own for form in column.forms for part in form.parts]
    zone = [TIMEZONE] if any(column.type is Type.TIMESTAMP for column in own) else []
    spare = (replace(part, optional=True, is_spare=True) for part in dict.fromkeys(parts))
    return [*own, *spare, *zone]


def pairs_of(options: ReadOptions, name: str) -> list[tuple[str, str]]:
    """Both sides of each `A=B` given for this option."""
    pairs = []
    for text in getattr(options, name):
        left, equals, right = text.partition("=") if name == "set" else text.rpartition("=")
        left, right = left.strip(PADDING), right.strip(PADDING)
        if not (left and equals and (right or name != "alias")):
            raise _refusal(name, f"{quoted(text)} is not like {_EXAMPLES[name]!r}")
        pairs.append((left, right))
    return pairs


class Layout:
    """Open a grid with the columns that are `sought`, and then have the layout `applied` to it."""

    def __init__(self, columns: Sequence[Column], options: ReadOptions) -> None:
        self._columns, self._targets = columns, targets(columns)
        mapped = pairs_of(options, "map")
        self._values = self._values_set(pairs_of(options, "set"))
        self._titles = self._titles_mapped(mapped)
        self._symbols = {old.upper(): new.upper() for old, new in pairs_of(options, "alias")}
        if self._symbols and not any(column.name == "instrument" for column in columns):
            raise _refusal("alias", "this kind of file names no instrument")
        # By the option and the column that it looks at, the values that it looks for.
        self._filters: dict[tuple[str, Column], set[str]] = defaultdict(set)
        for option in ("skip", "only"):
            for title, value in pairs_of(options, option):
                name = f"if {key_of(title)}"
                column = Column(name, Type.TEXT, blank=True, title=title, is_filter=True)
                known = (each for _, each in self._filters if each.name == name)
                self._filters[option, next(known, column)].add(value.casefold())
        taken = {key_of(title) for title, _ in mapped}
        self._named = taken | {key_of(column.title or "") for _, column in self._filters}
        self.sought = [
            *filter(None, (self._as_sought(column, taken) for column in self._targets)),
            *dict.fromkeys(column for _, column in self._filters),
        ]

    def applied(self, name: str, grid: Grid, notes: list[str]) -> Grid:
        header = grid.header
        positions = {column.name: position for column, position in header.positions.items()}
        parts = {part.name for form in header.forms for part in form.parts}
        usable = parts | {column.name for column in (*self._columns, TIMEZONE)}
        if unused := [each for each in (*self._titles, *self._values) if each not in usable]:
            message = f"{unused[0]} has no use here, as {name} gives the same in another way"
            raise _refusal("map" if unused[0] in self._titles else "set", message)
        given = {*positions, *self._values, *(each for f in header.forms for each in f.gives)}
        ours = {each: positions.get(each.name, -1) for each in self._columns if each.name in given}
        blocks = partial(self._blocks, name, grid, list(ours), notes)
        return replace(grid, header=replace(header, positions=ours), blocks=blocks)

    def _target(self, name: str, option: str) -> Column:
        for column in self._targets:
            if key_of(name) in map(key_of, (column.name, *column.aliases)):
                return column
        names = ", ".join(column.name for column in self._targets)
        raise _refusal(option, f"{quoted(name)} is not one of this kind's columns: {names}")

    def _values_set(self, pairs: list[tuple[str, str]]) -> dict[str, str]:
        values: dict[str, str] = {}
        for name, value in pairs:
            column = self._target(name, "set")
            if values.setdefault(column.name, value) != value:
                raise _refusal("set", f"{column.name} is given two values")
            if column.needs_value and not value:
                raise _refusal("set", f"{column.name} needs a value")
        return values

    def _titles_mapped(self, pairs: list[tuple[str, str]]) -> dict[str, str]:
        titles: dict[str, list[str]] = defaultdict(list)
        for title, name in dict.fromkeys(pairs):
            if name:
                titles[self._target(name, "map").name].append(title)
        for column in self._targets:
            # A moment that is given a time as well is the date.
            if any(isinstance(form, DateAndTime) for form in column.forms):
                given = titles.get(column.name, [])
                if len(given) == 2 and "time" not in titles:
                    given.sort(key=lambda title: "time" in title.lower())
                    titles["time"] = [given.pop()]
                if given and ("time" in titles or "time" in self._values):
                    titles["date"] += titles.pop(column.name)
        for name, given in titles.items():
            if len(given) > 1:
                raise _refusal("map", f"both {quoted(given[0])} and {quoted(given[1])} are {name}")
            if name in self._values:
                raise _refusal("set", f"{name} is given a value, and the column {quoted(given[0])}")
        return {name: given[0] for name, given in titles.items()}

    def _as_sought(self, column: Column, taken: set[str]) -> Column | None:
        if column.name in self._values:
            return replace(column, optional=True, title="", is_set=True)
        if title := self._titles.get(column.name):
            return replace(column, optional=False, blank=not column.needs_value, title=title)
        if column is TIMEZONE:
            return None  # A file's own has always been ignored, so it counts only when named.
        if not taken:
            return column
        aliases = tuple(alias for alias in column.aliases if key_of(alias) not in taken)
        return replace(column, aliases=aliases, title="" if key_of(column.name) in taken else None)

    def _blocks(
        self, name: str, grid: Grid, ours: list[Column], notes: list[str]
    ) -> Iterator[Block]:
        watched = {
            column.name: Ignored(title, is_known=True)
            if grid.header.is_absent
            else self._ignored(title)
            for column in grid.header.watched
            if (title := column.title)
        }
        statuses = [each.name for each in grid.header.watched if each.title == HISTORY_TITLES[0]]
        left_out = past = 0
        for block in grid.blocks():
            cells = self._chosen(Cells(block.lines, {c.name: v for c, v in block.cells.items()}))
            left_out += len(block.lines) - len(cells.lines)
            if statuses and grid.header.has(HISTORY_TITLES):
                is_past = pc.is_in(cells.of[statuses[0]], pa.array(PAST_STATUSES))
                past += is_past.true_count
                cells = cells.taking(np.flatnonzero(pc.invert(is_past)))
            for column_name, ignored in watched.items():
                ignored.add(cells.lines, cells.of[column_name])
            for column_name, value in self._values.items():
                cells = cells.having(column_name, pa.repeat(value, len(cells.lines)))
            for form in grid.header.forms:
                cells = form.rebuilt(cells)
            spelt = {column: self._spelt(column, cells) for column in ours}
            yield replace(block, lines=cells.lines, cells=spelt)
        found = [ignored.warning(name) for ignored in watched.values()]
        found += islice(self._cautions(name, grid), _MOST_CAUTIONS)
        if past:
            found.append(f"{past:,} row(s) of {name} were left out, as replaced or withdrawn.")
        if self._filters:
            found.append(f"{left_out:,} row(s) of {name} were left out, as asked.")
        notes += [note for note in found if note and note not in notes]

    def _ignored(self, title: str) -> Ignored:
        if key_of(title) in self._named:
            return Ignored(title, is_known=True)
        values = (value for name, value in self._values.items() if key_of(name) == key_of(title))
        return Ignored(title, is_known=False, set_to=next(values, None))

    def _cautions(self, name: str, grid: Grid) -> Iterator[str]:
        header = grid.header
        dubai = TIMEZONE in self._targets and TIMEZONE.name not in self._values | self._titles
        titles = [
            (header.line, header.titles[at] if column in header.placed else column.title, True)
            for column, at in header.positions.items()
            if column.title and (column.type is Type.TIMESTAMP or column.name in _TITLES_HEEDED)
        ]
        others = ((line, text, False) for line, text in (*header.captions, *grid.remarks.items()))
        for line, text, is_title in (*titles, *others):
            if then := caution(text, assumes_dubai=dubai, is_title=is_title):
                yield f"Warning: line {line} of {name} says {quoted(text)}. {then}."

    def _chosen(self, cells: Cells) -> Cells:
        for (option, column), values in self._filters.items():
            said = respelt(cells.of[column.name], str.casefold)
            matches = pc.is_in(said, pa.array(values)).to_numpy(zero_copy_only=False)
            cells = cells.taking(np.flatnonzero(matches == (option == "only")))
        return cells

    def _spelt(self, column: Column, cells: Cells) -> pa.Array:
        text = cells.of[column.name]
        if column.name == "instrument" and self._symbols:
            return respelt(text, self._with_our_symbol)
        if column.type is Type.TIMESTAMP and TIMEZONE.name in cells.of:
            as_it_is = pc.or_(pc.match_substring_regex(text, _ENDS_IN_A_ZONE), pc.equal(text, ""))
            return pc.if_else(as_it_is, text, spaced(text, cells.of[TIMEZONE.name]))
        return text

    def _with_our_symbol(self, code: str) -> str:
        for theirs in sorted(self._symbols, key=len, reverse=True):
            if found := re.fullmatch(re.escape(theirs) + _AFTER_SYMBOL, code.upper()):
                return self._symbols[theirs] + found[1]
        return code


def _with_forms(columns: Sequence[Column]) -> list[Column]:
    """A moment or an instrument that every row must give can come in parts."""
    is_undated = not any(column.name in ("date", "time") for column in columns)

    def with_parts(column: Column) -> Column:
        if column.type is Type.TIMESTAMP and is_undated:
            return replace(column, forms=(*column.forms, DateAndTime((column.name,))))
        if column.name == "instrument":
            return replace(column, forms=(*column.forms, ProductAndMonth((column.name,))))
        return column

    return [with_parts(column) if column.needs_value else column for column in columns]


def _refusal(option: str, cause: str) -> Refusal:
    return Refusal("bad_mapping", f"In --{option}, {cause}.", field=option)
