"""Reads a cell as an exact number, given the decimal mark."""

import re
from decimal import Context, Decimal

from core.files.codes import EXACT_DIGITS, unwrapped
from core.files.currencies import split_currency
from core.files.problems import BadCell
from core.files.text import OTHER_DIGITS

MAX_WHOLE_DIGITS = 18  # Fits a 64-bit integer.
MAX_DECIMAL_PLACES = 30

NO_VALUE = frozenset(("", "-", "--", "\u2013", "\u2014", "n/a", "na", "n.a.", "null", "\\n"))
# A binary fraction printed in full: 45.099999999999994.
FLOAT_DIGITS = Context(prec=17)
FLOAT_NOISE = re.compile(r"(\d*?)(?:0{5,}|9{5,})\d{0,3}")

PLAIN_SPELLING = (
    OTHER_DIGITS
    | dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\uff0d"), "-")
    | dict.fromkeys(map(ord, "\xa0\u2009\u202f\u2019\u066c'"), " ")
    | {0xFF0E: ".", 0xFF0C: ","}
)
ARABIC_DECIMAL_MARK = "\u066b"
NEGATIVE = re.compile(r"- ?(.+)|(.+?) ?-|\( ?(.+?) ?\)")


def _unsigned_number(mark: str, separator: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?P<gap>[{separator} ])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if separator == "," else ""
    return re.compile(
        rf"(?=[{mark}]?\d)(?P<whole>\d*|{thousands}{lakhs})"
        rf"(?:[{mark}{ARABIC_DECIMAL_MARK}](?P<fraction>\d*))?(?P<exponent>[eE][-+]?\d{{1,4}})?",
        re.ASCII,
    )


UNSIGNED = {"point": _unsigned_number(".", ","), "comma": _unsigned_number(",", ".")}


def read_number(text: str, decimal: str) -> Decimal:
    sign = ""
    if not (parts := UNSIGNED[decimal].fullmatch(text)):
        text = split_currency(unwrapped(text))[0].translate(PLAIN_SPELLING)
        text = text.removesuffix("%").rstrip()
        if negative := NEGATIVE.fullmatch(text):
            sign, text = "-", "".join(negative.groups(""))
        else:
            text = text.removeprefix("+")
        if not (parts := UNSIGNED[decimal].fullmatch(text)):
            raise BadCell("is not a number")
    whole = parts["whole"] if parts["whole"].isdigit() else re.sub(r"\D", "", parts["whole"])
    number = Decimal(f"{sign}{whole}.{parts['fraction'] or ''}{parts['exponent'] or ''}")
    if number.adjusted() >= MAX_WHOLE_DIGITS:
        raise BadCell("is too large")
    if len(text) >= EXACT_DIGITS:
        number = _without_noise(number)
    plain = f"{number if number else number.copy_abs():f}"
    if len(plain.partition(".")[2]) > MAX_DECIMAL_PLACES:
        raise BadCell(f"has more than {MAX_DECIMAL_PLACES} decimal places")
    return Decimal(plain)


def _without_noise(number: Decimal) -> Decimal:
    if len(number.as_tuple().digits) < EXACT_DIGITS or number.adjusted() < -MAX_DECIMAL_PLACES:
        return number
    noisy = FLOAT_NOISE.fullmatch(f"{FLOAT_DIGITS.plus(number):f}".partition(".")[2])
    rounded = round(number, len(noisy[1])) if noisy else number
    return rounded if abs(rounded - number) < abs(number).scaleb(-12) else number


def read_integer(text: str, decimal: str) -> int:
    number = read_number(text, decimal)
    if number != int(number):
        raise BadCell("is not a whole number")
    return int(number)
