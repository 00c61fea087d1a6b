"""Notices a sheet whose dates were read with the day and the month the wrong way round.

A spreadsheet that expects the month first makes 8 September of `09/08/2016`, and leaves
`15/08/2016` as text. The sign of it is such text beside date cells that could all be swapped.
"""

import re
from collections.abc import Iterator
from datetime import date, timedelta

from core.files.dates import SERIAL_EPOCH, SERIALS
from core.files.problems import Problem, quoted

DAY_AND_MONTH = re.compile(r"\s*(\d\d?)[-/.](\d\d?)[-/.]\d\d")
MONTHS = 12


class SwapWatch:
    """Sees the cells of one column."""

    def __init__(self, column: str) -> None:
        self._column = column
        self._text: tuple[int, str, str] | None = None
        self._swappable: tuple[int, date] | None = None
        self._any_unswappable = False

    def see(self, line: int, cell: object) -> None:
        if isinstance(cell, int | float) and SERIALS.start <= cell < SERIALS.stop:
            cell = SERIAL_EPOCH + timedelta(days=cell)
        if isinstance(cell, date):
            if cell.day > MONTHS:
                self._any_unswappable = True
            elif cell.day != cell.month and not self._swappable:
                self._swappable = line, cell
        elif isinstance(cell, str) and not self._text:
            found = DAY_AND_MONTH.match(cell)
            if found and max(map(int, found.groups())) > MONTHS:
                self._text = line, cell, "day-first" if int(found[1]) > MONTHS else "month-first"

    def problems(self) -> Iterator[Problem]:
        for line, doubt, order in self._doubts():
            cause = (
                f"text dates and date cells disagree: {doubt}. Load the original file, or retype "
                f"the dates. If the date cells are right as they stand, give --date-order {order}"
            )
            yield Problem(line, self._column, cause)

    def warnings(self) -> Iterator[str]:
        """In place of the problems, for a user who has given the order."""
        for line, doubt, _ in self._doubts():
            yield (
                "Warning: date cells were taken as they stand, as the date order is only for text. "
                f"On line {line}, in {self._column}, {doubt}."
            )

    def _doubts(self) -> Iterator[tuple[int, str, str]]:
        if self._text and self._swappable and not self._any_unswappable:
            (text_line, text, order), (line, day) = self._text, self._swappable
            swapped = date(day.year, day.day, day.month)
            doubt = (
                f"this cell is {day:%Y-%m-%d}, but may have been {swapped}, since the spreadsheet "
                f"left {quoted(text)} on line {text_line} as text"
            )
            yield line, doubt, order
