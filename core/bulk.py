"""COPY from columns of numbers, in PostgreSQL's binary format, with no Python work for each row."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.db import connection

# PostgreSQL counts days and microseconds from 2000, and NumPy from 1970.
EPOCH_DAYS = 10_957
EPOCH_MICROSECONDS = EPOCH_DAYS * 86_400 * 10**6

_HEADER = b"PGCOPY\n\xff\r\n\0" + bytes(8)
_TRAILER = b"\xff\xff"


def copy_columns(
    table: str, numbers: Mapping[str, np.ndarray], text: tuple[str, pa.Array] | None = None
) -> None:
    """Insert rows without nulls. Each array's item size must be that of its column."""
    names = ", ".join([*numbers, *([text[0]] if text else [])])
    rows = _encode(list(numbers.values()), text[1] if text else None)
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.copy(f"COPY {table} ({names}) FROM STDIN (FORMAT binary)") as copy,
    ):
        for part in (_HEADER, rows, _TRAILER):
            copy.write(part)


def _encode(numbers: list[np.ndarray], text: pa.Array | None) -> memoryview:
    count = len(numbers[0])
    fields = [np.int16(len(numbers) + (text is not None))]
    for column in numbers:
        fields += [np.int32(column.itemsize), column]  # type: ignore[list-item]
    if text is not None:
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
