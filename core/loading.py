"""What every kind of `load` has in common."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from core.audit_log import Stamp
from core.files.spec import Column, ReadOptions
from core.progress import Progress, silent
from core.refusals import Refusal

if TYPE_CHECKING:
    import numpy as np

    from core.files.reader import Batch, Row, Table

MOST_CHANGES_KEPT = 1_000
NEEDS_CORRECT = "To post the difference in the next run, give a reason with --correct"


class Effect(StrEnum):
    ADDED = "added"
    CHANGED = "changed"
    UNCHANGED = "unchanged"

    @classmethod
    def of_update(cls, changed: bool) -> Effect:
        return cls.CHANGED if changed else cls.UNCHANGED


@dataclass
class Outcome:
    counts: Counter[Effect] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    # The first rows that added or changed something, where a file is stored row by row.
    changes: list[tuple[Effect, Row]] = field(default_factory=list)
    # The ids of the rows that were there already, where a file is stored a batch at a time.
    found: list[np.ndarray] = field(default_factory=list)
    # It stores something that is not one of its rows, such as a bank's closing balance.
    stores_more: bool = False

    @classmethod
    def of(cls, effect: Effect, notes: Iterable[str] = ()) -> Outcome:
        return cls(Counter([effect]), list(notes))

    def count(self, effect: Effect, row: Row) -> None:
        self.counts[effect] += 1
        if effect is not Effect.UNCHANGED and len(self.changes) < MOST_CHANGES_KEPT:
            self.changes.append((effect, row))

    @property
    def changed_anything(self) -> bool:
        return bool(self.counts[Effect.ADDED] or self.counts[Effect.CHANGED] or self.stores_more)

    def __str__(self) -> str:
        return ", ".join(f"{self.counts[effect]:,} {effect}" for effect in Effect)


@dataclass(frozen=True)
class Matches:
    """The stored rows, undone ones too, that say the same as a row of a file.

    `row_of` numbers the row that each matches. `rows` counts the file's as its load would.
    """

    ids: np.ndarray
    row_of: np.ndarray
    rows: int
    unmatched: int


@dataclass(frozen=True)
class Loader:
    """The columns of one kind of file, and the function that stores it.

    The function runs inside one transaction that holds the book's lock. It reports bad rows to
    `table.problems`, and any of those undoes all that it wrote. `correct` is the same for a file
    that may have settled days, and `confirm` for one that accepts the figures which would refuse
    it. Both are given the reason too.
    """

    columns: Sequence[Column]
    store: Callable[[Table, Stamp], Outcome]
    correct: Callable[[Table, Stamp, str], Outcome] | None = None
    confirm: Callable[[Table, Stamp, str], Outcome] | None = None
    # For a kind whose files are not all tables.
    opener: Callable[[Path, ReadOptions, Progress], AbstractContextManager[Table]] | None = None
    # For cells that only the database can spell out. Each batch passes through what this returns.
    amender: Callable[[Table], Callable[[Batch], Batch]] | None = None

    def for_unloading(self) -> Loader:
        """A file whose IDs a spreadsheet rounded loads no more, but may have loaded once."""
        columns = [replace(c, may_be_rounded=True) if c.is_id else c for c in self.columns]
        return replace(self, columns=columns)

    @contextmanager
    def open(
        self, path: Path, options: ReadOptions, progress: Progress = silent
    ) -> Iterator[Table]:
        from core.files.reader import open_table

        if self.opener:
            with self.opener(path, options, progress) as opened:
                yield opened
            return
        with open_table(path, self.columns, options, progress) as table:
            if self.amender:
                table.amend = self.amender(table)
            yield table


def store_rows(
    table: Table,
    store: Callable[[Row], Effect],
    *,
    key: Sequence[str],
    rows: Iterable[Row] | None = None,
) -> Outcome:
    """Store row after row. A refusal marks its row as bad, as does a key used two ways."""
    outcome = Outcome()
    first_rows: dict[tuple[object, ...], Row] = {}
    for row in table.rows() if rows is None else rows:
        first = first_rows.setdefault(tuple(row[name] for name in key), row)
        if first is row:
            try:
                outcome.count(store(row), row)
            except Refusal as refusal:
                table.problems.add(row.line, refusal.field or key[-1], refusal.message)
        elif differing := [name for name in sorted(table.present) if row[name] != first[name]]:
            cause = f"line {first.line} gives another value for the same {', '.join(key)}"
            table.problems.add(row.line, differing[0], cause)
        else:
            outcome.counts[Effect.UNCHANGED] += 1
    return outcome


def check_sign(named: str | None, currency: str, *, of: object, field: str) -> None:
    """Refuses a number whose sign or code has `named` another currency than that `of` its row."""
    if named and named != currency:
        message = f"it is written in {named}, but {of} is in {currency}"
        raise Refusal("wrong_currency", message, field=field)


def one_of(value: str, choices: Iterable[str], *, field: str) -> str:
    """The choice that the value spells, in any case and with any separator between words."""

    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).lower()))

    choices = list(choices)
    for choice in choices:
        if letters(choice) == letters(value):
            return choice
    raise Refusal("unknown_choice", f"'{value}' is not one of: {', '.join(choices)}", field=field)
