"""What a caller expects of a file, and what a user may say about it."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    import pyarrow as pa

MONTH_LETTERS = "FGHJKMNQUVXZ"  # January to December, in a code like CLG20.
LAYOUT_OPTIONS = ("map", "set", "alias", "skip", "only")

# For a column of money whose currency depends on the row, and which its loader checks.
BY_ROW = "by row"


class Type(Enum):
    TEXT = auto()
    CODE = auto()
    INTEGER = auto()
    NUMBER = auto()
    DATE = auto()
    TIMESTAMP = auto()
    FLAG = auto()


class Lookalike(NamedTuple):
    """A file that has these titles, and lacks the column, is refused with this cause."""

    titles: tuple[str, ...]
    cause: str  # It follows the file's name.


@dataclass(frozen=True)
class Column:
    name: str
    type: Type
    optional: bool = False  # The column may be absent, and its cells empty.
    blank: bool = False  # The column must be there, but its cells may be empty.
    aliases: tuple[str, ...] = ()
    max_length: int = 200
    numeral: bool = False  # A code of 4 to 6 digits, which tools format as they would a number.
    currency: str | None = None  # The one whose sign a number may have, or BY_ROW.
    is_percent: bool = False  # `50%` is 50, as is a cell that shows it.
    places: int | None = None  # A number with more is rounded, with a note.
    forms: tuple[Form, ...] = field(default=(), compare=False, repr=False)  # If it is absent.
    # The rest is for `mapping` and `survey`, which tell the header what to look for.
    title: str | None = None  # The only one that it goes by. Empty for none.
    is_set: bool = False  # The user gave its value.
    is_spare: bool = False  # Read only as a part of a form that the file has.
    is_filter: bool = False  # Read only to choose rows.
    position: int | None = None  # It is the file's column at this place, whatever its title.
    lookalikes: tuple[Lookalike, ...] = ()
    earliest: str = ""  # Words that stand for the earliest of all dates.
    may_say_none: bool = False  # A code for which `-` or `n/a` is no code.
    is_id: bool = False  # It may be stored as its number cell holds it, without the format.
    may_be_rounded: bool = False  # A code that has lost digits is taken as it stands.

    @property
    def needs_value(self) -> bool:
        return not (self.optional or self.blank)


class Cells(NamedTuple):
    """Some rows as text, by the name of each column."""

    lines: np.ndarray
    of: dict[str, pa.Array]

    def having(self, name: str, cells: pa.Array) -> Cells:
        return Cells(self.lines, self.of | {name: cells})

    def taking(self, rows: np.ndarray) -> Cells:
        return Cells(self.lines[rows], {name: each.take(rows) for name, each in self.of.items()})


@dataclass(frozen=True)
class Form:
    """Another way for a file to give some columns: as these parts. `forms` has the kinds."""

    gives: tuple[str, ...]
    parts: tuple[Column, ...]

    def fits(self, present: Set[str]) -> bool:
        return all(part.name in present for part in self.parts)

    def rebuilt(self, cells: Cells) -> Cells:
        raise NotImplementedError


@dataclass(frozen=True)
class ReadOptions:
    """Settles what the file itself leaves open."""

    date_order: Literal["day-first", "month-first"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    sheet: str | None = None
    # For somebody else's layout. Each is some of `A=B`, as the command line has them.
    map: tuple[str, ...] = ()
    set: tuple[str, ...] = ()
    alias: tuple[str, ...] = ()
    skip: tuple[str, ...] = ()
    only: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in LAYOUT_OPTIONS:  # They may come as lists, from JSON or from a parser.
            object.__setattr__(self, name, tuple(getattr(self, name) or ()))

    def layout_in_words(self) -> str:
        """Empty for a file that is read as it stands."""
        given = (name for name in LAYOUT_OPTIONS if getattr(self, name))
        return "; ".join(f"{name} {', '.join(getattr(self, name))}" for name in given)
