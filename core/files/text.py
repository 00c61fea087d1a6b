"""Reads a cell as text, a code or a flag."""

import re
import unicodedata
from decimal import Decimal

from core.files.problems import BadCell

# Spaces, and the invisible marks that pasting or right-to-left editing leaves around a value.
PADDING = (
    " \t\n\r\v\f\xa0\u2007\u2009\u202f\u3000"
    "\ufeff\u061c\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060"
)
NO_BREAK_SPACE = re.compile("[\xa0\u2007\u202f]")
CONTROL_CHARACTER = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
# Arabic, Persian and full-width digits, for str.translate.
OTHER_DIGITS = {zero + digit: str(digit) for zero in (0x660, 0x6F0, 0xFF10) for digit in range(10)}
FORMATTED_NUMERAL = re.compile(r"([1-9][0-9]{0,2})[.,' ]?([0-9]{3})(?:[.,]0+)?")
SCIENTIFIC_NUMERAL = re.compile(r"[1-9][.,][0-9]{1,15}E\+?0?[3-5]")
FLAGS = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)


def read_text(text: str, max_length: int) -> str:
    if CONTROL_CHARACTER.search(text):
        raise BadCell("contains a control character")
    if "\ufffd" in text:
        raise BadCell("has a byte that is not in the file's encoding: retype it or give --encoding")
    text = unicodedata.normalize("NFC", NO_BREAK_SPACE.sub(" ", text))
    if len(text) > max_length:
        raise BadCell(f"is longer than {max_length} characters")
    return text


def read_code(text: str, max_length: int) -> str:
    code = read_text(text.upper(), max_length)
    if not code.isprintable():
        raise BadCell("contains a control character")
    return code


def read_numeral(text: str, max_length: int) -> str:
    """Reads 3001.0, 3,001 and 3.001E+03 as 3001. Anything else is a code as it stands."""
    code = read_code(text.translate(OTHER_DIGITS), max_length)
    if found := FORMATTED_NUMERAL.fullmatch(code):
        return found[1] + found[2]
    # With too few digits, as in 5.00E+04, the code has been rounded to another.
    if SCIENTIFIC_NUMERAL.fullmatch(code):
        number = Decimal(code.replace(",", "."))
        if number == int(number) and len(number.as_tuple().digits) > number.adjusted():
            return str(int(number))
    return code


def read_flag(text: str) -> bool:
    if text.lower() not in FLAGS:
        raise BadCell("is not yes or no")
    return FLAGS[text.lower()]
