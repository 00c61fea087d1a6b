"""Daily statements: the list of them, and each as a page and as files."""

from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce
from django.http import FileResponse, Http404, HttpRequest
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
from core.web.tables import Moment, Number, Table, Text
from margin.collateral.models import OUTGOING
from members.models import Member, User
from members.web.days import DayPage, settled_days_visible_to
from settlement.corrections.web.adjustments import AdjustmentTable
from settlement.exercise.reading import describe
from settlement.exercise.web.exercises import ExerciseTable
from settlement.models import Obligation, StatementDue
from settlement.statements import averages, balances, exercises, moves, pdf, sheets, trades
from settlement.statements.statement import Statement, direction, statement_for
from settlement.statements.to_pay import place_of
from settlement.web.obligations import ClearingPage
from settlement.web.positions import PositionsPage

WRITERS = {"pdf": pdf.write_pdf, "xlsx": sheets.write_xlsx, "csv": sheets.write_csv}
_ADJUSTMENTS_SHOWN = _TRADES_SHOWN = _MOVES_SHOWN = 20


def statements_visible_to(user: User) -> QuerySet:
    """One row for each clearing member and day on which it held or traded anything."""
    days = settled_days_visible_to(user).values("date")
    zero = from_cents(0)
    asked = StatementDue.objects.filter(
        day=OuterRef("day"),
        due__clearing_member__code=OuterRef("clearing_member__code"),
        is_later=False,
    ).exclude(due__kind__in=OUTGOING)
    to_pay = asked.values("day").annotate(usd=Sum("outstanding_usd")).values("usd")
    return (
        Obligation.objects.visible_to(user)
        .filter(day__in=days)
        .values("day", "clearing_member__code", "clearing_member__name", "value_date")
        .annotate(
            pay_in=-Sum("net_usd", filter=Q(net_usd__lt=0), default=zero),
            pay_out=Sum("net_usd", filter=Q(net_usd__gt=0), default=zero),
            to_pay=Coalesce(Subquery(to_pay), zero),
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
    to_pay_usd = Number("To pay, with calls, USD", lambda row: row["to_pay"], css_class="strong")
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


class OwnStatementTable(Table):
    date = Text("Day", lambda row: row["day"], sort="date", link=_url)
    value_date = Text("Value date", lambda row: row["value_date"])
    files = Downloads("Download", lambda row: [(_url(row), extension) for extension in WRITERS])


class OwnStatementsPage(ListPage):
    """A trading member's."""

    permission = Permission.VIEW_BOOK
    title = "Statements"
    lead = "One for each settled day."
    table_class = OwnStatementTable
    ordering = ("-date",)
    empty_text = "The first statement appears when a day is settled."

    @classmethod
    def is_open_to(cls, user: User) -> bool:
        is_trader = user.member is not None and user.member.type == Member.Type.TRADING
        return super().is_open_to(user) and is_trader

    def get_queryset(self) -> QuerySet[BusinessDay]:
        return settled_days_visible_to(self.user)

    def rows(self, records: Iterable[BusinessDay]) -> Iterator[dict[str, Any]]:
        whose = {"clearing_member__code": str(self.user.member)}
        return (whose | {"day": day.date, "value_date": day.value_date} for day in records)


class TradedTable(Table):
    member = Text("TM")
    account = Text("Account")
    trade_id = Text("Trade ID", link=lambda row: reverse("trade", args=[row.trade_id]))
    executed_at = Moment("Time", css_class="optional")
    kind = Text("Kind", "kind.words", css_class="roomy")
    instrument = Text("Instrument")
    side = Text("Side", lambda row: row.side.title())
    quantity = Number("Lots")
    price = Number("Price")


class OneStatementPage(DayPage):
    permission = Permission.VIEW_BOOK

    @cached_property
    def statement(self) -> Statement:
        day = BusinessDay.objects.get(date=self.day)
        if (statement := statement_for(self.user, self.kwargs["member"], day)) is None:
            raise Http404
        return statement


class StatementPage(OneStatementPage, PositionsPage):
    template_name = "settlement/statement.html"

    def get_title(self) -> str:
        return f"Statement of {self.statement.member} for {self.day}"

    def export_name(self) -> str:
        return f"positions-{self.statement.member}-{self.day}"

    def positions(self) -> QuerySet[Position]:
        return self.statement.positions()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        statement = self.statement
        adjustments = list(statement.adjustments()[: _ADJUSTMENTS_SHOWN + 1])
        traded = trades.first_trades(statement, _TRADES_SHOWN + 1)
        moved = list(moves.move_rows(statement, _MOVES_SHOWN + 1))
        averaged = list(averages.average_rows(statement, _MOVES_SHOWN + 1))
        exercised = list(exercises.exercises_of(statement)[: _MOVES_SHOWN + 1])
        return super().get_context_data(
            statement=statement,
            exercised=ExerciseTable(list(describe(exercised[:_MOVES_SHOWN])), exclude=("day",)),
            has_more_exercises=len(exercised) > _MOVES_SHOWN,
            exercises_note=exercises.NOTE,
            to_pay=[(each, statement.was_overdue(each)) for each in statement.to_pay],
            dues=[(line, place_of(line)) for line in statement.dues],
            has_changed=any(map(_has_changed, statement.dues)),
            obligations=[(row, direction(row.net_usd)) for row in statement.obligations],
            cash=statement.figures(balances.CASH),
            margin=statement.figures(balances.MARGIN),
            traded=TradedTable(traded[:_TRADES_SHOWN]),
            has_more_trades=len(traded) > _TRADES_SHOWN,
            moved=[dict(zip(moves.COLUMNS, row, strict=True)) for row in moved[:_MOVES_SHOWN]],
            has_more_moves=len(moved) > _MOVES_SHOWN,
            averaged=[dict(zip(averages.COLUMNS, r, strict=True)) for r in averaged[:_MOVES_SHOWN]],
            has_more_averages=len(averaged) > _MOVES_SHOWN,
            averages_note=averages.NOTE,
            traders=[] if statement.is_of_trader else statement.cleared.order_by("code"),
            adjustments=AdjustmentTable(adjustments[:_ADJUSTMENTS_SHOWN], exclude=("posted_on",)),
            has_more_adjustments=len(adjustments) > _ADJUSTMENTS_SHOWN,
        )


def _has_changed(line: StatementDue) -> bool:
    return (line.due.outstanding_usd, line.due.due_at) != (line.outstanding_usd, line.due_at)


class StatementFile(OneStatementPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> FileResponse:  # type: ignore[override]
        extension = kwargs["extension"]
        if extension not in WRITERS:
            raise Http404
        return download(self.statement.name, extension, partial(WRITERS[extension], self.statement))
