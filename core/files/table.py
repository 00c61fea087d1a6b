"""A file's good rows, typed, one at a time or in batches."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa

from core.files.columns import Typed, absent_column, typed_column, with_unformatted
from core.files.conventions import DATE_ORDER, DECIMAL_MARK, Convention
from core.files.grid import Block, Grid, gathered
from core.files.limits import MAX_PROBLEMS
from core.files.problems import Problem, Problems, quoted
from core.files.spec import Column, ReadOptions
from core.progress import Progress


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    values: dict[str, Any]
    currencies: dict[str, str] = field(default_factory=dict)  # Of the numbers that had a sign.

    def __getitem__(self, name: str) -> Any:
        return self.values[name]


class Batch:
    def __init__(self, lines: np.ndarray, columns: dict[str, Typed]) -> None:
        self.lines = lines
        self._columns = columns

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, name: str) -> pa.Array:
        if self._columns[name].numbers:
            raise TypeError(f"{name} is a NUMBER column: ask numbers() for it")
        return self._columns[name].values

    def numbers(self, name: str) -> tuple[np.ndarray, list[Decimal | None]]:
        """An index for each row into the distinct exact values of a NUMBER column."""
        return self._columns[name].values.to_numpy(), self._columns[name].numbers

    def currencies(self, name: str) -> pa.Array | None:
        """What the sign of each number names, or null. None if no number has one."""
        return self._columns[name].currencies

    def as_written(self, name: str) -> pa.Array | None:
        """Each code as the file has it, or null where it was read as that. None if all were."""
        return self._columns[name].written

    def respelt(self, name: str, values: pa.Array) -> "Batch":
        return Batch(self.lines, self._columns | {name: Typed(values)})

    def having(self, name: str, values: pa.Array) -> "Batch":
        """With other values in a column, and without the rows for which they are null."""
        good = values.is_valid().to_numpy(zero_copy_only=False)
        columns = self._columns | {name: Typed(values)}
        return Batch(self.lines[good], {name: _only(good, each) for name, each in columns.items()})

    def rows(self) -> Iterator[Row]:
        signs = {
            name: each.currencies.to_pylist()
            for name, each in self._columns.items()
            if each.currencies is not None
        }
        columns = [
            [each.numbers[index] for index in each.values.to_pylist()]
            if each.numbers
            else each.values.to_pylist()
            for each in self._columns.values()
        ]
        for at, (line, *values) in enumerate(zip(self.lines.tolist(), *columns, strict=True)):
            currencies = {name: each[at] for name, each in signs.items() if each[at]}
            yield Row(line, dict(zip(self._columns, values, strict=True)), currencies)


class Table:
    row_count = 0  # Of good rows, once the whole file has been read.
    progress: Progress  # Set it to follow the batches of a file that has been read.

    def __init__(
        self,
        name: str,
        grid: Grid,
        columns: Sequence[Column],
        options: ReadOptions,
        notes: list[str],
        progress: Progress,
        digest: Callable[[], str] = str,
    ) -> None:
        self.digest = digest
        # Whoever wants the rows that a loader has read puts a list here.
        self.rows_read: list[Row] | None = None
        self.name = name
        self.present = frozenset(column.name for column in grid.header.positions)
        self.notes = notes
        self.problems = Problems(name)
        self._grid = grid
        self._columns = columns
        self._progress = progress
        self._remarked: set[tuple[str, str]] = set()
        self._decimal = Convention(DECIMAL_MARK, name, grid, options.decimal, grid.usual_decimal)
        self._order = Convention(DATE_ORDER, name, grid, options.date_order, None)

    def rows(self) -> Iterator[Row]:
        for batch in self.batches():
            for row in batch.rows():
                if self.rows_read is not None:
                    self.rows_read.append(row)
                yield row

    def batches(self) -> Iterator[Batch]:
        """Never empty. A row with a bad cell goes to `problems` instead."""
        activity = f"Reading {self.name}"
        self._progress(activity, 0.0)
        for block in gathered(self._grid.blocks()):
            if batch := self._typed(block):
                yield batch
            self._progress(activity, block.share_read)
        self._progress(activity, 1.0)

    def _typed(self, block: Block) -> Batch:
        columns = {}
        problems = list(block.problems)
        good = np.ones(len(block.lines), bool)
        for column in self._columns:
            if column not in block.cells:
                columns[column.name] = absent_column(column, len(block.lines))
                continue
            columns[column.name] = typed = typed_column(column, block, self._decimal, self._order)
            if column.is_id and (unformatted := self._grid.unformatted):
                columns[column.name] = with_unformatted(typed, block.cells[column], unformatted)
            self._note_remarks(block, column, typed)
            if typed.causes is not None:
                bad = np.flatnonzero(typed.causes.is_valid())
                good[bad] = False
                problems += _problems(block, column, typed.causes, bad[: MAX_PROBLEMS + 1])
        for problem in sorted(problems, key=lambda problem: problem.line):
            self.problems.add(*problem)
        if good.all():
            return Batch(block.lines, columns)
        return Batch(block.lines[good], {name: _only(good, each) for name, each in columns.items()})

    def _note_remarks(self, block: Block, column: Column, typed: Typed) -> None:
        for remark, index in typed.remarks.items():
            if (column.name, remark) not in self._remarked:
                self._remarked.add((column.name, remark))
                text = quoted(block.cells[column][index].as_py())
                self.notes.append(
                    f"On line {block.lines[index]} of {self.name}, {column.name} {text} {remark}. "
                    "The same goes for any others like it."
                )


def _problems(block: Block, column: Column, causes: pa.Array, bad: np.ndarray) -> Iterator[Problem]:
    for index in bad:
        text, cause = block.cells[column][index].as_py(), causes[index].as_py()
        yield Problem(block.lines[index], column.name, f"{quoted(text)} {cause}" if text else cause)


def _only(good: np.ndarray, column: Typed) -> Typed:
    values = column.values.filter(good)
    if not column.numbers:
        return Typed(
            values, written=None if column.written is None else column.written.filter(good)
        )
    currencies = None if column.currencies is None else column.currencies.filter(good)
    used, indices = np.unique(values.to_numpy(), return_inverse=True)
    return Typed(pa.array(indices), [column.numbers[index] for index in used], None, currencies)
