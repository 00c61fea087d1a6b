"""What a member was asked to pay when a day settled: one total for each category."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from django.db.models import QuerySet

from accounts.models import Category
from banking.statements.automatic import ALL_DUE
from margin.collateral.valuation import ZERO
from members.models import Member
from settlement.models import Obligation, StatementDue

# A due is in one of a category's two totals, or else falls due later.
PLACES = ("to_pay", "to_receive", "later")
LONGEST_WIRE_TEXT = 140


@dataclass(frozen=True)
class ToPay:
    """What the member is owed never nets against it. Only staff set one off against the other."""

    category: Category
    to_pay_usd: Decimal
    to_receive_usd: Decimal
    # The dues that make up `to_pay_usd`, the most urgent first. A trading member has none.
    asked: tuple[StatementDue, ...] = ()

    @property
    def due_at(self) -> datetime | None:
        return self.asked[0].due_at if self.asked else None

    @cached_property
    def reference(self) -> str:
        """Quoted on one wire, these pay all of it."""
        each = " ".join(line.due.reference for line in self.asked)
        return (
            each if len(each) <= LONGEST_WIRE_TEXT else f"{self.asked[0].due.reference} {ALL_DUE}"
        )


def lines_of(clearer: Member, day: date) -> QuerySet[StatementDue]:
    lines = StatementDue.objects.filter(day=day, due__clearing_member=clearer)
    return lines.select_related("due").order_by("due__category", "is_later", "due_at", "due_id")


def place_of(line: StatementDue) -> str:
    """Which total it is in, if any."""
    return "later" if line.is_later else "to_receive" if line.due.is_outgoing else "to_pay"


def of_clearer(lines: list[StatementDue], categories: Iterable[Category]) -> list[ToPay]:
    def placed(category: Category, place: str) -> list[StatementDue]:
        return [each for each in lines if (each.due.category, place_of(each)) == (category, place)]

    return [
        ToPay(
            category,
            sum((each.outstanding_usd for each in placed(category, "to_pay")), ZERO),
            sum((each.outstanding_usd for each in placed(category, "to_receive")), ZERO),
            tuple(placed(category, "to_pay")),
        )
        for category in categories
    ]


def of_trader(obligations: Iterable[Obligation]) -> list[ToPay]:
    """It settles with its clearing member, and the house knows nothing of those payments."""
    return [
        ToPay(Category(row.category), max(ZERO, -row.net_usd), max(ZERO, row.net_usd))
        for row in obligations
    ]
