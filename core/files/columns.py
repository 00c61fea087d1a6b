"""Turns a column of text into typed values, calling Python once for each distinct cell at most."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.files.conventions import Convention
from core.files.grid import Block
from core.files.problems import BadCell
from core.files.spec import Column, Type
from core.files.text import read_code, read_flag, read_numeral, read_text
from core.files.timestamps import UTC_MICROSECONDS, cast_iso, split_seconds

ARROW_TYPES = {
    Type.TEXT: pa.string(),
    Type.CODE: pa.string(),
    Type.INTEGER: pa.int64(),
    Type.NUMBER: pa.int64(),  # An index into `numbers`: no Arrow type holds any Decimal exactly.
    Type.DATE: pa.date32(),
    Type.TIMESTAMP: UTC_MICROSECONDS,
    Type.FLAG: pa.bool_(),
}


@dataclass(frozen=True)
class Typed:
    values: pa.Array
    numbers: list[Any] = field(default_factory=list)
    causes: pa.Array | None = None  # What is wrong with each cell, or null; None if all are good.


def absent_column(column: Column, rows: int) -> Typed:
    if column.type is Type.NUMBER:
        return Typed(pa.array(np.zeros(rows, np.int64)), [None])
    return Typed(pa.nulls(rows, ARROW_TYPES[column.type]))


def typed_column(column: Column, block: Block, decimal: Convention, order: Convention) -> Typed:
    cells, kind = block.cells[column], column.type
    match kind:
        case Type.CODE if column.numeral and not pc.all(pc.ascii_is_decimal(cells)).as_py():
            return _by_distinct_cell(
                column, cells, lambda text: read_numeral(text, column.max_length)
            )
        case Type.TEXT | Type.CODE:
            read = read_code if kind is Type.CODE else read_text
            return _plain_ascii(column, cells) or _by_distinct_cell(
                column, cells, lambda text: read(text, column.max_length)
            )
        case Type.INTEGER | Type.NUMBER:
            return _by_distinct_cell(column, cells, lambda text: decimal.read(text, kind, block))
        case Type.DATE:
            return _by_distinct_cell(column, cells, lambda text: order.read(text, kind, block))
        case Type.TIMESTAMP:
            if (moments := cast_iso(cells)) is not None:
                return Typed(moments)
            minutes, seconds = split_seconds(cells)
            typed = _by_distinct_cell(column, minutes, lambda text: order.read(text, kind, block))
            return replace(typed, values=pc.add(typed.values, seconds))
        case Type.FLAG:
            return _by_distinct_cell(column, cells, read_flag)


def _plain_ascii(column: Column, cells: pa.Array) -> Typed | None:
    """Reads cells that are all good, printable ASCII; otherwise None."""
    content = np.frombuffer(cells.buffers()[2] or b"", np.uint8)
    lowest, highest = content.min(initial=ord(" ")), content.max(initial=0)
    lengths = pc.binary_length(cells).to_numpy()
    if lowest < ord(" ") or highest > ord("~") or lengths.max(initial=0) > column.max_length:
        return None
    if not lengths.all():
        if column.needs_value:
            return None
        cells = pc.if_else(lengths > 0, cells, None)
    has_lower_case = column.type is Type.CODE and highest >= ord("a")
    return Typed(pc.ascii_upper(cells) if has_lower_case else cells)


def _by_distinct_cell(column: Column, cells: pa.Array, read: Callable[[str], object]) -> Typed:
    encoded = cells.dictionary_encode()
    values: list[object] = [None] * len(encoded.dictionary)
    causes: list[str | None] = [None] * len(values)
    for index, text in enumerate(encoded.dictionary.to_pylist()):
        try:
            if text:
                values[index] = read(text)
            elif column.needs_value:
                raise BadCell("is empty")
        except BadCell as error:
            causes[index] = str(error)
    numbers: dict[object, int] = {}
    if column.type is Type.NUMBER:
        values = [numbers.setdefault(value, len(numbers)) for value in values]
    return Typed(
        pa.array(values, ARROW_TYPES[column.type]).take(encoded.indices),
        list(numbers),
        pa.array(causes, pa.string()).take(encoded.indices) if any(causes) else None,
    )
