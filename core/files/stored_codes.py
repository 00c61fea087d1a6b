"""A code that is stored as `42.0` or `="123"` is still found by a file that spells it so."""

from collections.abc import Callable, Iterable, Set

import pyarrow as pa
import pyarrow.compute as pc

from core.files.problems import quoted
from core.files.table import Batch, Table

Amend = Callable[[Batch], Batch]
# Given some codes, those of them that are stored: each with its owner, or with None for anyone.
Finder = Callable[[list[str]], Set[tuple[str | None, str]]]


def keeping_stored(table: Table, column: str, find: Finder, owner: str | None = None) -> Amend:
    """`owner` is the column within whose value the code is unique."""

    def amend(batch: Batch) -> Batch:
        written = batch.as_written(column)
        if written is None or not (stored := find(written.drop_null().unique().to_pylist())):
            return batch
        owners = batch[owner].to_pylist() if owner else [None] * len(batch)
        kept = [pair in stored for pair in zip(owners, written.to_pylist(), strict=True)]
        if not any(kept):
            return batch
        first = kept.index(True)
        note = (
            f"On line {batch.lines[first]} of {table.name}, {column} was taken as "
            f"{quoted(written[first].as_py())} after all, since it is stored in that spelling. "
            "The same goes for any others that are."
        )
        if note not in table.notes:
            table.notes.append(note)
        return batch.respelt(column, pc.if_else(pa.array(kept), written, batch[column]))

    return amend


def in_turn(amends: Iterable[Amend]) -> Amend:
    steps = list(amends)

    def amend(batch: Batch) -> Batch:
        for step in steps:
            batch = step(batch)
        return batch

    return amend
