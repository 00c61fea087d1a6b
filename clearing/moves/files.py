"""Many give-ups from one file."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.files import File

from clearing.moves.lines import MOST_LINES, Side, TradeLine
from clearing.moves.repeats import earlier_give_ups
from clearing.stored_codes import stored_allocations
from core.files import Column, Type
from core.files.problems import Problems
from core.files.reader import Row, open_table
from core.loading import one_of
from core.refusals import BadLines, Refusal
from members.models import Member

MOST_MEGABYTES = 5
ALREADY_ALLOCATED = "already_allocated"
_HOW_TO_REPEAT = "To move as many again, give the row twice."
COLUMNS = (
    Column("trade_id", Type.CODE, aliases=("trade", "trade_number"), max_length=64, is_id=True),
    Column("to_account", Type.CODE, aliases=("to_pka", "destination_pka"), max_length=40),
    Column("quantity", Type.INTEGER, optional=True, aliases=("lots", "qty", "trade_quantity")),
    Column(
        "to_member", Type.CODE, optional=True, aliases=("to_tm", "destination_tm"), numeral=True
    ),
    Column("from_account", Type.CODE, optional=True, aliases=("from_pka", "source_pka")),
    Column("side", Type.CODE, optional=True, aliases=("buy/sell",)),
    Column("instrument", Type.CODE, optional=True, aliases=("tradable_instrument",)),
)
_INITIALS = {"B": Side.BUY, "S": Side.SELL}


@dataclass(frozen=True)
class Allocations:
    """`numbers[n]` is where in the file `lines[n]` stands. `notes` say how it was read."""

    name: str
    lines: list[TradeLine]
    numbers: list[int]
    notes: list[str]

    def new_for(self, member: Member) -> "Allocations":
        """Without the rows that have moved or been lodged today, so a file can be sent again."""
        repeated = earlier_give_ups(member, self.lines)
        if not repeated:
            return self
        if len(repeated) == len(self.lines):
            message = f"Every row of {self.name} has been moved or lodged already today."
            raise Refusal(ALREADY_ALLOCATED, f"{message} {_HOW_TO_REPEAT}", field="file")
        new = [index for index in range(len(self.lines)) if index not in repeated]
        note = (
            f"{len(repeated):,} row(s) have been moved or lodged already today and are left out, "
            f"the first on line {self.numbers[min(repeated)]}. {_HOW_TO_REPEAT}"
        )
        sources = defaultdict(set)
        for index, earlier in repeated.items():
            if not self.lines[index].from_account:
                sources[earlier.trade_id].add(earlier.from_account)
        lines = [_from(self.lines[i], sources[self.lines[i].trade_id]) for i in new]
        numbers = [self.numbers[i] for i in new]
        return Allocations(self.name, lines, numbers, [*self.notes, note])

    @contextmanager
    def placing_faults(self) -> Iterator[None]:
        """Name a bad line by its place in the file."""
        try:
            yield
        except BadLines as bad:
            problems = Problems(self.name)
            for index, fault in bad.faults.items():
                problems.add(self.numbers[index], fault.field, fault.message)
            problems.raise_if_any()


def _from(line: TradeLine, sources: set[str]) -> TradeLine:
    """The rows that are left out have spread the trade, and the rest comes from where they did."""
    if line.from_account or len(sources) != 1:
        return line
    return replace(line, from_account=min(sources))


def read_allocations(upload: File) -> Allocations:
    with stored_for_reading(upload) as path:
        return _read(path)


def side_named(text: str) -> str:
    return _INITIALS.get(text) or one_of(text, Side, field="side")


@contextmanager
def stored_for_reading(upload: File) -> Iterator[Path]:
    if upload.size > MOST_MEGABYTES << 20:
        raise Refusal("too_large", f"A file can have at most {MOST_MEGABYTES} MB.", field="file")
    # The reader's messages use the name, which must also be safe as a path.
    name = re.sub(r"[^\w .-]", "_", upload.name or "")[-50:].lstrip(".") or "file"
    with TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(upload.read())
        yield path


def _read(path: Path) -> Allocations:
    lines, numbers = [], []
    with open_table(path, COLUMNS) as table:
        table.amend = stored_allocations(table)
        for row in table.rows():
            try:
                lines.append(_line(row))
            except Refusal as refusal:
                table.problems.add(row.line, refusal.field, refusal.message)
            numbers.append(row.line)
            if len(lines) > MOST_LINES:
                message = f"{path.name} has more than {MOST_LINES:,} rows. Split it."
                raise Refusal("bad_line_count", message, field="file")
    if not lines:
        raise Refusal("bad_line_count", f"{path.name} has no rows.", field="file")
    return Allocations(path.name, lines, numbers, table.notes)


def _line(row: Row) -> TradeLine:
    given = {name: value for name, value in row.values.items() if value is not None}
    if side := given.get("side"):
        given["side"] = side_named(side)
    return TradeLine(**given)
