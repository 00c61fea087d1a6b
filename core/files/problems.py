"""The bad rows of one file, whether the reader or its caller found them."""

from typing import NamedTuple

from core.files.limits import MAX_PROBLEMS, PROBLEMS_SHOWN
from core.refusals import Refusal

LONGEST_QUOTE = 60


class BadCell(Exception):
    """Says what is wrong with a cell, in words that follow its value: "is not a number"."""


class Problem(NamedTuple):
    line: int
    column: str  # Empty where the whole row is at fault.
    cause: str

    def __str__(self) -> str:
        column = f", column {self.column}" if self.column else ""
        return f"line {self.line}{column}: {self.cause}"


class BadRows(Refusal):
    """`problems` are the first of those found, and `rest` says how many follow, if any do."""

    def __init__(self, message: str, found: list[Problem]) -> None:
        self.problems = found[:PROBLEMS_SHOWN]
        more = len(found) - len(self.problems)
        self.rest = [f"and {more:,} more"] if more else []
        super().__init__("bad_rows", message, [*map(str, self.problems), *self.rest])


def quoted(value: str) -> str:
    return repr(value if len(value) <= LONGEST_QUOTE else value[:LONGEST_QUOTE] + "...")


class Problems:
    def __init__(self, file_name: str) -> None:
        self._file_name = file_name
        # An ordered set: reading a file twice does not list its problems twice.
        self._found: dict[Problem, None] = {}

    def __len__(self) -> int:
        return len(self._found)

    def add(self, line: int, column: str, cause: str) -> None:
        self._found[Problem(int(line), column, cause)] = None
        if len(self) > MAX_PROBLEMS:
            raise self._refusal(f"has more than {MAX_PROBLEMS:,} problems, so reading stopped")

    def raise_if_any(self) -> None:
        if rows := len({problem.line for problem in self._found}):
            raise self._refusal(f"has {rows:,} bad row{'' if rows == 1 else 's'}")

    def _refusal(self, finding: str) -> Refusal:
        in_order = sorted(self._found, key=lambda problem: problem.line)
        return BadRows(f"{self._file_name} {finding}. Nothing was loaded.", in_order)
