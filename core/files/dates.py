"""Reads a cell as a date or a moment, given the order of day and month."""

import re
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal

from core.clock import DUBAI
from core.files.codes import unwrapped
from core.files.problems import BadCell
from core.files.text import OTHER_DIGITS
from core.files.zones import TAKEN_AS, offset_of

YEARS = range(1900, 2200)
LAST_SHORT_YEAR = 68  # As in POSIX: 68 is 2068 and 69 is 1969.
SERIAL_EPOCH = datetime(1899, 12, 30, tzinfo=DUBAI)
SERIALS = range(25_569, 73_051)  # 1970 to 2099. Any other number is more likely a mistake.

MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
MONTHS = {
    spelling: number
    for number, name in enumerate(MONTH_NAMES, 1)
    for spelling in (name, name[:3], name[:4] if number == 9 else name)
}

YEAR = r"(?P<year>\d{4}|\d\d)"
DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
MONTH_NAME = r"(?P<month>[a-z]{3,9})"
GAP = r"[-/., ]"
DATE_SPELLINGS = [
    re.compile(rf"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*{GAP}+)?{spelling}", re.ASCII)
    for spelling in (
        r"(?P<year>\d{4})[-/. ](?P<month>\d\d?|[a-z]{3,9})[-/. ](?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<first>\d\d?)[-/. ] ?(?P<second>\d\d?)[-/. ] ?{YEAR}",
        rf"{DAY}{GAP}*{MONTH_NAME}{GAP}*{YEAR}",
        rf"{MONTH_NAME}{GAP}*{DAY}{GAP}+{YEAR}",
    )
]
TIME_OF_DAY = re.compile(
    r"(?:t|,? (?:at )?)(?P<hour>\d\d?):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?(?: ?(?P<half>[ap])\.?m\.?(?![a-y]))?"
    r"(?: ?(?:z|utc|gmt)? ?(?P<sign>[-+])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)?"
    r"(?: ?[(\[]?(?P<zone>(?![ap]m\b)[a-z][a-z/_ -]{0,40})[)\]]?)?$",
    re.ASCII,
)
COMPACT_TIME = re.compile(r"(?<=^\d{8})(?:[-t;_ ]|, ?)?(\d\d)(\d\d)(\d\d)")
FIX_TIME = re.compile(r"(\d{8})-(\d\d:\d\d[\d:.]*)")
RESPELLINGS = [
    (COMPACT_TIME, r"t\1:\2:\3"),
    (re.compile(r"(?<=\d\d)[- ](\d\d?)\.(\d\d)\.(\d\d)(?!\d)"), r" \1:\2:\3"),  # Oracle, DB2
    (re.compile(r"^([^:]*\d\d)(?:-|; ?)(?=\d\d:\d\d)"), r"\1 "),
    (re.compile(r"^((?:[a-z]+ ){2}\d\d?) (\d\d:.*) (\d{4})$"), r"\1 \3 \2"),  # Unix, Java
]
DAYS_FROM_1900_TO_1904 = 1_462
SERIAL = re.compile(r"(\d{5})(?:[.,](\d{1,20}))?", re.ASCII)
PLAIN_SPELLING = (
    OTHER_DIGITS
    | {0x200E: "", 0x200F: "", 0x61C: "", 0x2212: "-", 0x2013: "-", 0x2011: "-"}
    | {0x60C: ",", 0x635: "am", 0x645: "pm"}  # Arabic's comma, morning and evening.
)


def read_date(text: str, order: str) -> date:
    day, clock = _read(text, order)
    if clock and clock.replace(tzinfo=None) != time():
        raise BadCell("has a time of day, but only a date is expected")
    return day


def read_timestamp(text: str, order: str) -> datetime:
    day, clock = _read(text, order)
    if clock is None:
        raise BadCell("has no time of day")
    return datetime.combine(day, clock)


def remark_on_timestamp(text: str) -> str | None:
    text = _plain(text)
    if FIX_TIME.fullmatch(text):
        return "is spelt as in FIX, and was read as UTC"
    place = TAKEN_AS.get(text.rpartition(" ")[2].strip("()[]"))
    return place and f"was read as {place} time"


def _plain(text: str) -> str:
    return " ".join(unwrapped(text).translate(PLAIN_SPELLING).lower().split())


def _read(text: str, order: str) -> tuple[date, time | None]:
    text = _plain(text)
    if (serial := SERIAL.fullmatch(text)) and int(serial[1]) in SERIALS:
        # Spreadsheets keep time to the millisecond; further digits are rounding noise.
        milliseconds = round(Decimal(f"{serial[1]}.{serial[2] or 0}") * 86_400_000)
        moment = SERIAL_EPOCH + timedelta(milliseconds=milliseconds)
        return moment.date(), moment.timetz() if serial[2] else None
    if fix := FIX_TIME.fullmatch(text):
        text = f"{fix[1]}t{fix[2]}z"
    for spelling, usual in RESPELLINGS:
        text = spelling.sub(usual, text, count=1)
    if clock := TIME_OF_DAY.search(text):
        day = _day(text[: clock.start()], order)
        return day, _clock(clock, day)
    return _day(text, order), None


def _day(text: str, order: str) -> date:
    match = next(filter(None, (spelling.fullmatch(text) for spelling in DATE_SPELLINGS)), None)
    if not match:
        raise BadCell("is not a date")
    if "first" in match.re.groupindex:
        day, month = match.group("first", "second")
        if order == "month-first":
            day, month = month, day
    else:
        day, month = match.group("day", "month")
    year = int(match["year"])
    if len(match["year"]) == 2:
        year += 2000 if year <= LAST_SHORT_YEAR else 1900
    if year not in YEARS:
        raise BadCell(f"is outside the years {YEARS[0]} to {YEARS[-1]}")
    try:
        return date(year, MONTHS.get(month) or int(month), int(day))
    except ValueError:
        raise BadCell("is not a date") from None


def _clock(match: re.Match[str], day: date) -> time:
    hour = int(match["hour"])
    if match["half"]:
        if hour > 12:
            raise BadCell("is not a valid time")
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    microsecond = int((match["fraction"] or "")[:6].ljust(6, "0"))
    try:
        clock = time(hour, int(match["minute"]), int(match["second"] or 0), microsecond)
    except ValueError:
        raise BadCell("is not a valid time") from None
    if not match["sign"]:
        return clock.replace(tzinfo=offset_of(match["zone"] or "", datetime.combine(day, clock)))
    offset = timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0))
    return clock.replace(tzinfo=timezone(offset if match["sign"] == "+" else -offset))
