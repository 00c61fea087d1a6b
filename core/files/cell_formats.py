"""A workbook's number formats and hidden rows, of which Calamine tells nothing."""

import io
import posixpath
import re
import struct
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Set
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import IO

from lxml import etree

from core.files.currencies import CURRENCIES
from core.files.source import CHUNK_BYTES, Source

Place = tuple[int, int]  # The row from 1, and the column from 0.
Guard = Callable[[], AbstractContextManager[None]]

# Those that show a time of day or a percentage. None pads a number.
BUILT_IN = dict.fromkeys((18, 19, 20, 21, 22, 45, 46, 47), "h:mm") | {9: "0%", 10: "0.00%"}
LITERAL = r'"[^"]*"|\\.'
DECORATION = re.compile(r"\[[^\]]*\]|[_*].")
PIECE = re.compile(rf"{LITERAL}|.")
SIGN = re.compile(r'\[\$([^\]-]+)|"([^"]*)"|([€£¥₹])')
ADDRESS = re.compile(r"([A-Za-z]{1,3})[0-9]+")
HIDDEN = re.compile(rb"""hidden=["'][1t]""")


def _for_positives(code: str) -> str:
    return DECORATION.sub("", code.partition(";")[0])


@cache
def shows_time(code: str) -> bool:
    return "h" in re.sub(LITERAL, "", _for_positives(code)).lower()


@cache
def shows_percent(code: str) -> bool:
    return "%" in re.sub(LITERAL, "", _for_positives(code))


@cache
def shown_currency(code: str) -> str | None:
    """Any but the dollar, which is the sign that a spreadsheet gives to money of every kind."""
    signs = ("".join(each).strip().upper() for each in SIGN.findall(code.partition(";")[0]))
    return next((CURRENCIES[s] for s in signs if CURRENCIES.get(s, "USD") != "USD"), None)


@cache
def respells_codes(code: str) -> bool:
    """Like `000`, `00-000` and `"C"0`, but not `0.00` or `#,##0`."""
    code = _for_positives(code)
    bare = re.sub(LITERAL, "", code)
    if not re.search("[0#]", bare) or re.search("[a-z%/]", bare, re.IGNORECASE):
        return False
    return "00" in bare.partition(".")[0] or bool(re.search(r"(?i)[a-z]|0[-\\ ]+0", code))


def shown_code(digits: str, code: str) -> str | None:
    """A number as a format that respells codes shows it. None if that has a point or a comma."""
    pieces = PIECE.findall(_for_positives(code))
    if not digits.isdigit() or "." in pieces or "," in pieces:
        return None
    left, shown = list(digits), []
    first = next(at for at, piece in enumerate(pieces) if piece in ("0", "#"))
    for at, piece in reversed(list(enumerate(pieces))):
        if piece not in ("0", "#"):
            shown.append(piece.strip('"').removeprefix("\\"))
        else:
            shown.append(left.pop() if left else piece.strip("#"))
        if at == first:
            shown += reversed(left)
    return "".join(reversed(shown)).strip()


@dataclass
class Formats:
    """One sheet's. Its cells are gone through only once a format could matter."""

    codes: frozenset[str] = frozenset()
    scan: Callable[[], Iterator[tuple[Place, str]]] = lambda: iter(())
    is_1904: bool = False
    guard: Guard = nullcontext
    hidden_rows: Callable[[], Set[int]] = frozenset  # By hand or by a filter.

    def respelling(self, place: Place) -> str | None:
        code = self._at(place) if self._any_respell else ""
        return code if respells_codes(code) else None

    def shows_time(self, place: Place) -> bool:
        return shows_time(self._at(place))

    def shows_percent(self, place: Place) -> bool:
        return any(map(shows_percent, self.codes)) and shows_percent(self._at(place))

    def currency(self, place: Place) -> str | None:
        return shown_currency(self._at(place)) if self._any_currency else None

    @cached_property
    def _any_currency(self) -> bool:
        return any(map(shown_currency, self.codes))

    def _at(self, place: Place) -> str:
        return self._by_column[place[1]].get(place[0], "")

    @cached_property
    def _any_respell(self) -> bool:
        return any(map(respells_codes, self.codes))

    @cached_property
    def _by_column(self) -> dict[int, dict[int, str]]:
        found: dict[int, dict[int, str]] = defaultdict(dict)
        with self.guard():
            for (row, column), code in self.scan():
                if (
                    shows_time(code)
                    or shows_percent(code)
                    or respells_codes(code)
                    or shown_currency(code)
                ):
                    found[column][row] = code
        return found


