"""What a caller expects of a file, and what a user may say about it."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal


class Type(Enum):
    TEXT = auto()
    CODE = auto()
    INTEGER = auto()
    NUMBER = auto()
    DATE = auto()
    TIMESTAMP = auto()
    FLAG = auto()


@dataclass(frozen=True)
class Column:
    name: str
    type: Type
    optional: bool = False  # The column may be absent, and its cells empty.
    blank: bool = False  # The column must be there, but its cells may be empty.
    aliases: tuple[str, ...] = ()
    max_length: int = 200
    numeral: bool = False  # A code of 4 to 6 digits, which tools format as they would a number.

    @property
    def needs_value(self) -> bool:
        return not (self.optional or self.blank)


@dataclass(frozen=True)
class ReadOptions:
    """Settles what the file itself leaves open."""

    date_order: Literal["day-first", "month-first"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    sheet: str | None = None
