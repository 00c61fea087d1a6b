"""A PDF of text and of tables that run over many pages, with names in many scripts."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from tempfile import NamedTemporaryFile

import pymupdf_fonts
from fpdf import FPDF
from fpdf.fonts import CORE_FONTS_CHARWIDTHS

from core.exports import Cell

_MARGIN, _ROW, _PADDING, _TABLE_POINTS = 36, 13, 4, 8
_INK, _GREY, _RULE, _BAND = (23, 32, 46), (95, 106, 122), (215, 220, 227), (238, 241, 245)
_PLAIN_FONT, _WORLD_FONT = "helvetica", "firago"
# A line of text sits on this share of its row's height.
_BASELINE = 0.72
# An ordinary letter's width, as a share of the font's size.
_LETTER = 0.5
_WIDEST_LETTERS = 40


@dataclass(frozen=True)
class Column:
    title: str
    width: int
    is_number: bool = False


class Paper(FPDF):
    """Cells are placed directly, as fpdf2's own tables take minutes over 100,000 rows."""

    def __init__(self, *, title: str, orientation: str = "landscape") -> None:
        super().__init__(orientation=orientation, unit="pt", format="A4")
        self.set_title(title)
        self.alias_nb_pages("")  # Else {nb} in a name would print as the count of pages.
        self.set_margins(_MARGIN, _MARGIN)
        self.set_auto_page_break(False)
        self.c_margin = 0
        self.set_font(_PLAIN_FONT)
        self.set_draw_color(*_RULE)
        self.set_fill_color(*_INK)
        self.set_text_color(*_INK)
        self.set_line_width(0.4)
        self.add_page()

    def footer(self) -> None:
        self.set_font(_PLAIN_FONT, size=_TABLE_POINTS)
        self.set_text_color(*_GREY)
        self.set_y(-_MARGIN)
        self.cell(self.epw / 2, _ROW, self.title or "")
        self.cell(self.epw / 2, _ROW, f"Page {self.page_no()}", align="R")

    def paragraph(self, text: str, *, points: int = 9, style: str = "", above: int = 0) -> None:
        if self.y + above + points * 1.5 > self.h - _MARGIN:
            self.add_page()
        self.set_font(_PLAIN_FONT, style, points)
        self.y += above
        self._place(text, self.l_margin, self.epw, points * 1.5, is_number=False)
        self.y += points * 1.5

    def heading(self, text: str) -> None:
        self.paragraph(text, points=12, style="B", above=14)

    def prose(self, text: str, *, points: int = 9, above: int = 0) -> None:
        """Text of any length, over as many lines as it needs."""
        self.y += above
        for line in textwrap.wrap(text, int(self.epw / (points * _LETTER))):
            self.paragraph(line, points=points)

    def fitted_grid(
        self, titles: Sequence[str], rows: Sequence[Sequence[Cell]], figures: Sequence[bool]
    ) -> None:
        """A table as wide as the page, which its columns share by what they hold."""
        cells = [[row[index] for row in rows] for index in range(len(titles))]
        letters = [
            min(max(len(str(cell)) for cell in (title, *its)), _WIDEST_LETTERS) + 3
            for title, its in zip(titles, cells, strict=True)
        ]
        columns = [
            Column(title, int(self.epw * share / sum(letters)), is_number)
            for title, share, is_number in zip(titles, letters, figures, strict=True)
        ]
        self.grid(columns, rows)

    def grid(
        self, columns: Sequence[Column], rows: Iterable[Sequence[Cell]], total: Sequence[Cell] = ()
    ) -> None:
        self.y += _PADDING
        if self.y + 3 * _ROW > self.h - _MARGIN:
            self.add_page()
        self._titles(columns)
        for row in rows:
            self._make_room(columns)
            self._row(columns, row)
        if total:
            self._make_room(columns)
            self.set_font(style="B")
            self._row(columns, total)

    def _make_room(self, columns: Sequence[Column]) -> None:
        if self.y + 2 * _ROW > self.h - _MARGIN:
            self.add_page()
            self._titles(columns)

    def _titles(self, columns: Sequence[Column]) -> None:
        with self.local_context(fill_color=_BAND):
            self.rect(self.l_margin, self.y, sum(column.width for column in columns), _ROW, "F")
        self.set_font(_PLAIN_FONT, "B", _TABLE_POINTS)
        self._row(columns, [column.title for column in columns])
        self.set_font(style="")

    def _row(self, columns: Sequence[Column], cells: Sequence[Cell]) -> None:
        left = self.l_margin
        for column, cell in zip(columns, cells, strict=True):
            if cell is not None:
                text = f"{Decimal(cell):,f}" if isinstance(cell, int | Decimal) else str(cell)
                room = column.width - 2 * _PADDING
                self._place(text, left + _PADDING, room, _ROW, is_number=column.is_number)
            left += column.width
        self.y += _ROW
        self.line(self.l_margin, self.y, left, self.y)

    def _place(self, text: str, left: float, room: float, height: float, is_number: bool) -> None:
        """Text that is too wide is set smaller, so that no figure or code is ever cut."""
        if not (text.isascii() and text.isprintable()):
            self._place_in_any_script(text, left, room, height)
            return
        points = self.font_size_pt
        widths = CORE_FONTS_CHARWIDTHS[_PLAIN_FONT + self.font_style]
        width = sum(map(widths.__getitem__, text)) * points / 1000
        if is_tight := width > room:
            self.set_font_size(points * room / width)
        left += max(room - width, 0) if is_number else 0
        self.text(left, self.y + height * _BASELINE, text)
        if is_tight:
            self.set_font_size(points)

    def _place_in_any_script(self, text: str, left: float, room: float, height: float) -> None:
        letters = self._world_letters
        text = "".join(c if ord(c) in letters else "?" for c in " ".join(text.split()))
        style, points = self.font_style, self.font_size_pt
        self.set_font(_WORLD_FONT, "", points)
        self.set_text_shaping(True)
        if (width := self.get_string_width(text)) > room:
            self.set_font_size(points * room / width)
        self.x = left
        self.cell(room, height, text)
        self.set_text_shaping(False)
        self.set_font(_PLAIN_FONT, style, points)

    @cached_property
    def _world_letters(self) -> set[int]:
        """Loads the font, which a document in plain Latin letters never needs."""
        with NamedTemporaryFile(suffix=".ttf") as file:
            file.write(pymupdf_fonts.myfont("figo"))
            file.flush()
            self.add_font(_WORLD_FONT, fname=file.name)
            font = self.fonts[_WORLD_FONT]
            assert font.hbfont  # type: ignore[union-attr]  # Reads the file while it exists.
        return set(font.cmap)  # type: ignore[union-attr]
