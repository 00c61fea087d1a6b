"""CSV and its relatives. Arrow parses regular runs of lines, and the csv module the rest."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from core.files.asides import MAY_BE_A_LABEL, aside_of
from core.files.grid import Block, Grid
from core.files.header import Header, check_header
from core.files.limits import HEADER_WITHIN_ROWS, MAX_LINE_BYTES
from core.files.lines import Lines, runs_of_lines
from core.files.places import likeliest_header, needs_no_titles, usual_width
from core.files.problems import BadCell, Problem
from core.files.source import Source
from core.files.spec import Column
from core.files.text import PADDING
from core.files.units import gives_units
from core.refusals import Refusal

if TYPE_CHECKING:
    from _csv import Reader

SEPARATORS = ",;\t|"
SEPARATOR_LINE = re.compile(r'"?sep=([,;\t|:~^])"?[,;\t]*\n', re.IGNORECASE)
MOST_LINES_IN_HEADER = 20


def open_delimited(source: Source, encoding: str, columns: Sequence[Column]) -> Grid:
    runs = runs_of_lines(source, encoding)
    every_line = chain.from_iterable(run.decoded() for run in runs)
    top = [line.lstrip("\ufeff") for line in islice(every_line, HEADER_WITHIN_ROWS)]
    if len(top) < HEADER_WITHIN_ROWS and not "".join(top).strip(PADDING):
        raise Refusal("file_empty", f"{source.name} is empty.")
    declared = SEPARATOR_LINE.fullmatch(top[0])
    likeliest, separator = _likeliest(top, declared[1] if declared else SEPARATORS, columns)
    header = check_header(source.name, likeliest, columns)
    above = (line.strip(PADDING + separator + '"') for line in top[: max(header.line - 1, 0)])
    header = replace(header, captions=tuple(enumerate(above, 1)))
    blocks = partial(_blocks, source, encoding, separator, header)
    return Grid(header, blocks, usual_decimal="point" if separator == "," else None)


def _likeliest(
    top: list[str], separators: str, columns: Sequence[Column]
) -> tuple[Header | None, str]:
    start = int(len(separators) == 1)  # The line that declares it.
    tried = {each: list(_possible_headers(top, each, columns))[start:] for each in separators}
    found = {each: likeliest_header(rows, columns, start) for each, rows in tried.items() if rows}
    if not found:
        return None, ","

    def fitness(separator: str) -> tuple[object, ...]:
        header = found[separator]
        if not needs_no_titles(columns):
            return header.likeness
        # With no titles to go by, it is the one that cuts the rows alike. A comma may be decimal.
        titled = 0 if header.is_absent else len(header.positions) - len(header.placed)
        is_even = usual_width(tried[separator]) > 1
        return titled, is_even, len(header.placed), is_even and separator != ",", header.likeness

    separator = max(found, key=fitness)
    return found[separator], separator


def _possible_headers(
    top: list[str], separator: str, columns: Sequence[Column]
) -> Iterator[Header]:
    # Each line gets a fresh start, so that a stray quote in a title cannot hide the header.
    for start in range(len(top)):
        records = _records(top[start : start + MOST_LINES_IN_HEADER], separator)
        with suppress(csv.Error):
            cells = next(records)
            yield Header.of(start + records.line_num, cells, columns)


def _records(lines: Iterable[str], separator: str, *, strict: bool = False) -> "Reader":
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _blocks(source: Source, encoding: str, separator: str, header: Header) -> Iterator[Block]:
    unfinished = None  # A record whose quoted line breaks run past the end of a run.
    for run in runs_of_lines(source, encoding):
        run = run.starting_at(header.line + 1)
        if unfinished:
            text = unfinished.utf8 + run.utf8
            run = Lines(unfinished.first, unfinished.total + run.total, text, run.share_read)
        if not run.total:
            continue
        block, unfinished = _regular_block(run, separator, header), None
        if block is None:
            block, unfinished = _irregular_block(run, separator, header)
        yield block
        if unfinished and len(unfinished.utf8) > MAX_LINE_BYTES:
            break
    if unfinished:
        raise Refusal(
            "unclosed_quote",
            f"Line {unfinished.first} of {source.name} opens a quote that is not closed.",
        )


def _fewest_fields(header: Header) -> int:
    needed = (position for column, position in header.positions.items() if column.needs_value)
    return max(needed, default=0) + 1


def _regular_block(run: Lines, separator: str, header: Header) -> Block | None:
    """Reads a run in which each line is one record of the same width; otherwise None."""
    last_line = run.utf8[run.utf8.rfind(b"\n", 0, -1) + 1 :].decode()
    last_record = next(_records([last_line], separator))
    if last_record and last_record[-1].endswith("\n"):  # It ends inside a quote.
        return None
    if b'"' in run.utf8 and _has_space_before_quote(run.utf8):
        return None
    width = len(last_record) if len(last_record) >= _fewest_fields(header) else len(header.titles)
    names = [str(position) for position in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(run.utf8),
            pyarrow.csv.ReadOptions(
                column_names=names, use_threads=False, block_size=len(run.utf8) + 1
            ),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    if table.num_rows != run.total:
        return None
    fields = [_trimmed(field.chunk(0)) for field in table.combine_chunks().columns]
    if any(_filled(field).any() for field in fields[len(header.titles) :]):
        return None
    fields += [pa.repeat("", run.total) for _ in range(width, len(header.titles))]
    if run.first == header.line + 1 and gives_units([each[0].as_py() for each in fields], header):
        return None
    lines = np.arange(run.first, run.first + run.total, dtype=np.int64)
    cells = {column: fields[position] for column, position in header.positions.items()}
    if not _filled(fields[0]).all():
        keep = np.any([_filled(field) for field in fields], axis=0)
        lines, cells = lines[keep], {column: each.filter(keep) for column, each in cells.items()}
    if _may_hold_asides(fields[0], cells, header):
        return None
    return Block(lines, cells, [], run.share_read)


def _may_hold_asides(first: pa.Array, cells: dict[Column, pa.Array], header: Header) -> bool:
    needed = [each for column, each in cells.items() if column.needs_value]
    if not all(_filled(each).all() for each in needed):
        return True
    if header.titles[0] and pc.index(first, header.titles[0]).as_py() >= 0:
        return True
    # Only where few cells are needed can a total fill them all.
    return len(needed) <= 3 and pc.any(pc.match_substring_regex(first, MAY_BE_A_LABEL)).as_py()


def _has_space_before_quote(utf8: bytes) -> bool:
    """Arrow would keep the quotes of `a, "b"` as part of the value."""
    codes = np.frombuffer(utf8, np.uint8)
    return bool(((codes[:-1] == ord(" ")) & (codes[1:] == ord('"'))).any())


def _trimmed(field: pa.Array) -> pa.Array:
    # Looking at the bytes is many times faster than trimming cells that have no padding.
    content = np.frombuffer(field.buffers()[2] or b"", np.int8)
    return pc.utf8_trim(field, PADDING) if content.min(initial=127) <= ord(" ") else field


def _filled(field: pa.Array) -> np.ndarray:
    return pc.binary_length(field).to_numpy() > 0


def _irregular_block(run: Lines, separator: str, header: Header) -> tuple[Block, Lines | None]:
    """Reads record by record, and hands back the last lines if they end inside a quote."""
    lines = run.decoded()
    width, fewest = len(header.titles), _fewest_fields(header)
    positions = list(header.positions.values())
    rows: dict[int, list[str]] = {}
    problems, asides = [], []
    # Only a record that is still open at the end takes in the extra line.
    records = _records([*lines, "\n"], separator)
    done = 0
    with suppress(csv.Error):  # Raised by a quote that stays open past the limit for a field.
        for record in records:
            if records.line_num > len(lines):
                break
            line, spanned, done = run.first + done, lines[done : records.line_num], records.line_num
            fields = [field.strip(PADDING) for field in record]
            if not any(fields):
                continue
            try:
                aside = aside_of(line, fields, header) if len(spanned) == 1 else None
            except BadCell as error:
                problems.append(Problem(line, "", str(error)))
                continue
            if aside:
                asides.append(aside)
            elif len(spanned) > 1 and not _is_well_quoted(spanned, separator):
                cause = f"a stray quote joins it to line {line + len(spanned) - 1}"
                problems.append(Problem(line, "", cause))
            elif len(fields) < fewest or any(fields[width:]):
                cause = f"the header has {width} fields, but this row has {len(fields)}"
                problems.append(Problem(line, "", cause))
            else:
                fields += [""] * (width - len(fields))
                rows[line] = [fields[position] for position in positions]
    block = Block.of_rows(header.positions, rows, problems, run.share_read, asides)
    return block, run.starting_at(run.first + done) if done < len(lines) else None


def _is_well_quoted(lines: list[str], separator: str) -> bool:
    """Two stray quotes would otherwise swallow the rows between them without a word."""
    try:
        next(_records(lines, separator, strict=True))
    except csv.Error:
        return False
    return True
