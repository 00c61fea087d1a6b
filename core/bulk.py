"""Columns of numbers to and from PostgreSQL, in binary, with no Python work for each row."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import psycopg
from django.db import connection

if TYPE_CHECKING:
    import pyarrow as pa

# PostgreSQL counts days and microseconds from 2000, and NumPy from 1970.
EPOCH_DAYS = 10_957
EPOCH_MICROSECONDS = EPOCH_DAYS * 86_400 * 10**6

_HEADER = b"PGCOPY\n\xff\r\n\0" + bytes(8)
_TRAILER = b"\xff\xff"
_ARRAY_HEADER_BYTES = 20


def read_columns(
    columns: Sequence[str], source: str, parameters: Mapping[str, object]
) -> list[np.ndarray]:
    """`SELECT columns FROM source`, for bigint expressions that are never null."""
    arrays = ", ".join(f"array_agg(({column})::bigint)" for column in columns)
    connection.ensure_connection()
    # Django's own cursor cannot ask for a binary result.
    with connection.wrap_database_errors, psycopg.Cursor(connection.connection) as cursor:
        cursor.execute(f"SELECT {arrays} FROM {source}", parameters, binary=True)
        assert cursor.pgresult is not None
        return [_decode(cursor.pgresult.get_value(0, n)) for n in range(len(columns))]


def _decode(array: bytes | None) -> np.ndarray:
    if array is None:
        return np.empty(0, np.int64)
    if any(array[4:8]):
        raise AssertionError("a column that is read in bulk holds a null")
    items = np.frombuffer(array, [("size", ">i4"), ("value", ">i8")], offset=_ARRAY_HEADER_BYTES)
    return items["value"].astype(np.int64)


def copy_columns(
    table: str,
    numbers: Mapping[str, np.ndarray],
    text: tuple[str, pa.Array] | None = None,
    *,
    is_new: bool = False,
) -> None:
    """Insert rows without nulls. Each array's item size must be that of its column.

    A table that this transaction made `is_new`: its rows are written so as to need no vacuum.
    """
    names = ", ".join([*numbers, *([text[0]] if text else [])])
    rows = _encode(list(numbers.values()), text[1] if text else None)
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(f"COPY {table} ({names}) FROM STDIN (FORMAT binary, FREEZE {is_new})") as copy,
    ):
        for part in (_HEADER, rows, _TRAILER):
            copy.write(part)


def copy_rows(table: str, columns: str, rows: Sequence[Sequence[object]]) -> None:
    """For a few hundred rows of any types, where making columns of them would cost more."""
    if not rows:
        return
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy,
    ):
        write_row = copy.write_row
        for row in rows:
            write_row(row)


def array_text(numbers: Sequence[int]) -> str:
    """For `copy_rows`, which would adapt a list one item at a time."""
    return f"{{{','.join(map(str, numbers))}}}"


def copy_lines(table: str, columns: str, lines: Sequence[str]) -> None:
    """Quicker still, for lines of fields that hold no tab or line break. An empty one is null."""
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(f"COPY {table} ({columns}) FROM STDIN (NULL '')") as copy,
    ):
        copy.write("".join(lines).replace("\\", "\\\\"))


def _encode(numbers: list[np.ndarray], text: pa.Array | None) -> memoryview:
    count = len(numbers[0])
    fields = [np.int16(len(numbers) + (text is not None))]
    for column in numbers:
        fields += [np.int32(column.itemsize), column]  # type: ignore[list-item]
    if text is not None:
        # Only now, as the nightly run copies no text and would wait for these to load.
        import pyarrow as pa
        import pyarrow.compute as pc

        fields.append(pc.binary_length(text).to_numpy().astype(np.int32))
    fixed = np.empty(count, [(f"f{n}", f">i{field.itemsize}") for n, field in enumerate(fields)])
    for n, field in enumerate(fields):
        fixed[f"f{n}"] = field
    if text is None:
        return fixed.view(np.uint8).data
    heads = pa.Array.from_buffers(pa.binary(fixed.itemsize), count, [None, pa.py_buffer(fixed)])
    rows = pc.binary_join_element_wise(heads.cast(pa.binary()), text.cast(pa.binary()), b"")
    size = pc.sum(pc.binary_length(rows)).as_py() or 0
    return memoryview(rows.buffers()[2])[:size].cast("B")
