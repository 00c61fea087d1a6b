"""Picks the sheet that has the header, and spells its typed cells as text."""

from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from datetime import date
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import NamedTuple

from core.files.asides import aside_of
from core.files.cell_formats import Formats, Place, shown_code
from core.files.codes import EXACT_DIGITS
from core.files.dates import DAYS_FROM_1900_TO_1904, SERIAL
from core.files.grid import Block, Grid
from core.files.header import Header, check_header, listed
from core.files.limits import HEADER_WITHIN_ROWS
from core.files.places import likeliest_header
from core.files.problems import BadCell, Problem
from core.files.spec import Column, Type
from core.files.swapped_dates import SwapWatch
from core.files.text import PADDING
from core.refusals import Refusal

BLOCK_ROWS = 20_000
DATED = (Type.DATE, Type.TIMESTAMP)


class Sheet(NamedTuple):
    name: str
    height: int
    rows: Callable[[], Iterable[Sequence[object]]]  # From the first row, even if that is blank.
    formats: Formats = Formats()


def open_sheet(
    file_name: str,
    sheets: Iterable[Sheet],
    columns: Sequence[Column],
    notes: list[str],
    date_order: str | None = None,
) -> Grid:
    candidates = [
        (likeliest_header(headers, columns).beneath(headers), sheet)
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
    unformatted: dict[str, str] = {}
    blocks = partial(_blocks, sheet, checked, unformatted, notes if date_order else None)
    noting = partial(_noting_hidden, file_name, blocks, sheet.formats.hidden_rows(), notes)
    return Grid(checked, noting, unformatted=unformatted)


def _noting_hidden(
    file_name: str, blocks: Callable[[], Iterator[Block]], hidden: Set[int], notes: list[str]
) -> Iterator[Block]:
    lines: list[int] = []
    for block in blocks():
        lines += hidden & set(block.lines.tolist()) if hidden else ()
        yield block
    if lines:
        note = (
            f"Warning: {len(lines):,} row(s) of {file_name} are hidden or filtered out, the first "
            f"on line {min(lines)}. They are read like the rest. To leave them out, delete them, "
            "or use --skip or --only."
        )
        notes += [] if note in notes else [note]


def _possible_headers(sheet: Sheet, columns: Sequence[Column]) -> list[Header]:
    top = islice(sheet.rows(), HEADER_WITHIN_ROWS)
    return [Header.of(line, row, columns) for line, row in enumerate(top, 1)]


def _blocks(
    sheet: Sheet, header: Header, unformatted: dict[str, str], warnings: list[str] | None
) -> Iterator[Block]:
    """Given `warnings`, dates that may have been swapped go there, and are not bad rows."""
    numbered = islice(enumerate(sheet.rows(), 1), header.line, None)
    watches = {at: SwapWatch(c.name) for c, at in header.positions.items() if c.type in DATED}
    while some := list(islice(numbered, BLOCK_ROWS)):
        rows, problems, asides = {}, [], []
        for line, row in some:
            fields = [str(cell).strip(PADDING) for cell in row[: len(header.titles)]]
            if not any(fields):
                continue
            fields += [""] * (len(header.titles) - len(fields))
            cells, faults = [], []
            for column, position in header.positions.items():
                cell = row[position] if position < len(row) else ""
                try:
                    cells.append(_shown(cell, column, sheet.formats, (line, position)))
                except BadCell as error:
                    faults.append(Problem(line, column.name, f"{cell} {error}"))
                else:
                    fields[position] = cells[-1]
                    if column.is_id and (held := _spelt(cell, column.type)) != cells[-1]:
                        unformatted[cells[-1]] = held
            try:
                aside = aside_of(line, fields, header) if any(fields) else None
            except BadCell as error:
                aside, faults = None, [Problem(line, "", str(error))]
            if aside:
                asides.append(aside)
            elif faults:
                problems += faults
            else:
                rows[line] = cells
                for position, watch in watches.items():
                    watch.see(line, row[position] if position < len(row) else "")
        yield Block.of_rows(header.positions, rows, problems, min(line / sheet.height, 1.0), asides)
    if warnings is not None:
        warnings += [w for watch in watches.values() for w in watch.warnings() if w not in warnings]
    elif swapped := [problem for watch in watches.values() for problem in watch.problems()]:
        yield Block.of_rows(header.positions, {}, swapped, 1.0)


def _shown(cell: object, column: Column, formats: Formats, place: Place) -> str:
    """The cell as its user sees it, where that means something else than what it holds."""
    kind = column.type
    if column.is_percent and isinstance(cell, int | float) and formats.shows_percent(place):
        cell *= 100
    text = _spelt(cell, kind)
    if kind in DATED:
        if formats.is_1904 and (serial := SERIAL.fullmatch(text)):
            return f"{int(serial[1]) + DAYS_FROM_1900_TO_1904}{text[serial.end(1) :]}"
        if kind is Type.TIMESTAMP and type(cell) is date and formats.shows_time(place):
            return f"{text} 00:00:00"
    elif column.currency and type(cell) in (int, float) and (sign := formats.currency(place)):
        return f"{text} {sign}"
    elif kind in (Type.CODE, Type.TEXT) and type(cell) in (int, float):
        code = formats.respelling(place)
        if code and (shown := shown_code(text, code)):
            return shown
        if code and kind is Type.CODE:
            raise BadCell(f"is shown as {code!r}: format the column as text and retype it")
    return text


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
    return str(cell)


def _spelt_number(number: Decimal, kind: Type) -> str:
    if kind is Type.CODE and number.adjusted() >= EXACT_DIGITS:
        raise BadCell("is too long for a number cell: format the column as text and retype it")
    plain = f"{number:f}"
    whole, _, fraction = plain.partition(".")
    if fraction and kind is Type.INTEGER:
        raise BadCell("is not a whole number")
    return f"{whole}{fraction}E-{len(fraction)}" if fraction and kind is Type.NUMBER else plain
