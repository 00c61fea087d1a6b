"""An XML spreadsheet (Excel 2003's), which reporting tools export under the name .xls."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from functools import partial

from lxml import etree

from core.files.cell_formats import Formats, Place, streamed
from core.files.decoding import marked_encoding
from core.files.header import listed
from core.files.sheets import Sheet
from core.files.source import Source
from core.files.workbooks import check_cell_count, check_workbook_size
from core.refusals import Refusal

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
WORKBOOK = re.compile(rf"[\s\ufeff]*<.*?<?(?:\w+:)?Workbook\s[^>]*{NAMESPACE}", re.DOTALL)
NAMED_FORMATS = {
    **dict.fromkeys(("General Date", "Long Time", "Medium Time", "Short Time"), "h:mm"),
    "Short Date": "",
    "Percent": "0.00%",
}
NO_DAY = date(1899, 12, 31)  # What a time of day alone is dated.


def is_xml_spreadsheet(source: Source) -> bool:
    return bool(WORKBOOK.match(_head(source)))


def is_xml(source: Source) -> bool:
    return _head(source).lstrip("\ufeff \t\r\n").startswith("<?xml")


def xml_sheets(source: Source, wanted: str | None, notes: list[str]) -> list[Sheet]:
    check_workbook_size(source)
    if "<!DOCTYPE" in _head(source):
        raise Refusal("bad_workbook", f"{source.name} has a DOCTYPE, which no spreadsheet has.")
    try:
        sheets = list(_sheets(source, notes))
    except (etree.XMLSyntaxError, ValueError) as error:
        raise Refusal("bad_workbook", f"{source.name} is damaged, or was cut short.") from error
    if wanted is None:
        return [sheet for sheet, is_hidden in sheets if not is_hidden]
    for sheet, _ in sheets:
        if sheet.name.strip().casefold() == wanted.strip().casefold():
            return [sheet]
    names = listed([sheet.name for sheet, _ in sheets])
    raise Refusal(
        "unknown_sheet", f"{source.name} has no sheet {wanted!r}. Its sheets are {names}."
    )


def _sheets(source: Source, notes: list[str]) -> Iterator[tuple[Sheet, bool]]:
    """Each with whether it is hidden."""
    styles: dict[str, str] = {}
    of_columns: dict[int, str] = {}
    rows: dict[int, list[object]] = {}
    formats: dict[Place, str] = {}
    hidden: set[int] = set()
    line = width = spanned = last_column = 0
    is_1904 = is_hidden = has_errors = False
    source.file.seek(0)
    tags = ("Date1904", "Style", "Column", "Row", "Visible", "Worksheet")
    for element in streamed(source.file, *tags):
        match etree.QName(element).localname:
            case "Date1904":
                is_1904 = True
            case "Visible":
                is_hidden = "Hidden" in (element.text or "")
            case "Style":
                code = styles.get(_get(element, "Parent"), "")
                for each in element.iterfind("{*}NumberFormat"):
                    code = _get(each, "Format")
                styles[_get(element, "ID")] = NAMED_FORMATS.get(code, code)
            case "Column":
                first = _position(element, last_column)
                last_column = first + int(_get(element, "Span") or 0)
                check_cell_count(source.name, last_column * 1_000)
                of_columns |= dict.fromkeys(range(first, last_column + 1), _get(element, "StyleID"))
            case "Row":
                row: list[object] = []
                line, column = _position(element, line), 0
                for cell in element.iterfind("{*}Cell"):
                    column = _position(cell, column)
                    if (data := cell.find("{*}Data")) is not None:
                        width = max(width, column)
                        check_cell_count(source.name, spanned + width * line)
                        row += [""] * (column - 1 - len(row)) + [_value(data)]
                        has_errors = has_errors or _get(data, "Type") == "Error"
                        style = _get(cell, "StyleID") or _get(element, "StyleID")
                        if code := styles.get(style or of_columns.get(column, ""), ""):
                            formats[line, column - 1] = code
                    column += int(_get(cell, "MergeAcross") or 0)
                if row:
                    rows[line] = row
                    hidden.update([line] if _get(element, "Hidden") == "1" else [])
                line += int(_get(element, "Span") or 0)
            case "Worksheet":
                height = max(rows, default=0)
                shown = Formats(
                    frozenset(formats.values()),
                    partial(iter, formats.items()),
                    is_1904,
                    hidden_rows=hidden.copy,
                )
                name = _get(element, "Name")
                yield Sheet(name, height, partial(_every_row, rows, height), shown), is_hidden
                spanned += width * height
                rows, formats, of_columns, hidden, is_hidden = {}, {}, {}, set(), False
                line = width = last_column = 0
    if has_errors:
        notes.append(f"{source.name} has error cells, such as #N/A, which are read as empty.")


def _every_row(rows: dict[int, list[object]], height: int) -> Iterator[Sequence[object]]:
    return (rows.get(line, ()) for line in range(1, height + 1))


def _value(data: etree._Element) -> object:
    text = "".join(map(str, data.itertext()))
    match _get(data, "Type") if text.strip() else "":
        case "Number":
            return float(text)
        case "Boolean":
            return text.strip() == "1"
        case "DateTime":
            moment = datetime.fromisoformat(text.strip())
            if moment.date() == NO_DAY:
                return moment.time()
            return moment.date() if moment.timetz() == time() else moment
        case "Error":
            return ""
    return text


def _position(element: etree._Element, before: int) -> int:
    position = int(_get(element, "Index") or before + 1)
    if position <= before:
        raise ValueError("an index goes back")
    return position


def _get(element: etree._Element, name: str) -> str:
    return element.get(f"{{{NAMESPACE}}}{name}") or element.get(name, "")


def _head(source: Source) -> str:
    return source.head.decode(marked_encoding(source.head) or "utf-8", "replace")
