"""A table that a child process has read to its end, so that going through it parses nothing."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from core.files.child import Findings
from core.files.grid import Grid
from core.files.limits import MAX_PROBLEMS
from core.files.problems import Problem, Problems
from core.files.table import Batch, Table
from core.progress import silent
from core.refusals import Refusal

# A caller may forgive some, so the child goes well past the number that refuses a file.
MOST_PROBLEMS_PASSED_ON = 100 * MAX_PROBLEMS


class _Summary(NamedTuple):
    attributes: dict[str, Any]
    grid: Grid
    digest: str


class _PassedOn(Problems):
    def __init__(self, file_name: str) -> None:
        super().__init__(file_name)
        self.new: list[Problem] = []
        self._count = 0

    def add(self, line: int, column: str, cause: str) -> None:
        self._count += 1
        self.new.append(problem := Problem(int(line), column, cause))
        if self._count <= MAX_PROBLEMS:
            super().add(*problem)
        elif self._count > MOST_PROBLEMS_PASSED_ON:
            super().add(*problem)  # One too many, which refuses the file.


def findings_of(table: Table) -> Iterator[object]:
    """In the child: each batch with the problems met before it, and last what sums them up."""
    table.problems = problems = _PassedOn(table.name)
    refusal = None
    try:
        for batch in table.batches():
            table.row_count += len(batch)
            yield problems.new, batch
            problems.new = []
    except Refusal as error:
        refusal = error
    yield problems.new, None
    attributes = {
        name: value
        for name, value in vars(table).items()
        if not name.startswith("_") and name not in ("digest", "problems")
    }
    yield _Summary(attributes, Grid(table._grid.header, _no_blocks), table.digest())
    if refusal:
        raise refusal


def _no_blocks() -> Iterator[Any]:
    return iter(())


class ReadTable(Table):
    """Problems, and a refusal from the middle of the file, come where the reader met them."""

    def __init__(self, findings: Findings) -> None:
        summary = findings[-1] if findings else None
        if not isinstance(summary, _Summary):
            assert findings.refusal
            raise findings.refusal
        vars(self).update(summary.attributes)
        self.digest = lambda: summary.digest
        self.problems = Problems(self.name)
        self.progress = silent
        self.amend: Callable[[Batch], Batch] = lambda batch: batch
        self._grid, self._findings = summary.grid, findings

    def batches(self) -> Iterator[Batch]:
        count = len(self._findings) - 1
        for index in range(count):
            problems, batch = self._findings[index]
            for problem in problems:
                self.problems.add(*problem)
            if batch and (batch := self.amend(batch)):
                yield batch
                self.progress(f"Going through {self.name}", (index + 1) / (count - 1))
        if self._findings.refusal:
            raise self._findings.refusal
