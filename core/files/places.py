"""Columns that a user names by number or letter, in a file that may have no header."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from core.files.header import Header, key_of
from core.files.spec import Column, Type

_PLACE = re.compile(r"(?i)(?:col(?:umn)? ?|#)?(?:([1-9][0-9]{0,2})|([a-z]{1,2}))", re.ASCII)
_FIGURE = re.compile(r"\W?\d[\d.,:/ T+-]*")
_HOLD_DIGITS = (Type.INTEGER, Type.NUMBER, Type.DATE, Type.TIMESTAMP)


def place_of(title: str) -> int | None:
    """From 0, for `3`, `C` or `Column C`."""
    if not (found := _PLACE.fullmatch(title)):
        return None
    number = int(found[1] or 0)
    for letter in (found[2] or "").upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def title_at(place: int) -> str:
    first, last = divmod(place, 26)
    return f"Column {chr(ord('A') + first - 1) if first else ''}{chr(ord('A') + last)}"


def likeliest_header(rows: Sequence[Header], columns: Sequence[Column], start: int = 0) -> Header:
    """Among a file's first rows. With no header, the rows begin after the line `start`."""
    best = max(rows, key=lambda header: header.likeness)
    filled = [row for row in rows if row.titles]
    if filled and any(column.position is not None for column in columns):
        return _untitled(filled[0], columns, start) if _has_no_titles(best, filled) else best
    places = _places(columns)
    has_title = any(column not in places for column in best.positions)
    if not (places and filled) or (best.is_complete and (has_title or not _has_figure(best))):
        return best
    needed = max((at for column, at in places.items() if not column.blank), default=0)
    first = next((row for row in filled if len(row.titles) > needed), None)
    bare = _untitled(first or filled[0], columns, start, places)
    if bare.is_complete and first:
        best = first
        if not _names(first, places):
            return bare
    elif not has_title:
        return replace(bare, line=filled[0].line, titles=filled[0].titles, is_absent=False)
    # A title is a title, even if it is B.
    untitled = {column: at for column, at in places.items() if column not in best.positions}
    padded = best.titles + [""] * (best.width - len(best.titles))
    named = [t or (title_at(at) if at in untitled.values() else "") for at, t in enumerate(padded)]
    return Header.of(best.line, named, columns, untitled)


def needs_no_titles(columns: Sequence[Column]) -> bool:
    return bool(_places(columns)) or any(column.position is not None for column in columns)


def usual_width(rows: Sequence[Header]) -> int:
    """That of at least half the rows, or else 0."""
    widths = Counter(row.width for row in rows if row.titles)
    return max((width for width, n in widths.items() if 2 * n >= widths.total()), default=0)


def _places(columns: Sequence[Column]) -> dict[Column, int]:
    found = ((column, place_of(column.title or "")) for column in columns)
    return {column: place for column, place in found if place is not None}


def _untitled(
    row: Header, columns: Sequence[Column], start: int, places: dict[Column, int] | None = None
) -> Header:
    header = Header.of(start, map(title_at, range(row.width)), columns, places)
    return replace(header, is_absent=True)


def _has_figure(row: Header) -> bool:
    return any(map(_FIGURE.fullmatch, row.titles))


def _has_no_titles(best: Header, rows: Sequence[Header]) -> bool:
    """For a first look, at which nothing says what the columns hold."""
    width = usual_width(rows)
    first = next((row for row in rows if 2 * len(row.titles) > width), rows[0])
    return len(best.positions) < 2 and width > 1 and _has_figure(first)


def _names(row: Header, places: dict[Column, int]) -> bool:
    """Whether it is a header: it has words wherever data has digits, or else our own titles."""
    cells = {column: row.titles[at] for column, at in places.items() if at < len(row.titles)}
    figures = [cell for c, cell in cells.items() if c.type in _HOLD_DIGITS or c.numeral]
    if any(figures):
        return not any(map(str.isdigit, "".join(figures)))
    return any(key_of(cell) == key_of(column.name) for column, cell in cells.items())
