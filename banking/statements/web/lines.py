"""Statements, their lines, and those that wait in suspense."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.html import format_html

from banking.statements.filters import LineFilters, StatementFilters, SuspenseFilters
from banking.statements.models import BankLine, BankStatement
from banking.statements.reading import standing_matches, statements_for, with_matches
from banking.statements.suggestions import Suggester
from core.permissions import Permission
from core.web.lists import ListPage
from core.web.pages import Page
from core.web.tables import Moment, Number, Table, Text

_TONES = {"Matched": "good", "In suspense": "warning", "Unloaded": "quiet", "Loaded": "good"}


def state_of(line: Any) -> str:
    return "Unloaded" if not line.is_standing else "In suspense" if line.suspense_usd else "Matched"


class Badge(Text):
    def shown(self, cell: Any) -> str:
        return format_html('<span class="badge {}">{}</span>', _TONES[cell], cell)


class _LineColumns(Table):
    line = Text("Line", str, sort="id", link=BankLine.get_absolute_url)
    day = Text("Booked", sort="day")
    amount_usd = Number("Amount, USD", sort="amount_usd")
    bank_reference = Text("Bank reference", css_class="clipped roomy")
    party = Text("Payer or payee", css_class="clipped optional")


class LineTable(_LineColumns):
    state = Badge("State", state_of)
    matched_with = Text(
        "Matched with",
        lambda line: "; ".join(match.description for match in standing_matches(line)),
        css_class="clipped optional",
    )


class SuspenseTable(_LineColumns):
    text = Text(
        "Payer and text", lambda x: f"{x.party} {x.text}".strip(), css_class="clipped roomy"
    )
    suspense_usd = Number("In suspense, USD", css_class="strong")
    suggestion = Text(
        "Suggested",
        lambda line: line.best and f"{line.best.description} ({', '.join(line.best.reasons)})",
        link=lambda line: line.best and line.may_match and line.best.url,
        css_class="prose",
    )


class _BankList(ListPage):
    permission = Permission.VIEW_HOUSE
    template_name = "bank/list.html"


class LinesPage(_BankList):
    title = "Bank lines"
    lead = "All that the bank has booked on the house's account. Money out is negative."
    table_class = LineTable
    filterset_class = LineFilters
    ordering = ("-day", "-id")
    empty_text = "No bank statement has been loaded yet."

    def get_queryset(self) -> QuerySet[BankLine]:
        return with_matches(BankLine.objects.visible_to(self.user))


class SuspensePage(_BankList):
    title = "Suspense"
    lead = "Money at the bank that nothing explains yet. No member has been credited with it."
    table_class = SuspenseTable
    filterset_class = SuspenseFilters
    ordering = ("day", "id")
    empty_text = "Nothing waits in suspense."

    def get_queryset(self) -> QuerySet[BankLine]:
        return BankLine.objects.visible_to(self.user).waiting()

    def hidden_columns(self) -> tuple[str, ...]:
        return ("amount_usd", "bank_reference", "party")

    def rows(self, records: Iterable[Any]) -> Iterator[Any]:
        suggester, may_match = Suggester(), self.user.can(Permission.APPROVE_COLLATERAL)
        for line in records:
            line.best, line.may_match = next(iter(suggester.of(line)), None), may_match
            yield line


class StatementTable(Table):
    statement = Text("Statement", str, sort="id", link=BankStatement.get_absolute_url)
    format = Text("Format", css_class="optional")
    file_name = Text("File", css_class="clipped roomy")
    closing_day = Text("Closes on", sort="closing_day")
    opening_usd = Number("Opening, USD", css_class="optional")
    closing_usd = Number("Closing, USD")
    lines = Number("Lines")
    loaded_at = Moment("Loaded", sort="loaded_at", css_class="roomy")
    state = Badge("State", lambda row: "Loaded" if row.is_standing else "Unloaded")


class StatementsPage(_BankList):
    title = "Bank statements"
    lead = "A notification or a table has no balances. Undo a wrong file under Uploads, Loads."
    table_class = StatementTable
    filterset_class = StatementFilters
    ordering = ("-id",)
    empty_text = "No bank statement has been loaded yet."

    def hidden_columns(self) -> tuple[str, ...]:
        return ("loaded_at",)

    def get_queryset(self) -> QuerySet[BankStatement]:
        return statements_for(self.user)


class OfLine(Page):
    @cached_property
    def line(self) -> Any:
        visible = with_matches(BankLine.objects.visible_to(self.user))
        return get_object_or_404(visible, pk=self.kwargs["pk"])


class LinePage(OfLine):
    permission = Permission.VIEW_HOUSE
    template_name = "bank/line.html"

    def get_title(self) -> str:
        return str(self.line)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        line = self.line
        return super().get_context_data(
            line=line,
            state=state_of(line),
            tone=_TONES[state_of(line)],
            suggestions=Suggester().of(line) if line.suspense_usd else [],
            statements=BankStatement.objects.filter(sightings__line=line).order_by("id"),
            **kwargs,
        )
