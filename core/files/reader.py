"""Opens a file of any supported format as a table of typed columns."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from core.files.archives import unpacked
from core.files.child import read_apart
from core.files.decoding import find_encoding, marked_encoding
from core.files.delimited import open_delimited
from core.files.grid import Grid
from core.files.header import Header, listed
from core.files.html import html_sheet, is_html
from core.files.lines import check_row_count
from core.files.mapping import Layout
from core.files.problems import quoted
from core.files.read_table import ReadTable, findings_of
from core.files.sheets import open_sheet
from core.files.source import Source, open_source
from core.files.spec import Column, ReadOptions
from core.files.table import Batch, Row, Table
from core.files.totals import with_totals_checked
from core.files.workbooks import XLS_SIGNATURE, XLSX_SIGNATURE, workbook_sheets
from core.files.xml_sheets import is_xml, is_xml_spreadsheet, xml_sheets
from core.progress import Progress, silent
from core.refusals import Refusal

__all__ = ["Batch", "Row", "Table", "open_table", "table_of"]

NO_OPTIONS = ReadOptions()
OTHER_FORMATS = (b"%PDF", b"\x1f\x8b", b"\x89PNG", b"\xff\xd8\xff", b"PAR1", b"7z\xbc", b"Rar!")
TAR_MARK_AT = 257


@contextmanager
def open_table(
    path: Path,
    columns: Sequence[Column],
    options: ReadOptions = NO_OPTIONS,
    progress: Progress = silent,
) -> Iterator[ReadTable]:
    """Leaving the block refuses the file if the reader or the caller found a bad row in it."""
    with read_apart(path, partial(_read, columns, options), progress) as findings:
        table = ReadTable(findings)
        yield table
        table.problems.raise_if_any()


def _read(
    columns: Sequence[Column], options: ReadOptions, path: Path, progress: Progress
) -> Iterator[object]:
    with open_source(path) as source:
        yield from findings_of(table_of(source, columns, options, progress))


def table_of(
    source: Source, columns: Sequence[Column], options: ReadOptions, progress: Progress
) -> Table:
    notes: list[str] = []
    layout = Layout(columns, options)
    found = _open_grid(source, layout.sought, options, notes)
    grid = layout.applied(source.name, found, notes)
    if grid.header.is_absent:
        notes.append(f"{source.name} has no header, so its first row was read as data.")
    elif found.header.placed:
        notes.append(_note_on_places(source.name, found.header))
    elif grid.header.line > 1:
        notes.append(f"{source.name} was read from its header on line {grid.header.line}.")
    if grid.header.ignored:
        notes.append(f"Columns of {source.name} ignored: {listed(grid.header.ignored)}.")
    return Table(source.name, grid, columns, options, notes, progress, source.digest)


def _note_on_places(name: str, header: Header) -> str:
    titles = (f"{c.title} is {quoted(header.titles[header.positions[c]])}" for c in header.placed)
    return f"Line {header.line} of {name} was taken as its header, in which {', '.join(titles)}."


def _open_grid(
    source: Source, columns: Sequence[Column], options: ReadOptions, notes: list[str]
) -> Grid:
    grid = _grid_by_format(unpacked(source, notes), columns, options, notes)
    return with_totals_checked(source.name, grid, notes)


def _grid_by_format(
    source: Source, columns: Sequence[Column], options: ReadOptions, notes: list[str]
) -> Grid:
    if not source.size:
        raise Refusal("file_empty", f"{source.name} is empty.")
    if source.head.startswith((XLSX_SIGNATURE, XLS_SIGNATURE)):
        sheets = workbook_sheets(source, options.sheet, notes)
        return open_sheet(source.name, sheets, columns, notes, options.date_order)
    if is_xml_spreadsheet(source):
        return open_sheet(
            source.name,
            xml_sheets(source, options.sheet, notes),
            columns,
            notes,
            options.date_order,
        )
    if is_xml(source) and not is_html(source):
        raise Refusal("unsupported_format", f"{source.name} is XML, but not a spreadsheet.")
    is_binary = b"\0" in source.head[:16] and not marked_encoding(source.head)
    is_binary = is_binary or source.head[TAR_MARK_AT:].startswith(b"ustar")
    if is_binary or source.head.startswith(OTHER_FORMATS):
        raise Refusal("unsupported_format", f"{source.name} is not a CSV, xlsx, xls or HTML table.")
    if options.sheet:
        notes.append(f"{source.name} has no sheets, so --sheet was ignored.")
    if is_html(source):
        sheet = html_sheet(source, options.encoding, notes)
        return open_sheet(source.name, [sheet], columns, notes)
    check_row_count(source)
    return open_delimited(source, find_encoding(source, options.encoding, notes), columns)
