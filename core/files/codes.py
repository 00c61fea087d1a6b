"""Undoes what a spreadsheet did to a code, or refuses the code where that cannot be done."""

import re
from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc

from core.files.problems import BadCell
from core.files.text import PADDING, read_code

EXACT_DIGITS = 15  # All that a spreadsheet keeps of a number.
# The ways to make a spreadsheet leave a value alone.
WRAPPED = re.compile(r"""="([^"]*)"|'([^']*)'?""")
# Text may begin with an apostrophe of its own, as 't Hooft does.
WRAPPED_TEXT = re.compile(r"""="([^"]*)"|'([-+=@\t\r].*|[0-9]+)""", re.DOTALL)
SCIENTIFIC = re.compile(r"[1-9](?:[.,][0-9]+)?[eE]\+[0-9]{1,3}")
AS_A_NUMBER = re.compile(
    r"([1-9][0-9]*|0|[1-9][0-9]{0,2}(?:[,'\xa0\u202f][0-9]{3})+)(?P<point>[.,]00?)?"
)
PERHAPS_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:[. ][0-9]{3})+")
ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|##+)")
LIKE_A_DATE = re.compile(r"(?i)[0-9]{1,2}-(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)")
MAY_BE_SPOILT = r"^[='#]|^[0-9]{1,2}-[A-Z][a-z]{2}$|^[0-9][0-9.,' ]*([.,' ][0-9]+|[eE]\+[0-9]+)$"
ROUNDED = (
    "was rounded by a spreadsheet, and has lost digits: load the original file, "
    "or import the column as text"
)


def holds_any(cells: pa.Array, characters: bytes) -> bool:
    """Many times faster than a pattern, so it spares clean columns from one."""
    content = (cells.buffers()[2] or pa.py_buffer(b"")).to_pybytes()
    return any(character in content for character in characters)


def may_be_spoilt(cells: pa.Array) -> bool:
    return holds_any(cells, b"='.,+ #-") and _any_match(cells, MAY_BE_SPOILT)


def has_dotted_codes(cells: pa.Array) -> bool:
    """Beside 12.1, a code of 12.0 is meant as it stands."""
    return _any_match(cells, r"^[0-9]+\.[0-9]*[1-9][0-9]*$")


def unwrapped(text: str, wrapping: re.Pattern[str] = WRAPPED) -> str:
    found = wrapping.fullmatch(text)
    return "".join(found.groups("")).strip(PADDING) if found else text


def read_spoilt_code(
    text: str, max_length: int, *, dotted: bool, may_be_rounded: bool = False
) -> str:
    """A wrapped code is taken as it stands, whatever it looks like."""
    if WRAPPED.fullmatch(text):
        return read_code(unwrapped(text), max_length)
    if ERROR.fullmatch(text):
        raise BadCell("is a spreadsheet's error, not a code")
    if SCIENTIFIC.fullmatch(text):
        number = Decimal(text.replace(",", "."))
        if len(number.as_tuple().digits) <= number.adjusted() or number.adjusted() >= EXACT_DIGITS:
            if may_be_rounded:
                return read_code(text, max_length)
            raise BadCell(ROUNDED)
        text = str(int(number)) if number == int(number) else text
    elif (found := AS_A_NUMBER.fullmatch(text)) and not (dotted and found["point"]):
        digits = re.sub(r"\D", "", found[1])
        if digits != text and len(digits) > EXACT_DIGITS:
            raise BadCell(ROUNDED)
        text = digits
    return read_code(text, max_length)


def remark_on_code(text: str, code: object) -> str | None:
    if text[0].isdigit() and code != text.upper():
        return "is a code written as a number, and was read as its digits"
    if LIKE_A_DATE.fullmatch(text) and not text.isupper():
        return "may be a code that a spreadsheet made into a date, and was taken as it stands"
    if PERHAPS_GROUPED.fullmatch(text):
        return "may be a code that a spreadsheet split into thousands, and was taken as it stands"
    return None


def _any_match(cells: pa.Array, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(cells, pattern)).as_py())
