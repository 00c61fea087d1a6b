"""Turns a column of text into typed values, calling Python once for each distinct cell at most."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.files import codes
from core.files.conventions import Convention
from core.files.currencies import split_currency
from core.files.dates import remark_on_timestamp
from core.files.grid import Block
from core.files.numbers import NO_VALUE
from core.files.problems import BadCell
from core.files.spec import BY_ROW, Column, Type
from core.files.text import read_flag, read_numeral, read_text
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
ROUNDING = Context(prec=60, rounding=ROUND_HALF_UP)
READ_AS_EMPTY = "was read as empty"

# Given a cell and its value, says what the user should know of that reading, if anything.
Remark = Callable[[str, Any], str | None]


@dataclass(frozen=True)
class Typed:
    values: pa.Array
    numbers: list[Any] = field(default_factory=list)
    causes: pa.Array | None = None  # What is wrong with each cell, or null; None if all are good.
    currencies: pa.Array | None = None  # What each number's sign names; None if none has one.
    remarks: dict[str, int] = field(default_factory=dict)  # Each with the first cell that it fits.
    written: pa.Array | None = None  # Each code as the file has it, if it was read as another.


def absent_column(column: Column, rows: int) -> Typed:
    if column.type is Type.NUMBER:
        return Typed(pa.array(np.zeros(rows, np.int64)), [None])
    return Typed(pa.nulls(rows, ARROW_TYPES[column.type]))


def typed_column(column: Column, block: Block, decimal: Convention, order: Convention) -> Typed:
    cells, kind = block.cells[column], column.type
    match kind:
        case Type.CODE if column.numeral and not pc.all(pc.ascii_is_decimal(cells)).as_py():
            return _by_distinct_cell(
                column, cells, lambda text: read_numeral(codes.unwrapped(text), column.max_length)
            )
        case Type.CODE:
            return _codes(column, cells)
        case Type.TEXT:
            plain = not codes.holds_any(cells, b"='") and _plain_ascii(column, cells)
            return plain or _by_distinct_cell(
                column,
                cells,
                lambda text: read_text(
                    codes.unwrapped(text, codes.WRAPPED_TEXT), column.max_length
                ),
            )
        case Type.INTEGER | Type.NUMBER:
            return _numbers(column, cells, lambda text: decimal.read(text, kind, block))
        case Type.DATE:
            if column.earliest:
                return _by_distinct_cell(
                    column,
                    cells,
                    lambda text: (
                        date.min
                        if text.lower() == column.earliest
                        else order.read(text, kind, block)
                    ),
                )
            return _by_distinct_cell(column, cells, lambda text: order.read(text, kind, block))
        case Type.TIMESTAMP:
            if (moments := cast_iso(cells)) is not None:
                return Typed(moments)
            minutes, seconds = split_seconds(cells)
            typed = _by_distinct_cell(
                column,
                minutes,
                lambda text: order.read(text, kind, block),
                lambda text, _: remark_on_timestamp(text),
            )
            return replace(typed, values=pc.add(typed.values, seconds))
        case Type.FLAG:
            return _by_distinct_cell(column, cells, lambda text: read_flag(codes.unwrapped(text)))


def _codes(column: Column, cells: pa.Array) -> Typed:
    is_clean = not (_takes_a_dash(column) or codes.may_be_spoilt(cells))
    if is_clean and (plain := _plain_ascii(column, cells)):
        return plain
    dotted = codes.has_dotted_codes(cells)
    read = partial(
        codes.read_spoilt_code,
        max_length=column.max_length,
        dotted=dotted,
        may_be_rounded=column.may_be_rounded,
    )
    typed = _by_distinct_cell(column, cells, read, codes.remark_on_code)
    written = pc.utf8_upper(cells)
    differs = pc.not_equal(written, typed.values).fill_null(False)
    return replace(typed, written=pc.if_else(differs, written, None))


def with_unformatted(typed: Typed, cells: pa.Array, unformatted: Mapping[str, str]) -> Typed:
    held = pa.array([unformatted.get(text) for text in cells.to_pylist()], pa.string())
    return replace(
        typed, written=held if typed.written is None else pc.coalesce(held, typed.written)
    )


def _numbers(column: Column, cells: pa.Array, parse: Callable[[str], Any]) -> Typed:
    signs: dict[str, str] = {}
    rounded: set[str] = set()

    def read(text: str) -> object:
        number = parse(text)
        if "%" in text and not column.is_percent:
            raise BadCell("is a percentage, but this column takes a plain number")
        is_bare = text[0].isdigit() and text[-1].isdigit()
        if not is_bare and (currency := split_currency(codes.unwrapped(text))[1]):
            if column.currency is None:
                raise BadCell("has a currency, but this column takes a plain number")
            if column.currency not in (BY_ROW, currency):
                raise BadCell(f"is in {currency}, but this column is in {column.currency}")
            signs[text] = currency
        if column.places is not None and -number.as_tuple().exponent > column.places:
            exact, number = number, ROUNDING.quantize(number, Decimal(1).scaleb(-column.places))
            rounded.update([text] if number != exact else [])
        return number

    remark = f"was rounded to {column.places} places"
    typed = _by_distinct_cell(column, cells, read, lambda t, _: remark if t in rounded else None)
    if not signs:
        return typed
    found = pc.index_in(cells, value_set=pa.array(list(signs), pa.string()))
    return replace(typed, currencies=pa.array(list(signs.values())).take(found))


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


def _by_distinct_cell(
    column: Column, cells: pa.Array, read: Callable[[str], object], remark: Remark | None = None
) -> Typed:
    encoded = cells.dictionary_encode()
    values: list[object] = [None] * len(encoded.dictionary)
    causes: list[str | None] = [None] * len(values)
    remarks: dict[str, int] = {}
    takes_a_dash = _takes_a_dash(column)
    for index, text in enumerate(encoded.dictionary.to_pylist()):
        try:
            if text and takes_a_dash and text.lower() in NO_VALUE:
                remarks.setdefault(READ_AS_EMPTY, index)
            elif text not in ("", '=""', "'", "''"):
                values[index] = read(text)
                if remark and (said := remark(text, values[index])):
                    remarks.setdefault(said, index)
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
        remarks={said: pc.index(encoded.indices, at).as_py() for said, at in remarks.items()},
    )


def _takes_a_dash(column: Column) -> bool:
    """Not where a number may be left out to keep its value: there a dash could mean zero."""
    if column.type in (Type.INTEGER, Type.NUMBER):
        return column.blank
    if column.type is Type.CODE:
        return column.may_say_none
    return column.type in (Type.DATE, Type.TIMESTAMP) and not column.needs_value
