"""Tells the rows that are not data from those that are: totals, units, and repeated headers."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from core.files.currencies import CODES
from core.files.header import Header
from core.files.spec import Column, Type
from core.files.units import currencies_in, gives_units, is_doubtful

_ROWS = r"(?:rows?|records?|lines?|trades?|entries|items?|transactions?)"
_COUNT = r"(?P<count>[0-9][0-9,]{0,12})"
TOTAL = re.compile(
    r"(?:.* )?(?:(?:sub|grand)?totals?|sum)(?:[ :(].*)?|\w*(?:إجمالي|اجمالي|مجموع).*"
)
TRAILER = re.compile(rf"t|trl|tlr|trailer|footer|eof|end|count|(?:number|no\.?) of {_ROWS}:?")
# Matched against the whole row, its cells joined by spaces.
COUNTS = [
    re.compile(spelling)
    for spelling in (
        rf"(?:(?:grand )?total:? )?\(?{_COUNT} {_ROWS}(?: selected| affected| exported)?\)?\.?",
        rf"(?:total |number of |no\.? of )?{_ROWS}(?: count)? ?[:=]? ?{_COUNT}",
        rf"(?:t|trl|tlr|trailer|footer|eof|end|count):? {_COUNT}",
    )
]
REMARK = re.compile(
    r"\W*(?:end of|end\W*$|eof|(?:report )?(?:generated|printed|exported|downloaded|created|run)"
    r"|source|notes?|disclaimer|page [0-9]|copyright|confidential"
    r"|this (?:is|report|file|statement))\b"
)
ORNAMENT = re.compile(r"[-=_*~`+| ]{3,}|(?:[*©]|# ).*[a-z] [a-z].*|# .*")
FIGURE = re.compile(rf"\D{{0,5}}[\d.,' ]+(?:e[-+]?\d+)?\D{{0,10}}|\W*|{'|'.join(CODES).lower()}")
# For Arrow, to pick out the few first cells that are worth a closer look.
MAY_BE_A_LABEL = r"(?i)^[^a-z0-9]|^[a-z]+$|[a-z][ :]|^[0-9,]+ [a-z]"
LONGEST_REMARK = 1_000
NUMERIC = (Type.INTEGER, Type.NUMBER)


class Kind(Enum):
    TOTAL = auto()
    BARE_FIGURES = auto()  # A total with no label if it agrees, and otherwise a bad row.
    REMARK = auto()
    UNITS = auto()  # Its `figures` are the currencies that it gives.
    DOUBTFUL_UNITS = auto()


class Aside(NamedTuple):
    line: int
    kind: Kind
    label: str
    figures: dict[Column, str]
    rows: int | None = None  # How many it says there are.


def aside_of(line: int, fields: Sequence[str], header: Header) -> Aside | None:
    """None for a row of data, good or bad. The fields are trimmed, and not all empty."""
    cells = {c: fields[at] if at < len(fields) else "" for c, at in header.positions.items()}
    lacking = [column for column, cell in cells.items() if column.needs_value and not cell]
    start, label = next((at, field) for at, field in enumerate(fields) if field)
    if _repeats(fields, header):
        return Aside(line, Kind.REMARK, label, {})
    if line == header.line + 1 and gives_units(fields, header):
        kind = Kind.DOUBTFUL_UNITS if is_doubtful(fields, header) else Kind.UNITS
        return Aside(line, kind, ", ".join(filter(None, fields)), currencies_in(fields, header))
    column = next((c for c, at in header.positions.items() if at == start), None)
    alone = not any(fields[start + 1 :])
    if not lacking and (not column or _may_hold(column, label, alone=alone)):
        return None
    if not lacking and column and _is_named_total(column, cells):
        return None
    words = [" ".join(field.lower().split()) for field in fields if field]
    if max(map(len, words)) > LONGEST_REMARK:
        return None
    for spelling in COUNTS:
        if found := spelling.fullmatch(" ".join(words)):
            return Aside(line, Kind.TOTAL, label, {}, int(found["count"].replace(",", "")))
    figures = {c: cell for c, cell in cells.items() if c.type in NUMERIC and cell}
    if _is_labelled(words):
        counted = next(filter(None, map(COUNTS[0].fullmatch, words)), None)
        rows = int(counted["count"].replace(",", "")) if counted else None
        figures = {c: cell for c, cell in figures.items() if any(map(str.isdigit, cell))}
        return Aside(line, Kind.TOTAL, label, figures, rows)
    if REMARK.match(words[0]) and len(words) <= 3 and not _any_number(figures):
        return Aside(line, Kind.REMARK, label, {})
    if alone and ORNAMENT.fullmatch(words[0]):
        return Aside(line, Kind.REMARK, label, {})
    filled = {
        column: cell for column, cell in cells.items() if cell and column not in header.watched
    }
    if lacking and filled and all(column.type in NUMERIC for column in filled):
        if any(column.type not in NUMERIC for column in lacking):
            return Aside(line, Kind.BARE_FIGURES, label, filled)
    elif not filled and len(lacking) > 1 and len(fields) >= len(header.titles):
        return Aside(line, Kind.REMARK, label, {})  # It fills only columns that are not read.
    return None


def _is_labelled(words: list[str]) -> bool:
    """As a total or a trailer, with nothing else but figures."""
    others = [word for word in words if not TOTAL.fullmatch(word)]
    if len(others) == len(words):
        if not TRAILER.fullmatch(words[0]):
            return False
        others = words[1:]
    return all(map(FIGURE.fullmatch, others))


def _repeats(fields: Sequence[str], header: Header) -> bool:
    """As where files were joined, or each page has its header."""
    titles = header.titles
    return len(titles) > 1 and list(fields[: len(titles)]) == titles


def _may_hold(column: Column, label: str, *, alone: bool) -> bool:
    """Whether the label could be this column's value, like an account called TOTAL."""
    if column.type is Type.TEXT:
        return True
    if column.type is not Type.CODE or column.numeral:
        return label[0].isdigit() and not alone
    if alone:
        return " " not in label and label[0].isalnum()
    if label.isupper() and column.name != "instrument":
        return True
    return not TOTAL.fullmatch(label.lower())


def _is_named_total(column: Column, cells: dict[Column, str]) -> bool:
    """A whole row under a code like Total is data if it gives other codes or text as well."""
    others = (each for each, cell in cells.items() if cell and each is not column)
    is_code = column.type is Type.CODE and not column.numeral
    return is_code and any(each.type not in NUMERIC and not each.numeral for each in others)


def _any_number(figures: dict[Column, str]) -> bool:
    return any(re.fullmatch(r"\W*[\d.,]+", cell) for cell in figures.values())
