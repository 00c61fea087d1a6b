"""Speeds up columns of timestamps, which are too many and too distinct to parse one by one."""

from contextlib import suppress
from datetime import datetime

import pyarrow as pa
import pyarrow.compute as pc

from core.clock import DUBAI
from core.files.dates import YEARS

UTC_MICROSECONDS = pa.timestamp("us", "UTC")
SHORTEST_ISO = len("2024-01-31T10:30")
AROUND_SECONDS = (
    r"^(?P<before>[^:]*:\d\d):(?P<second>[0-5]\d)(?:[.,](?P<fraction>\d+))?(?P<after>[^\d.,:].*|)$"
)


def cast_iso(cells: pa.Array) -> pa.Array | None:
    """Reads cells that are all ISO, and all with or all without an offset; otherwise None."""
    if (pc.min(pc.binary_length(cells)).as_py() or 0) < SHORTEST_ISO:
        return None
    for target, offset in ((UTC_MICROSECONDS, None), (pa.timestamp("us"), DUBAI.utcoffset(None))):
        with suppress(pa.ArrowInvalid):
            cells[:1].cast(target)  # Arrow is slow to fail on many cells.
            moments = cells.cast(target)
            if offset:
                moments = pc.subtract(moments, offset).cast(UTC_MICROSECONDS)
            # The first and last years are left to the parser, which knows each cell's own zone.
            after, before = (datetime(year, 1, 3, tzinfo=DUBAI) for year in (YEARS[0], YEARS[-1]))
            within = pc.and_(pc.greater(moments, after), pc.less(moments, before))
            return moments if pc.all(within).as_py() else None
    return None


def split_seconds(cells: pa.Array) -> tuple[pa.Array, pa.Array]:
    """Takes the seconds out of each cell, which leaves few distinct values, in any spelling."""
    before, second, fraction, after = pc.extract_regex(cells, AROUND_SECONDS).flatten()
    minutes = pc.coalesce(pc.binary_join_element_wise(before, after, ""), cells)
    digits = pc.ascii_rpad(pc.binary_join_element_wise(second, fraction, ""), 8, "0")
    microseconds = pc.utf8_slice_codeunits(digits, 0, 8).cast(pa.int64()).fill_null(0)
    return minutes, microseconds.cast(pa.duration("us"))
