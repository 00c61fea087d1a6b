"""The sheets of an xlsx or xls workbook."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import IO

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

from core.files import limits
from core.files.cell_formats import Formats, xls_formats, xlsx_formats
from core.files.header import listed
from core.files.sheets import Sheet
from core.files.source import CHUNK_BYTES, Source
from core.refusals import Refusal

XLSX_SIGNATURE = b"PK\x03\x04"
XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
SAVE_AS_CSV = "Save it as CSV."
FILLED_CELL = re.compile(
    rb"""[<:]c\s[^<>]{0,200}?\br=["']([A-Za-z]{1,9})(\d{1,15})["'][^<>]{0,200}(?<!/)>"""
)


def workbook_sheets(source: Source, wanted: str | None, notes: list[str]) -> list[Sheet]:
    check_workbook_size(source)
    with _refusing_damage(source.name):
        if source.head.startswith(XLSX_SIGNATURE):
            _check_archive(source, notes)
        source.file.seek(0)
        with CalamineWorkbook.from_filelike(source.file) as book:
            names = _sheets_to_search(source.name, book, wanted)
            sheets = [book.get_sheet_by_name(name) for name in names]
        read_formats = xlsx_formats if source.head.startswith(XLSX_SIGNATURE) else xls_formats
        formats = read_formats(source, partial(_refusing_damage, source.name))
    if any(sheet.name not in formats for sheet in sheets):
        notes.append(
            f"Warning: the number formats of {source.name} cannot be read, so a number cell "
            "loses any leading zeros that it shows."
        )
    return [
        Sheet(
            sheet.name,
            sheet.end[0] + 1,
            partial(_rows, source.name, sheet),
            formats.get(sheet.name, Formats()),
        )
        for sheet in sheets
        if sheet.end
    ]


def check_workbook_size(source: Source) -> None:
    if source.size > limits.MAX_WORKBOOK_BYTES:
        limit = f"{limits.MAX_WORKBOOK_BYTES // limits.MIB} MiB for a workbook"
        raise limits.too_large(source.name, limit, SAVE_AS_CSV)


def check_cell_count(name: str, cells: int) -> None:
    if cells > limits.MAX_SHEET_CELLS:
        limit = f"{limits.MAX_SHEET_CELLS:,} cells, counted from A1 to the furthest filled one"
        raise limits.too_large(name, limit, "Delete any far-away cell, or save it as CSV.")


def _sheets_to_search(file_name: str, book: CalamineWorkbook, wanted: str | None) -> list[str]:
    if wanted is None:
        return [
            each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible
        ]
    for name in book.sheet_names:
        if name.strip().casefold() == wanted.strip().casefold():
            return [name]
    raise Refusal(
        "unknown_sheet",
        f"{file_name} has no sheet {wanted!r}. Its sheets are {listed(book.sheet_names)}.",
    )


def _rows(file_name: str, sheet: CalamineSheet) -> Iterator[Sequence[object]]:
    with _refusing_damage(file_name):
        # Calamine starts each row at the sheet's first filled column.
        margin: list[object] = [""] * (sheet.start[1] if sheet.start else 0)
        yield from (margin + list(row) for row in sheet.iter_rows())


def _check_archive(source: Source, notes: list[str]) -> None:
    """Calamine allocates a sheet's whole rectangle, and aborts the process if it cannot."""
    with zipfile.ZipFile(source.file) as archive:
        if "xl/workbook.xml" not in map(str.lower, archive.namelist()):
            raise Refusal(
                "unsupported_format",
                f"{source.name} is a zip archive but not an xlsx workbook. "
                "Unpack it, or save it as xlsx or CSV.",
            )
        if sum(part.file_size for part in archive.infolist()) > limits.MAX_INFLATED_BYTES:
            limit = f"{limits.MAX_INFLATED_BYTES // limits.MIB} MiB for an unpacked workbook"
            raise limits.too_large(source.name, limit, SAVE_AS_CSV)
        cells, has_errors = 0, False
        for part in archive.infolist():
            with archive.open(part) as content:
                spanned, with_errors = _survey(content)
            cells, has_errors = cells + spanned, has_errors or with_errors
            check_cell_count(source.name, cells)
    if has_errors:
        notes.append(f"{source.name} has error cells, such as #N/A, which are read as empty.")


def _survey(xml: IO[bytes]) -> tuple[int, bool]:
    """How many cells a sheet spans, and whether any holds an error."""
    height = width = 0
    has_errors = False
    overlap = b""
    while chunk := xml.read(CHUNK_BYTES):
        chunk = overlap + chunk
        has_errors = has_errors or b' t="e"' in chunk
        if found := FILLED_CELL.findall(chunk):
            letters, rows = zip(*found, strict=True)
            height = max(height, *map(int, set(rows)))
            width = max(width, *map(_column_number, set(letters)))
        overlap = chunk[-1024:]
    return height * width, has_errors


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise Refusal("bad_workbook", f"{name} has a password. Save it without one.") from None
    except Refusal:
        raise
    except BaseException as error:
        # Damage surfaces as many kinds of error, and a Rust panic is not even an Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise Refusal("bad_workbook", f"{name} is damaged, or is not a workbook.") from error
