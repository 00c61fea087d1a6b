"""A list with its filters, sort and page in the URL, and an export of all that it matches."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.text import slugify
from django_filters import FilterSet

from core.exports import Cell, Sheet
from core.web.exporting import export
from core.web.pages import Page
from core.web.sorting import first_rows
from core.web.tables import Table

EXPORT_FORMATS = ("csv", "xlsx")
ROWS_A_PAGE = 50
_ROWS_A_FETCH = 1_000
_MOST_PAGE_DIGITS = 7


@dataclass(frozen=True)
class Paging:
    """Knows whether more rows follow, but not how many: counting them would read them all."""

    number: int
    first_row: int
    last_row: int
    has_next: bool


class ListPage(Page):
    template_name = "core/list.html"
    table_class: type[Table]
    filterset_class: type[FilterSet] | None = None
    # The default order, which also breaks the ties of a chosen one. It must be unique.
    ordering: tuple[str, ...]
    # Whether it can have millions of rows. `core.web.sorting` says what such a list must be like.
    is_long = False
    # So many of its last columns came after a release, whose export ended with the constants.
    columns_after_constants = 0
    empty_text = "There is nothing here yet."

    def get_queryset(self) -> QuerySet:
        """All that this user may see."""
        raise NotImplementedError

    def rows(self, records: Iterable[Any]) -> Iterable[Any]:
        """The table's rows for the records. It makes no query per record."""
        return records

    def page_rows(self, records: list[Any]) -> Iterable[Any]:
        """Those of one page, for a list that fetches its details only once it is cut."""
        return self.rows(records)

    def export_rows(self, matching: QuerySet) -> Iterable[Any]:
        return self.rows(matching.iterator(_ROWS_A_FETCH))

    def hidden_columns(self) -> tuple[str, ...]:
        """Those that this user has no use for on the page."""
        return ()

    def export_constants(self) -> dict[str, Cell]:
        """Last columns of an export, for what the page says once of all its rows."""
        return {}

    def export_name(self) -> str:
        return slugify(self.get_title())

    @cached_property
    def filters(self) -> FilterSet | None:
        if self.filterset_class is None:
            return None
        return self.filterset_class(self.request.GET, self.get_queryset(), request=self.request)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        extension = request.GET.get("export")
        if extension not in EXPORT_FORMATS or self.has_bad_filters():
            return super().get(request, *args, **kwargs)
        sheet = self.table_class.sheet("Rows", self.export_rows(self.matching()))
        if constants := self.export_constants():
            at = len(sheet.columns) - self.columns_after_constants
            rows = ([*row[:at], *constants.values(), *row[at:]] for row in sheet.rows)
            sheet = Sheet(sheet.name, [*sheet.columns[:at], *constants, *sheet.columns[at:]], rows)
        return export(self.export_name(), extension, sheet, user=self.user)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        number = self._page_number()
        skipped = (number - 1) * ROWS_A_PAGE
        records = self._cut(skipped, skipped + ROWS_A_PAGE + 1)
        rows = list(self.page_rows(records[:ROWS_A_PAGE]))
        form = self.filters.form if self.filters else None
        return super().get_context_data(
            table=self.table_class(rows, exclude=self.hidden_columns()),
            paging=Paging(number, skipped + 1, skipped + len(rows), len(records) > ROWS_A_PAGE),
            sort=self.request.GET.get("sort", ""),
            filter_form=form,
            is_filtered=form is not None and form.has_changed(),
            **kwargs,
        )

    def has_bad_filters(self) -> bool:
        return self.filters is not None and not self.filters.is_valid()

    def matching(self) -> Any:
        """Filtered and in order. A list that is not in the database gives a sequence."""
        records = self.filters.qs if self.filters else self.get_queryset()
        chosen = self.table_class.ordering(self.request.GET.get("sort", ""))
        records = records.order_by(*chosen, *self.ordering)
        return records.none() if self.has_bad_filters() else records

    def _cut(self, start: int, end: int) -> list[Any]:
        keys = self.table_class.ordering(self.request.GET.get("sort", ""))
        if self.is_long and keys:
            return first_rows(self.matching(), keys, self.ordering, end)[start:]
        return list(self.matching()[start:end])

    def _page_number(self) -> int:
        text = self.request.GET.get("page", "")
        return max(int(text), 1) if text.isdecimal() and len(text) <= _MOST_PAGE_DIGITS else 1
