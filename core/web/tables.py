"""Tables whose columns serve both the page and its export."""

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from typing import Any

import django_tables2
from django.db.models import OrderBy

from core.exports import Cell, Sheet
from core.web.figures import NOTHING, figure, moment


class Text(django_tables2.Column):
    """`read` is an attribute's dotted path or a function of the row; by default, the column's name.

    `sort` names the queryset's fields to order by, or functions that give an expression.
    A column with none cannot be sorted.
    """

    css_class = ""
    is_exported = True

    def __init__(
        self,
        title: str,
        read: str | Callable[[Any], Any] = "",
        *,
        sort: str | Sequence[str | Callable[[], Any]] = (),
        link: Callable[[Any], str | None] | None = None,
        css_class: str = "",
    ) -> None:
        self.read = attrgetter(read) if read and isinstance(read, str) else read
        self.sort = (sort,) if isinstance(sort, str) else tuple(sort)
        self.css_class = f"{self.css_class} {css_class}".strip()
        linkify = (lambda record: link(record)) if link else False
        # Left to itself, the table would also read the row's attribute of the column's name,
        # which for a foreign key is a query.
        accessor = "pk" if read else None
        super().__init__(title, accessor, empty_values=(), orderable=False, linkify=linkify)

    def cell(self, row: Any, name: str) -> Cell:
        return self.read(row) if callable(self.read) else getattr(row, name)

    def render(self, record: Any, bound_column: Any) -> str:
        return self.shown(self.cell(record, bound_column.name))

    def shown(self, cell: Any) -> str:
        return NOTHING if cell is None else str(cell)


class Number(Text):
    css_class = "number"

    def shown(self, cell: Any) -> str:
        return figure(cell)


class Moment(Text):
    def cell(self, row: Any, name: str) -> Cell:
        value: Any = super().cell(row, name)
        return value and moment(value)


class Table(django_tables2.Table):
    """Shown by including `core/table.html`. An export's headers are the columns' names."""

    @classmethod
    def ordering(cls, sort: str) -> list[Any]:
        """The fields behind a column's name, which a leading minus reverses."""
        column = cls.base_columns.get(sort.removeprefix("-"))
        sign = "-" if sort.startswith("-") else ""
        return [
            sign + field if isinstance(field, str) else OrderBy(field(), descending=bool(sign))
            for field in (column.sort if column else ())
        ]

    @classmethod
    def sheet(cls, name: str, rows: Iterable[Any]) -> Sheet:
        columns = {key: column for key, column in cls.base_columns.items() if column.is_exported}
        cells = ([column.cell(row, key) for key, column in columns.items()] for row in rows)
        return Sheet(name, list(columns), cells)
