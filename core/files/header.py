"""Finds the header among a file's first rows."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from core.files.limits import HEADER_WITHIN_ROWS
from core.files.meaning import consequence_of_ignoring, is_comment
from core.files.problems import quoted
from core.files.spec import Column, Form, Type
from core.files.text import PADDING
from core.refusals import Refusal

IGNORED_IN_TITLES = re.compile(f"[-_{PADDING}]")
_MOST_WATCHED = 20


@dataclass(frozen=True)
class Header:
    """A row that may be the header, matched against the expected columns."""

    line: int  # The last, where a title wraps.
    titles: list[str]
    positions: dict[Column, int]
    missing: list[str]
    repeated: list[str]
    ignored: list[str]
    forms: tuple[Form, ...] = ()  # In which it gives the columns that it lacks.
    watched: tuple[Column, ...] = ()  # Ignored, but they could change what a row means.
    captions: tuple[tuple[int, str], ...] = ()  # The lines above it, with their numbers.
    width: int = 0  # With any empty cells at its end.
    placed: tuple[Column, ...] = ()  # Found by their number or letter.
    is_absent: bool = False  # The file has none, and these titles stand in.

    def beneath(self, rows: Iterable["Header"]) -> "Header":
        above = (each for each in rows if each.line < self.line and each.titles)
        return replace(self, captions=tuple((each.line, " ".join(each.titles)) for each in above))

    @classmethod
    def of(
        cls,
        line: int,
        cells: Iterable[object],
        columns: Sequence[Column],
        placed: Mapping[Column, int] | None = None,
    ) -> "Header":
        """`placed` columns are at those positions, whatever the titles say."""
        titles = [str(cell).strip(PADDING) for cell in cells]
        width = len(titles)
        while titles and not titles[-1]:
            titles.pop()
        known = _by_title(tuple(columns))
        places: dict[Column, list[int]] = {}
        placed = {column: at for column, at in (placed or {}).items() if at < len(titles)}
        taken = {at for column, at in placed.items() if not column.is_filter}
        for position, title in enumerate(titles):
            for column in known.get(key_of(title), ()):
                if column.title or position not in taken:
                    places.setdefault(column, []).append(position)
        places |= {column: [at] for column, at in placed.items()}
        given = {each.name for each in (*places, *(each for each in columns if each.is_set))}
        forms = _forms_used(columns, given)
        parts = {part.name for form in forms for part in form.parts}
        places = {
            column: found
            for column, found in places.items()
            if not column.is_spare or column.title or column.name in parts
        }
        given |= {name for form in forms for name in form.gives}
        used = {position for found in places.values() for position in found}
        missing = [
            each.title or each.name
            for each in columns
            if not each.optional and (each not in places if each.title else each.name not in given)
        ]
        return cls(
            line,
            titles,
            {column: found[0] for column, found in places.items()},
            missing,
            [column.title or column.name for column, found in places.items() if len(found) > 1],
            [title for position, title in enumerate(titles) if title and position not in used],
            forms,
            width=width,
            placed=tuple(placed),
        )

    def has(self, titles: Iterable[str]) -> bool:
        return set(map(key_of, titles)) <= set(map(key_of, self.titles))

    @property
    def is_complete(self) -> bool:
        return bool(self.positions) and not self.missing

    @property
    def likeness(self) -> tuple[int, bool, int, int]:
        """Most columns wins. A figure among the titles marks a caption, like "Date,2024-01-01"."""
        has_figure = any(title[0].isdigit() for title in self.ignored)
        width = 0 if self.positions else len(self.ignored)
        return len(self.positions), not has_figure, width, -self.line


def check_header(name: str, header: Header | None, columns: Sequence[Column]) -> Header:
    """Refuses unless the likeliest row names each required column, and none twice.

    Read the file by the header that this returns, which has the watched columns too.
    """
    placed = {each: each.position for each in columns if each.position is not None}
    if header and placed:
        within = {each: at for each, at in placed.items() if at < len(header.titles)}
        return replace(header, positions=within)
    if header is None or not header.positions:
        names = [each.title or each.name for each in columns if not each.optional]
        own = (each.name for each in columns if not each.is_spare)
        raise Refusal(
            "no_header",
            f"{name} has no header in its first {HEADER_WITHIN_ROWS} rows. "
            f"It needs the columns {', '.join(names or own)}.",
            ["If it has none, give each column's letter or number, like --map C=price."],
        )
    _check_lookalikes(name, header, columns)
    if header.missing:
        raise Refusal(
            "missing_columns",
            f"{name} lacks the column{'s' if len(header.missing) > 1 else ''} "
            f"{', '.join(header.missing)}.",
            [f"line {header.line} has {listed(header.titles)}"],
        )
    if header.repeated:
        raise Refusal(
            "duplicate_column",
            f"{name} has the column {header.repeated[0]} more than once, on line {header.line}.",
        )
    used = {at for column, at in header.positions.items() if not column.is_filter}
    overridden = {key_of(column.name) for column in columns if column.is_set}
    telling = [
        (Column(f"ignored {position}", Type.TEXT, optional=True, title=title), position)
        for position, title in enumerate(header.titles)
        if position not in used
        and (
            header.is_absent
            or consequence_of_ignoring(title)
            or is_comment(title)
            or key_of(title) in overridden
        )
    ]
    watched = dict(telling[:_MOST_WATCHED])
    return replace(header, positions=header.positions | watched, watched=tuple(watched))


def _check_lookalikes(name: str, header: Header, columns: Sequence[Column]) -> None:
    for column in columns:
        is_lacking = column not in header.positions and not column.is_set
        for titles, cause in column.lookalikes if is_lacking else ():
            if header.has(titles):
                raise Refusal("wrong_layout", f"{name} {cause}.")


def listed(titles: Sequence[str], most: int = 20) -> str:
    more = f" and {len(titles) - most:,} more" if len(titles) > most else ""
    return ", ".join(map(quoted, titles[:most])) + more


def key_of(title: str) -> str:
    return IGNORED_IN_TITLES.sub("", title).casefold()


@lru_cache(maxsize=32)
def _by_title(columns: tuple[Column, ...]) -> dict[str, list[Column]]:
    known: dict[str, list[Column]] = {}
    for column in columns:
        titles = (column.name, *column.aliases) if column.title is None else (column.title,)
        for key in {key_of(title) for title in titles if title}:
            known.setdefault(key, []).append(column)
    return known


def _forms_used(columns: Sequence[Column], given: set[str]) -> tuple[Form, ...]:
    """For each column that the file lacks, the first of its forms that the file has."""
    firsts = (
        next((f for f in column.forms if given.isdisjoint(f.gives) and f.fits(given)), None)
        for column in columns
    )
    return tuple(filter(None, firsts))
