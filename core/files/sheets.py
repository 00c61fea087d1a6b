"""Picks the sheet that has the header, and spells its typed cells as text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import NamedTuple

from core.files.grid import Block, Grid
from core.files.header import Header, check_header, listed
from core.files.limits import HEADER_WITHIN_ROWS
from core.files.problems import BadCell, Problem
from core.files.spec import Column, Type
from core.files.text import PADDING
from core.refusals import Refusal

BLOCK_ROWS = 20_000
EXACT_DIGITS = 15  # All that a spreadsheet keeps of a number.


class Sheet(NamedTuple):
    name: str
    height: int
    rows: Callable[[], Iterable[Sequence[object]]]  # From the first row, even if that is blank.


def open_sheet(
    file_name: str, sheets: Iterable[Sheet], columns: Sequence[Column], notes: list[str]
) -> Grid:
    candidates = [
        (max(headers, key=lambda header: header.likeness), sheet)
        for sheet in sheets
        if (headers := _possible_headers(sheet, columns))
    ]
    if not candidates:
        raise Refusal("file_empty", f"{file_name} is empty.")
    header, sheet = max(candidates, key=lambda each: (each[0].is_complete, each[0].likeness))
    checked = check_header(file_name, header, columns)
    # One matching word on a cover sheet is not a second header.
    enough = min(len(header.positions), 2)
    names = [
        each.name for top, each in candidates if top.is_complete and len(top.positions) >= enough
    ]
    if len(names) > 1:
        raise Refusal(
            "ambiguous_sheet",
            f"{file_name} has these columns on several sheets: {listed(names)}. "
            "Choose one with --sheet.",
        )
    if len(candidates) > 1:
        notes.append(f"Only the sheet {sheet.name!r} of {file_name} was read.")
    return Grid(checked, partial(_blocks, sheet, checked))


def _possible_headers(sheet: Sheet, columns: Sequence[Column]) -> list[Header]:
    top = islice(sheet.rows(), HEADER_WITHIN_ROWS)
    return [Header.of(line, row, columns) for line, row in enumerate(top, 1)]


def _blocks(sheet: Sheet, header: Header) -> Iterator[Block]:
    numbered = islice(enumerate(sheet.rows(), 1), header.line, None)
    while some := list(islice(numbered, BLOCK_ROWS)):
        rows, problems = {}, []
        for line, row in some:
            if not any(str(cell).strip(PADDING) for cell in row[: len(header.titles)]):
                continue
            cells = []
            for column, position in header.positions.items():
                cell = row[position] if position < len(row) else ""
                try:
                    cells.append(_spelt(cell, column.type))
                except BadCell as error:
                    problems.append(Problem(line, column.name, f"{cell} {error}"))
            if len(cells) == len(header.positions):
                rows[line] = cells
        yield Block.of_rows(header.positions, rows, problems, min(line / sheet.height, 1.0))


def _spelt(cell: object, kind: Type) -> str:
    """A spelling that reads the same under any decimal mark or date order."""
    if isinstance(cell, str):
        return cell.strip(PADDING)
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, int | float):
        return _spelt_number(Decimal(f"{cell:.{EXACT_DIGITS}g}"), kind)
    if isinstance(cell, date) and kind is Type.CODE:
        raise BadCell("is a date cell, not a code: format the column as text and retype it")
    if isinstance(cell, date) and not isinstance(cell, datetime) and kind is Type.TIMESTAMP:
        return f"{cell} 00:00:00"
    return str(cell)


def _spelt_number(number: Decimal, kind: Type) -> str:
    if kind is Type.CODE and number.adjusted() >= EXACT_DIGITS:
        raise BadCell("is too long for a number cell: format the column as text and retype it")
    plain = f"{number:f}"
    whole, _, fraction = plain.partition(".")
    if fraction and kind is Type.INTEGER:
        raise BadCell("is not a whole number")
    if not fraction and kind is Type.TIMESTAMP:
        return f"{whole}.0"  # Midnight.
    return f"{whole}{fraction}E-{len(fraction)}" if fraction and kind is Type.NUMBER else plain
