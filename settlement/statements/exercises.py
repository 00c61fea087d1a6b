"""What the day's run made of the member's positions in series that ended in the money."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from settlement.exercise.models import Exercise
from settlement.exercise.reading import IN_ORDER, describe, with_names
from settlement.statements.statement import Statement

NOTE = (
    "Each lot exercised or assigned is a future at the strike, which ends at its final price. "
    "The payoff is already counted in that future's variation margin. Other options lapsed."
)
_ROWS_A_FETCH = 2_000


class Row(NamedTuple):
    member: str
    account: str
    instrument: str
    outcome: str
    held: int
    declined: int
    lots: int
    strike: Decimal | None
    future: str
    future_lots: int
    final_price: Decimal
    payoff: Decimal
    currency: str


COLUMNS = Row._fields
# Those that no other record of the statement's CSV has.
OWN_COLUMNS = (
    "outcome",
    "held",
    "declined",
    "strike",
    "future",
    "future_lots",
    "final_price",
    "payoff",
)


def exercises_of(statement: Statement) -> QuerySet[Exercise]:
    rows = Exercise.objects.filter(day=statement.day.date, account__in=statement.accounts())
    return with_names(rows).order_by(*IN_ORDER)


def exercise_rows(statement: Statement) -> Iterator[Row]:
    for each in describe(exercises_of(statement).iterator(_ROWS_A_FETCH)):
        row, series = each.row, each.row.instrument
        yield Row(
            member=row.account.member.code,
            account=row.account.code,
            instrument=series.name,
            outcome=each.fate.value,
            held=row.held,
            declined=row.declined,
            lots=each.lots,
            strike=series.strike,
            future=str(series.underlying),
            future_lots=row.future_lots,
            final_price=each.final_price,
            payoff=each.payoff,
            currency=series.product.currency,
        )
