"""Other forms in which a file may give a column: in two parts, spread out, or by another name."""

import re
from collections.abc import Callable, Set
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from core.files.dates import MONTHS, read_date
from core.files.numbers import NO_VALUE
from core.files.problems import BadCell
from core.files.spec import MONTH_LETTERS, Cells, Column, Form, Type

DATE, TIME = Column("date", Type.DATE), Column("time", Type.TEXT)
_MIDNIGHT = r"[T ]00?:00(:00(\.0+)?)?$"
# A spreadsheet's time of day may carry the day from which it counts.
_DAY_ZERO = r"^(1899-12-3[01]|1900-01-0[01]|1904-01-01|1970-01-01)[T ]"
_SHARE_OF_A_DAY = r"^0[.,]\d+$"


def respelt(cells: pa.Array, spell: Callable[[str], str]) -> pa.Array:
    encoded = cells.dictionary_encode()
    spellings = [text and spell(text) for text in encoded.dictionary.to_pylist()]
    return pa.array(spellings, pa.string()).take(encoded.indices)


def spaced(first: pa.Array, second: pa.Array) -> pa.Array:
    return pc.utf8_trim(pc.binary_join_element_wise(first, second, " "), " ")


@dataclass(frozen=True)
class DateAndTime(Form):
    parts: tuple[Column, ...] = (DATE, TIME)

    def rebuilt(self, cells: Cells) -> Cells:
        times = pc.replace_substring_regex(cells.of["time"], _DAY_ZERO, "")
        times = pc.replace_substring_regex(times, r"^(\d\d)(\d\d)(\d\d)([.,]\d+)?$", r"\1:\2:\3\4")
        if pc.any(pc.match_substring_regex(times, _SHARE_OF_A_DAY)).as_py():
            times = respelt(times, _clock_time)
        return cells.having(self.gives[0], spaced(respelt(cells.of["date"], _day_alone), times))


@dataclass(frozen=True)
class ProductAndMonth(Form):
    """Gives a month code, from a product and its month and year of delivery."""

    parts: tuple[Column, ...] = (
        Column("product_symbol", Type.CODE),
        Column("contract_month", Type.TEXT),
        Column("contract_year", Type.CODE),
    )

    def rebuilt(self, cells: Cells) -> Cells:
        symbol, month, year = (cells.of[part.name] for part in self.parts)
        code = pc.binary_join_element_wise(symbol, respelt(month, _month_letter), year, "")
        return cells.having(self.gives[0], code)


@dataclass(frozen=True)
class Renamed(Form):
    """Titles that mean these columns only when they come together."""

    words: str = ""  # To put before the first.

    def rebuilt(self, cells: Cells) -> Cells:
        for name, part in zip(self.gives, self.parts, strict=True):
            cells = cells.having(name, cells.of[part.name])
        first = spaced(pa.repeat(self.words, len(cells.lines)), cells.of[self.gives[0]])
        return cells.having(self.gives[0], first)


@dataclass(frozen=True)
class Across(Form):
    """A column for each key. It gives the key and its value, in a row for each filled cell."""

    def fits(self, present: Set[str]) -> bool:
        return any(part.name in present for part in self.parts)

    def rebuilt(self, cells: Cells) -> Cells:
        names = [part.name for part in self.parts if part.name in cells.of]
        height = len(cells.lines)
        filled = np.array([_has_value(cells.of[name]) for name in names])
        row, column = np.nonzero(filled.T)
        values = pa.concat_arrays([cells.of[name] for name in names]).take(column * height + row)
        key, value = self.gives
        return cells.taking(row).having(key, pa.array(names).take(column)).having(value, values)


@dataclass(frozen=True)
class Reported(Form):
    """One of Novate's reports. Its first part stands in for a column, after some words."""

    words: str = ""
    figure: str = ""  # A row that has nothing in this column says nothing.
    corrected: str = ""  # A part that, where it is filled, takes the figure's place.

    def rebuilt(self, cells: Cells) -> Cells:
        if self.corrected:
            first, later = cells.of[self.figure], cells.of[self.corrected]
            cells = cells.having(self.figure, pc.if_else(pc.equal(later, ""), first, later))
        cells = cells.taking(np.flatnonzero(pc.binary_length(cells.of[self.figure]).to_numpy()))
        words = pa.repeat(self.words, len(cells.lines))
        return cells.having(self.gives[0], spaced(words, cells.of[self.parts[0].name]))


def _has_value(cells: pa.Array) -> np.ndarray:
    is_gap = pc.is_in(pc.utf8_lower(cells), pa.array(sorted(NO_VALUE)))
    return ~is_gap.to_numpy(zero_copy_only=False)


def _month_letter(text: str) -> str:
    number = int(text) if re.fullmatch("0?[1-9]|1[0-2]", text) else MONTHS.get(text.lower())
    if number:
        return MONTH_LETTERS[number - 1]
    return text if len(text) == 1 else f" ({text}) "  # Which no instrument is called.


def _day_alone(text: str) -> str:
    if re.fullmatch(r"\d{5}", text):  # A serial, to which no time can be joined.
        with suppress(BadCell):
            return str(read_date(text, "day-first"))
    return re.sub(_MIDNIGHT, "", text)


def _clock_time(text: str) -> str:
    # With two digits or fewer, 0.30 may just as well be half past midnight.
    if not re.fullmatch(_SHARE_OF_A_DAY, text) or len(text) <= len("0.30"):
        return text
    milliseconds = round(Decimal(text.replace(",", ".")) * 86_400_000)
    return str(timedelta(milliseconds=milliseconds))