def xlsx_formats(source: Source, guard: Guard) -> dict[str, Formats]:
    """By the name of the sheet."""
    with zipfile.ZipFile(source.file) as archive:
        parts = {name.lower(): name for name in archive.namelist()}

        def elements(part: str, *tags: str) -> Iterator[etree._Element]:
            if part in parts:
                with archive.open(parts[part]) as xml:
                    yield from streamed(xml, *tags)

        codes, styles = dict(BUILT_IN), []
        for each in elements("xl/styles.xml", "numFmt", "xf"):
            number, parent = int(each.get("numFmtId", 0)), _name(each.getparent())
            if parent == "numFmts":
                codes[number] = each.get("formatCode", "")
            elif parent == "cellXfs":
                styles.append(codes.get(number, ""))
        targets = {
            each.get("Id"): posixpath.normpath(posixpath.join("/xl", each.get("Target", "")))
            for each in elements("xl/_rels/workbook.xml.rels", "Relationship")
        }
        sheets, is_1904 = {}, False
        for each in elements("xl/workbook.xml", "workbookPr", "sheet"):
            is_1904 = is_1904 or each.get("date1904") in ("1", "true")
            for key, value in each.items():
                if key.endswith("}id"):
                    sheets[each.get("name", "")] = parts.get(targets.get(value, "")[1:].lower(), "")
    return {
        name: Formats(
            frozenset(styles),
            partial(_xlsx_cells, source, part, styles),
            is_1904,
            guard,
            partial(_xlsx_hidden_rows, source, part, guard),
        )
        for name, part in sheets.items()
    }


def _xlsx_cells(source: Source, part: str, styles: list[str]) -> Iterator[tuple[Place, str]]:
    with zipfile.ZipFile(source.file) as archive, archive.open(part) as xml:
        line = 0
        for row in streamed(xml, "row"):
            line, column = int(row.get("r", line + 1)), -1
            for cell in row:
                address = ADDRESS.fullmatch(cell.get("r", ""))
                column = _column_index(address[1]) if address else column + 1
                if len(cell) and (style := int(cell.get("s", 0))) < len(styles):
                    yield (line, column), styles[style]


def _xlsx_hidden_rows(source: Source, part: str, guard: Guard) -> set[int]:
    hidden, line = set(), 0
    with guard(), zipfile.ZipFile(source.file) as archive:
        if not part or not _may_hide_rows(archive, part):
            return set()
        with archive.open(part) as xml:
            for row in streamed(xml, "row"):
                line = int(row.get("r", line + 1))
                if row.get("hidden") in ("1", "true"):
                    hidden.add(line)
    return hidden


def _may_hide_rows(archive: zipfile.ZipFile, part: str) -> bool:
    """Many times faster than parsing the sheet."""
    with archive.open(part) as xml:
        overlap = b""
        while chunk := xml.read(CHUNK_BYTES):
            if HIDDEN.search(overlap + chunk):
                return True
            overlap = chunk[-16:]
    return False


def xls_formats(source: Source, guard: Guard) -> dict[str, Formats]:
    """Empty for a workbook whose quirks only Calamine forgives."""
    try:
        return _xls_formats(source, guard)
    except MemoryError:
        raise
    except Exception:
        return {}


def _xls_formats(source: Source, guard: Guard) -> dict[str, Formats]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=b"".join(source.chunks()),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    )
    codes: Mapping[int, str] = {key: each.format_str or "" for key, each in book.format_map.items()}
    styles = [codes.get(each.format_key, "") for each in book.xf_list]

    def cells(name: str) -> Iterator[tuple[Place, str]]:
        sheet = book.sheet_by_name(name)
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    yield (row + 1, column), styles[cell.xf_index]

    def hidden_rows(name: str) -> set[int]:
        with suppress(xlrd.XLRDError, AssertionError, ValueError, struct.error):  # More quirks.
            rows = book.sheet_by_name(name).rowinfo_map
            return {row + 1 for row, info in rows.items() if info.hidden}
        return set()

    return {
        name: Formats(
            frozenset(styles),
            partial(cells, name),
            bool(book.datemode),
            guard,
            partial(hidden_rows, name),
        )
        for name in book.sheet_names()
    }


def streamed(xml: IO[bytes], *tags: str) -> Iterator[etree._Element]:
    """The elements of these names in any namespace. Each is emptied once the caller has seen it."""
    wanted = [f"{{*}}{tag}" for tag in tags]
    for _, element in etree.iterparse(xml, tag=wanted, resolve_entities=False, no_network=True):
        yield element
        element.clear()


def _name(element: etree._Element | None) -> str:
    return "" if element is None else etree.QName(element).localname


@cache
def _column_index(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
