"""An HTML table, as web sites export under the name .xls. Its rows count as in a spreadsheet."""

import re
from collections.abc import Mapping

from lxml import etree

from core.files.cell_formats import Formats
from core.files.decoding import find_encoding, is_text_encoding, marked_encoding, utf8_chunks
from core.files.sheets import Sheet
from core.files.source import Source
from core.files.workbooks import check_cell_count, check_workbook_size
from core.refusals import Refusal

HTML_START = re.compile(r"[\s\ufeff]*(?=<).*?<(table|html)\b", re.IGNORECASE | re.DOTALL)
DECLARED_CHARSET = re.compile(rb"""<meta[^>]*charset=["']?([\w-]+)""", re.IGNORECASE)
NOT_SHOWN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
WIDEST_SPAN = 1_000  # As in browsers.


def is_html(source: Source) -> bool:
    head = source.head.decode(marked_encoding(source.head) or "utf-8", "replace")
    return bool(HTML_START.match(head))


def html_sheet(source: Source, stated_encoding: str | None, notes: list[str]) -> Sheet:
    check_workbook_size(source)
    declared = DECLARED_CHARSET.search(source.head)
    if not stated_encoding and declared and is_text_encoding(declared[1].decode()):
        stated_encoding = declared[1].decode()
    utf8 = b"".join(utf8_chunks(source, find_encoding(source, stated_encoding, notes)))
    if utf8.lower().rfind(b"</table") <= utf8.lower().rfind(b"<td"):
        raise Refusal("bad_workbook", f"{source.name} is a web page with no complete table.")
    collector = _RowCollector(source.name)
    etree.HTML(utf8, etree.HTMLParser(target=collector, encoding="utf-8"))
    return Sheet(
        source.name,
        len(collector.rows),
        lambda: collector.rows,
        Formats(hidden_rows=collector.hidden.copy),
    )


class _RowCollector:
    """A parser target, which spares building a tree many times the size of the file."""

    def __init__(self, file_name: str) -> None:
        self.rows: list[list[str]] = []
        self.hidden: set[int] = set()
        self._file_name = file_name
        self._width = 0
        self._text: list[str] = []
        self._spans: tuple[int, int] | None = None  # The open cell's columns and rows.
        self._covered_until: dict[int, int] = {}  # By column, the last row of a cell from above.

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if tag == "tr":
            self.rows.append([])
            if "hidden" in attributes or NOT_SHOWN.search(attributes.get("style", "")):
                self.hidden.add(len(self.rows))
        elif tag in ("td", "th") and self.rows:
            self._text = []
            self._spans = _span(attributes, "colspan"), _span(attributes, "rowspan")
        elif tag == "br":
            self.data(" ")

    def data(self, text: str) -> None:
        if self._spans:
            self._text.append(text)

    def end(self, tag: str) -> None:
        if tag == "table":
            self._covered_until.clear()
        if tag not in ("td", "th") or not self._spans:
            return
        (columns, rows), self._spans = self._spans, None
        row, line = self.rows[-1], len(self.rows)
        while self._covered_until.get(len(row), 0) >= line:
            row.append("")
        for text in [" ".join("".join(self._text).split())] + [""] * (columns - 1):
            self._covered_until[len(row)] = line + rows - 1
            row.append(text)
        self._width = max(self._width, len(row))
        check_cell_count(self._file_name, self._width * line)

    def close(self) -> None:
        """Required of a parser target."""


def _span(attributes: Mapping[str, str], name: str) -> int:
    digits = re.match(r"\s*([1-9][0-9]{0,5})", attributes.get(name, ""))
    return min(int(digits[1]), WIDEST_SPAN) if digits else 1
