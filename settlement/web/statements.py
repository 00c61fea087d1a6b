"""Daily statements: the list of them, and each as a page and as files."""

from functools import cached_property, partial
from typing import Any

from django.db.models import Q, QuerySet, Sum
from django.http import FileResponse, Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html_join
from django_filters import FilterSet

from clearing.models import Position
from contracts.models import BusinessDay
from core.day_filters import Since, Until
from core.money import from_cents
from core.permissions import Permission
from core.web.downloads import download
from core.web.filters import Search
from core.web.lists import ListPage
from core.web.tables import Number, Table, Text
from members.models import Member, User
from members.web.days import DayPage, settled_days_visible_to
from settlement.corrections.web.adjustments import AdjustmentTable
from settlement.models import Obligation
from settlement.statements import pdf, sheets
from settlement.statements.statement import Statement, direction
from settlement.web.obligations import ClearingPage
from settlement.web.positions import PositionsPage

WRITERS = {"pdf": pdf.write_pdf, "xlsx": sheets.write_xlsx, "csv": sheets.write_csv}
_ADJUSTMENTS_SHOWN = 20


def statements_visible_to(user: User) -> QuerySet:
    """One row for each clearing member and day on which it held or traded anything."""
    days = settled_days_visible_to(user).values("date")
    zero = from_cents(0)
    return (
        Obligation.objects.visible_to(user)
        .filter(day__in=days)
        .values("day", "clearing_member__code", "clearing_member__name", "value_date")
        .annotate(
            pay_in=-Sum("net_usd", filter=Q(net_usd__lt=0), default=zero),
            pay_out=Sum("net_usd", filter=Q(net_usd__gt=0), default=zero),
        )
        .order_by(*StatementsPage.ordering)
    )


def _url(row: dict[str, Any]) -> str:
    return reverse("statement", args=[row["clearing_member__code"], row["day"]])


class Downloads(Text):
    is_exported = False

    def shown(self, cell: Any) -> str:
        return format_html_join(" ", '<a class="file" href="{0}{1}/">{1}</a>', cell)


class StatementTable(Table):
    date = Text("Day", lambda row: row["day"], sort="day", link=_url)
    clearing_member = Text("CM", lambda r: r["clearing_member__code"], sort="clearing_member__code")
    name = Text("Name", lambda row: row["clearing_member__name"], css_class="clipped optional")
    pay_in_usd = Number("Pay-in, USD", lambda row: row["pay_in"], sort="pay_in")
    pay_out_usd = Number("Pay-out, USD", lambda row: row["pay_out"], sort="pay_out")
    value_date = Text("Value date", lambda row: row["value_date"])
    files = Downloads("Download", lambda row: [(_url(row), extension) for extension in WRITERS])


class StatementFilters(FilterSet):
    member = Search("CM", "clearing_member__code", "clearing_member__name")
    since = Since("day")
    until = Until("day")


class StatementsPage(ClearingPage, ListPage):
    title = "Statements"
    lead = "One for each clearing member and settled day."
    table_class = StatementTable
    filterset_class = StatementFilters
    ordering = ("-day", "clearing_member__code")
    empty_text = "The first statement appears when a day with trades or positions is settled."

    def get_queryset(self) -> QuerySet:
        return statements_visible_to(self.user)


class OneStatementPage(DayPage):
    permission = Permission.VIEW_BOOK

    @cached_property
    def statement(self) -> Statement:
        clearers = Member.objects.visible_to(self.user).filter(type=Member.Type.CLEARING)
        member = get_object_or_404(clearers, code=self.kwargs["member"])
        return Statement(member, BusinessDay.objects.get(date=self.day))


class StatementPage(OneStatementPage, PositionsPage):
    template_name = "settlement/statement.html"

    def get_title(self) -> str:
        return f"Statement of {self.statement.member} for {self.day}"

    def export_name(self) -> str:
        return f"positions-{self.statement.member}-{self.day}"

    def positions(self) -> QuerySet[Position]:
        return self.statement.positions()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        obligations = [(row, direction(row.net_usd)) for row in self.statement.obligations]
        adjustments = list(self.statement.adjustments()[: _ADJUSTMENTS_SHOWN + 1])
        return super().get_context_data(
            statement=self.statement,
            obligations=obligations,
            adjustments=AdjustmentTable(adjustments[:_ADJUSTMENTS_SHOWN], exclude=("posted_on",)),
            has_more_adjustments=len(adjustments) > _ADJUSTMENTS_SHOWN,
        )


class StatementFile(OneStatementPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> FileResponse:  # type: ignore[override]
        extension = kwargs["extension"]
        if extension not in WRITERS:
            raise Http404
        return download(self.statement.name, extension, partial(WRITERS[extension], self.statement))
