"""Finds the header among a file's first rows."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from core.files.limits import HEADER_WITHIN_ROWS
from core.files.problems import quoted
from core.files.spec import Column
from core.files.text import PADDING
from core.refusals import Refusal

IGNORED_IN_TITLES = re.compile(f"[-_{PADDING}]")


@dataclass(frozen=True)
class Header:
    """A row that may be the header, matched against the expected columns."""

    line: int  # The last, where a title wraps.
    titles: list[str]
    positions: dict[Column, int]
    missing: list[str]
    repeated: list[str]
    ignored: list[str]

    @classmethod
    def of(cls, line: int, cells: Iterable[object], columns: Sequence[Column]) -> "Header":
        titles = [str(cell).strip(PADDING) for cell in cells]
        while titles and not titles[-1]:
            titles.pop()
        known = {_key(name): each for each in columns for name in (each.name, *each.aliases)}
        positions: dict[Column, int] = {}
        repeated, ignored = [], []
        for position, title in enumerate(titles):
            if column := known.get(_key(title)):
                if positions.setdefault(column, position) != position:
                    repeated.append(column.name)
            elif title:
                ignored.append(title)
        missing = [each.name for each in columns if not each.optional and each not in positions]
        return cls(line, titles, positions, missing, repeated, ignored)

    @property
    def is_complete(self) -> bool:
        return bool(self.positions) and not self.missing

    @property
    def likeness(self) -> tuple[int, bool, int]:
        """Most columns wins. A figure among the titles marks a caption, like "Date,2024-01-01"."""
        has_figure = any(title[0].isdigit() for title in self.ignored)
        return len(self.positions), not has_figure, -self.line


def check_header(name: str, header: Header | None, columns: Sequence[Column]) -> Header:
    """Refuses unless the likeliest row names each required column, and none twice."""
    if header is None or not header.positions:
        names = [each.name for each in columns if not each.optional]
        raise Refusal(
            "no_header",
            f"{name} has no header in its first {HEADER_WITHIN_ROWS} rows. "
            f"It needs the columns {', '.join(names or (each.name for each in columns))}.",
        )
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
    return header


def listed(titles: Sequence[str], most: int = 20) -> str:
    more = f" and {len(titles) - most:,} more" if len(titles) > most else ""
    return ", ".join(map(quoted, titles[:most])) + more


def _key(title: str) -> str:
    return IGNORED_IN_TITLES.sub("", title).casefold()
