"""How large a file may be. docs/reading-files.md states the same figures."""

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

HEADER_WITHIN_ROWS = 200
MAX_PROBLEMS = 1_000
PROBLEMS_SHOWN = 100


def too_large(name: str, limit: str, advice: str) -> Refusal:
    return Refusal("file_too_large", f"{name} is over the limit of {limit}. {advice}")
