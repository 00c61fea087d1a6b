"""Checks a file's totals and counts against its rows, and says which rows were passed over."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa

from core.files.asides import NUMERIC, Aside, Kind
from core.files.grid import Block, Grid
from core.files.numbers import NO_VALUE, UNSIGNED, read_number
from core.files.problems import BadCell, Problem, quoted
from core.files.spec import Column, Type
from core.files.units import with_currencies

LINES_NAMED = 5
NOT_DATA = "it is not data"
AGREES = "it is a total, and agrees with the rows"
UNCHECKED = "it is a total or a trailer, with nothing to check"
_UNITS = (Kind.UNITS, Kind.DOUBTFUL_UNITS)
_WORDS = (Kind.REMARK, *_UNITS)


def with_totals_checked(name: str, grid: Grid, notes: list[str]) -> Grid:
    return replace(grid, blocks=partial(_blocks, name, grid, notes))


def _blocks(name: str, grid: Grid, notes: list[str]) -> Iterator[Block]:
    totals = None
    currencies: dict[Column, str] = {}
    for count, block in enumerate(grid.blocks()):
        # Most files have no total, so the rows are added up only once one is met.
        if block.asides and not totals:
            totals = _Totals()
            for earlier in islice(grid.blocks(), count):
                totals.take(earlier)
        grid.remarks.update((a.line, a.label) for a in block.asides if a.kind in _WORDS)
        for units in (aside for aside in block.asides if aside.kind in _UNITS):
            currencies = units.figures
            if (note := _note_on_units(name, units)) not in notes:
                notes.append(note)
        problems = totals.take(block) if totals else []
        cells = with_currencies(block.cells, currencies)
        yield replace(block, cells=cells, problems=block.problems + problems, asides=())
    for reason, lines in totals.passed.items() if totals else ():
        named = ", ".join(map(str, lines[:LINES_NAMED]))
        more = f" and {len(lines) - LINES_NAMED:,} more" if len(lines) > LINES_NAMED else ""
        which = f"Line {named}" if len(lines) == 1 else f"Each of the lines {named}{more}"
        if (note := f"{which} of {name} was passed over: {reason}.") not in notes:
            notes.append(note)


def _note_on_units(name: str, row: Aside) -> str:
    said = f"{row.line} of {name} was passed over: it gives units, {quoted(row.label)}."
    if row.kind is Kind.UNITS:
        return f"Line {said}"
    return f"Warning: line {said} Each price is read as its product is quoted, whatever that says."


@dataclass
class _Sum:
    """Of one column, under one decimal mark."""

    total: Decimal = Decimal(0)
    lowest: Decimal = Decimal("Infinity")
    highest: Decimal = Decimal("-Infinity")
    has_bad_cell: bool = False

    def add(self, value: Decimal | None, times: int) -> None:
        if value is None:
            self.has_bad_cell = True
        else:
            self.total += value * times
            self.lowest, self.highest = min(self.lowest, value), max(self.highest, value)

    def agrees_with(self, stated: Decimal, *, may_average: bool) -> bool:
        if may_average and self.lowest <= stated <= self.highest:
            return True
        # A total may be rounded, but never to less than cents.
        places = max(-int(stated.as_tuple().exponent), 2)
        return abs(stated - self.total) * 2 <= Decimal(1).scaleb(-places)


@dataclass
class _Tally:
    rows: int = 0
    sums: dict[tuple[Column, str], _Sum] = field(default_factory=lambda: defaultdict(_Sum))


class _Totals:
    """A total may be that of all rows above it, or of those since the total before."""

    def __init__(self) -> None:
        self.passed: dict[str, list[int]] = defaultdict(list)
        self._whole, self._part = _Tally(), _Tally()
        self._rows_left_out = False

    def take(self, block: Block) -> list[Problem]:
        self._rows_left_out = self._rows_left_out or bool(block.problems)
        problems, start = [], 0
        for aside in block.asides:
            end = int(np.searchsorted(block.lines, aside.line))
            self._add(block, start, end)
            start = end
            if aside.kind in _UNITS:
                continue
            if aside.kind is Kind.REMARK:
                self.passed[NOT_DATA].append(aside.line)
                continue
            if not self._rows_left_out and (problem := self._disagreement(aside)):
                problems.append(problem)
            is_checked = aside.figures or aside.rows is not None
            self.passed[AGREES if is_checked else UNCHECKED].append(aside.line)
            if self._part.rows and aside.figures:
                self._part = _Tally()
        self._add(block, start, len(block.lines))
        return problems

    def _add(self, block: Block, start: int, end: int) -> None:
        self._whole.rows += end - start
        self._part.rows += end - start
        for column, cells in block.cells.items():
            for text, times in _counted(cells[start:end]) if column.type in NUMERIC else ():
                for mark in UNSIGNED:
                    value = _reading(text, mark)
                    self._whole.sums[column, mark].add(value, times)
                    self._part.sums[column, mark].add(value, times)

    def _disagreement(self, aside: Aside) -> Problem | None:
        is_bare = aside.kind is Kind.BARE_FIGURES
        tallies = [self._whole, self._part] if self._part.rows else [self._whole]
        if aside.rows is not None and all(aside.rows != tally.rows for tally in tallies):
            cause = f"it counts {aside.rows:,} rows, but there are {self._whole.rows:,}"
            return Problem(aside.line, "", cause)
        # With no label, a price that lies among the others is a row that was left unfinished.
        may_average = not is_bare or any(map(_adds_up, aside.figures))
        for column, text in aside.figures.items():
            readings = {mark: _reading(text, mark) for mark in UNSIGNED}
            pairs = [
                (stated, rows)
                for mark, stated in readings.items()
                for rows in (tally.sums[column, mark] for tally in tallies)
                if stated is not None and not rows.has_bad_cell
            ]
            if not pairs:
                if all(self._whole.sums[column, mark].has_bad_cell for mark in UNSIGNED):
                    continue  # The row with the bad cell is reported.
                return Problem(aside.line, column.name, f"the total {quoted(text)} cannot be read")
            average = may_average and not _adds_up(column)
            if not any(rows.agrees_with(stated, may_average=average) for stated, rows in pairs):
                what = "it has only figures, like a total of" if is_bare else "the total is"
                cause = f"{what} {pairs[0][0]:f}, but the rows add up to {pairs[0][1].total:f}"
                return Problem(aside.line, column.name, cause)
        return None


def _counted(cells: pa.Array) -> list[tuple[str, int]]:
    texts, times = (part.to_pylist() for part in cells.value_counts().flatten())
    return [pair for pair in zip(texts, times, strict=True) if pair[0].lower() not in NO_VALUE]


def _reading(text: str, mark: str) -> Decimal | None:
    try:
        return read_number(text, mark)
    except BadCell:
        return None


def _adds_up(column: Column) -> bool:
    """Under prices and rates, a row of totals has their average as often as their sum."""
    return column.type is Type.INTEGER or "amount" in column.name
