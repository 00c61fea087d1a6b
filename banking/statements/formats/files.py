"""Opens a bank's file, whose format is known by its content."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from banking.statements.formats.camt import read_camt
from banking.statements.formats.parsed import Line, Statement
from banking.statements.formats.plain import COLUMNS, read_table
from banking.statements.formats.swift import read_mt940
from core.files import limits
from core.files.archives import unpacked
from core.files.child import read_apart
from core.files.decoding import find_encoding, marked_encoding, utf8_chunks
from core.files.problems import Problems
from core.files.reader import NO_OPTIONS, Row, Table, table_of
from core.files.source import Source, open_source
from core.files.spec import ReadOptions
from core.files.xml_sheets import is_xml_spreadsheet
from core.progress import Progress, silent
from core.refusals import Refusal

_XML = re.compile(r"\s*<")
_HTML = re.compile(r"<(html|table)\b", re.IGNORECASE)
_MT940 = re.compile(r"(^|[\r\n]|\{4:):(20|25|60[FM]):")


class BankFile(Table):
    """Its statements, which the code common to every load sees as rows."""

    def __init__(
        self, name: str, digest: str, statements: list[Statement], notes: list[str]
    ) -> None:
        self.name, self.statements, self.notes = name, statements, notes
        self.digest = lambda: digest
        self.row_count = sum(len(each.lines) for each in statements)
        self.present = frozenset(("date", "amount", "reference", "text"))
        self.problems = Problems(name)

    def rows(self) -> Iterator[Row]:
        return (row_of(line) for each in self.statements for line in each.lines)


def row_of(line: Line, **more: str) -> Row:
    said = {"date": line.day, "amount": line.amount, "reference": line.bank_reference}
    return Row(line.place, said | {"text": line.text} | more)


@contextmanager
def open_bank_file(
    path: Path, options: ReadOptions = NO_OPTIONS, progress: Progress = silent
) -> Iterator[BankFile]:
    with read_apart(path, partial(_read, options), progress) as findings:
        if findings.refusal:
            raise findings.refusal
        yield BankFile(*findings[0])


def _read(options: ReadOptions, path: Path, progress: Progress) -> Iterator[object]:
    with open_source(path) as given:
        notes: list[str] = []
        source = unpacked(given, notes)
        # Every format is held in memory, as a statement is checked whole.
        if source.size > limits.MAX_STATEMENT_BYTES:
            most = f"{limits.MAX_STATEMENT_BYTES // limits.MIB} MiB"
            raise limits.too_large(source.name, most, "Ask the bank for fewer days in a file.")
        head = source.head.decode(marked_encoding(source.head) or "utf-8", "replace")
        head = head.removeprefix("\ufeff")
        if _XML.match(head) and not _HTML.search(head) and not is_xml_spreadsheet(source):
            _check_unmapped(source.name, options)
            statements = read_camt(source.name, b"".join(source.chunks()))
        elif _MT940.search(head):
            _check_unmapped(source.name, options)
            statements = read_mt940(source.name, _decoded(source, options, notes))
        else:
            table = table_of(source, COLUMNS, options, progress)
            statements = [read_table(table)]
            notes += table.notes
            table.problems.raise_if_any()
        yield source.name, given.digest(), statements, notes


def _check_unmapped(name: str, options: ReadOptions) -> None:
    if options.layout_in_words():
        message = f"{name} is in a bank's own format, and has no columns to map."
        raise Refusal("bad_mapping", message, field="file")


def _decoded(source: Source, options: ReadOptions, notes: list[str]) -> str:
    encoding = find_encoding(source, options.encoding, notes)
    return b"".join(utf8_chunks(source, encoding)).decode().removeprefix("\ufeff")
