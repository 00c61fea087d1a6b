"""How large a file may be. docs/reading-files.md states the same figures."""

from typing import NamedTuple

from core.refusals import Refusal

MIB = 1024**2

MAX_TEXT_BYTES = 8 * 1024 * MIB
MAX_ROWS = 50_000_000
MAX_LINE_BYTES = 100_000

# Workbooks and HTML are held in memory, so their limits are far lower.
MAX_WORKBOOK_BYTES = 64 * MIB
MAX_INFLATED_BYTES = 512 * MIB
MAX_SHEET_CELLS = 20_000_000
MAX_STATEMENT_BYTES = 64 * MIB
# An archive is held to MAX_INFLATED_BYTES too. Real files shrink to a tenth or so.
MAX_PACKING_RATIO = 100
UNPACKED_AT_ANY_RATIO = 16 * MIB

HEADER_WITHIN_ROWS = 200
MAX_PROBLEMS = 1_000
PROBLEMS_SHOWN = 100


def too_large(name: str, limit: str, advice: str) -> Refusal:
    return Refusal("file_too_large", f"{name} is over the limit of {limit}. {advice}")


# Time is the processor's, so that a busy machine refuses no good file. The clock gets this much.
CLOCK_SECONDS_A_SECOND = 20


class Caps(NamedTuple):
    """What the reading of one file may take."""

    seconds: int
    memory_bytes: int


def caps_for(file_bytes: int) -> Caps:
    return Caps(5 + 4 * file_bytes // MIB, min(768 * MIB + 48 * file_bytes, 3072 * MIB))


_FAR_LARGER_INSIDE = "It is damaged, or far larger inside than it looks. Save it as plain CSV."


def too_slow(name: str, caps: Caps) -> Refusal:
    return too_large(name, f"{caps.seconds:,} seconds to read", _FAR_LARGER_INSIDE)


def too_large_inside(name: str, caps: Caps) -> Refusal:
    limit = f"{caps.memory_bytes // MIB:,} MiB of memory to read"
    return too_large(name, limit, _FAR_LARGER_INSIDE)
