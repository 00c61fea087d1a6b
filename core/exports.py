"""Tables as CSV, JSON or xlsx. Figures stay exact, and users' text never becomes a formula."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import IO, Any

from core.workbook import new_workbook, write_text

Cell = str | int | Decimal | date | None

SHEET_ROWS = 1_048_576
# A spreadsheet's number holds this many digits. A longer figure is written as text.
SHEET_DIGITS = 15
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Sheet:
    name: str
    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]


def write_csv(sheet: Sheet, stream: IO[bytes]) -> None:
    text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
    try:
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(sheet.columns)
        writer.writerows([_csv_cell(cell) for cell in row] for row in sheet.rows)
    finally:
        text.detach()


def write_json(sheet: Sheet, stream: IO[bytes]) -> None:
    """An array of objects. Money and prices are strings, so that no reader makes floats of them."""
    separator = "\n"
    stream.write(b"[")
    for row in sheet.rows:
        record = dict(zip(sheet.columns, row, strict=True))
        stream.write((separator + json.dumps(record, default=_plain, ensure_ascii=False)).encode())
        separator = ",\n"
    stream.write(b"\n]\n")


def write_xlsx(sheet: Sheet, stream: IO[bytes]) -> None:
    write_workbook([sheet], stream)


def write_workbook(sheets: Iterable[Sheet], stream: IO[bytes], *, opens_at: str = "") -> None:
    """A table too long for one sheet goes on in the next. `opens_at` names the sheet to show."""
    with new_workbook(stream) as workbook:
        styles: dict[str, Any] = {}

        def style(number_format: str) -> Any:
            if number_format not in styles:
                styles[number_format] = workbook.add_format({"num_format": number_format})
            return styles[number_format]

        for sheet in sheets:
            page = _add_page(workbook, sheet, 1)
            if sheet.name == opens_at:
                page.activate()
            for count, row in enumerate(sheet.rows):
                pages_filled, index = divmod(count, SHEET_ROWS - 1)
                if pages_filled and not index:
                    page = _add_page(workbook, sheet, pages_filled + 1)
                for column, cell in enumerate(row):
                    _write_cell(page, index + 1, column, cell, style)


WRITERS: dict[str, Callable[[Sheet, IO[bytes]], None]] = {
    "csv": write_csv,
    "xlsx": write_xlsx,
    "json": write_json,
}


def _plain(cell: object) -> str:
    return f"{cell:f}" if isinstance(cell, Decimal) else str(cell)


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell
    return f"{cell:f}" if isinstance(cell, Decimal) else cell


def _add_page(workbook: Any, sheet: Sheet, number: int) -> Any:
    page = workbook.add_worksheet(sheet.name if number == 1 else f"{sheet.name} {number}")
    page.set_column(0, len(sheet.columns) - 1, 18)
    page.freeze_panes(1, 0)
    page.write_row(0, 0, sheet.columns, workbook.add_format({"bold": True}))
    return page


def _write_cell(page: Any, row: int, column: int, cell: Cell, style: Callable[[str], Any]) -> None:
    if isinstance(cell, date):
        page.write_datetime(row, column, cell, style("yyyy-mm-dd"))
    elif isinstance(cell, int | Decimal) and len(Decimal(cell).as_tuple().digits) <= SHEET_DIGITS:
        decimals = _plain(cell).partition(".")[2]
        page.write_number(row, column, cell, style(f"#,##0.{'0' * len(decimals)}".rstrip(".")))
    elif cell is not None:
        write_text(page, row, column, _plain(cell))
