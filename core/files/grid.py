"""What every format is reduced to: a header, and blocks of cells as text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from core.files.asides import Aside
from core.files.header import Header
from core.files.problems import Problem
from core.files.spec import Column

BATCH_ROWS = 200_000
BATCH_BYTES = 32 * 1024**2


@dataclass(frozen=True)
class Block:
    """Rows that are not blank. Each cell is trimmed, and empty rather than null."""

    lines: np.ndarray
    cells: dict[Column, pa.Array]
    problems: list[Problem]  # Of rows that were left out.
    share_read: float
    asides: Sequence[Aside] = ()  # Rows that were left out because they are not data.

    @classmethod
    def of_rows(
        cls,
        columns: Iterable[Column],
        rows: dict[int, list[str]],
        problems: list[Problem],
        share_read: float,
        asides: Sequence[Aside] = (),
    ) -> "Block":
        cells = {
            column: pa.array([row[index] for row in rows.values()], pa.string())
            for index, column in enumerate(columns)
        }
        return cls(np.fromiter(rows, np.int64), cells, problems, share_read, asides)


@dataclass(frozen=True)
class Grid:
    header: Header
    blocks: Callable[[], Iterator[Block]]  # Each call starts again from the first row.
    usual_decimal: str | None = None
    # By what its format shows, the number that an ID's cell holds. It fills as blocks are read.
    unformatted: dict[str, str] = field(default_factory=dict)
    # By line, the remarks among and below the rows. It fills in the same way.
    remarks: dict[int, str] = field(default_factory=dict)


def gathered(blocks: Iterable[Block]) -> Iterator[Block]:
    """Joins small blocks, so that each distinct value is parsed once for many rows."""
    waiting: list[Block] = []
    rows = size = 0
    for block in blocks:
        waiting.append(block)
        rows += len(block.lines)
        size += sum(cells.nbytes for cells in block.cells.values())
        if rows + len(block.lines) // 2 >= BATCH_ROWS or size >= BATCH_BYTES or block.problems:
            joined, waiting, rows, size = _joined(waiting), [], 0, 0
            yield joined
    if waiting:
        yield _joined(waiting)


def _joined(blocks: Sequence[Block]) -> Block:
    return Block(
        np.concatenate([block.lines for block in blocks]),
        {
            column: pa.concat_arrays([block.cells[column] for block in blocks])
            for column in blocks[0].cells
        },
        [problem for block in blocks for problem in block.problems],
        blocks[-1].share_read,
    )
