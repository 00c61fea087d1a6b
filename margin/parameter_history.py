"""Every change to a margin parameter, wherever it is kept."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from contracts.models import TermsChange
from core.money import trimmed
from margin.models import CreditChange, ParameterChange


@dataclass(frozen=True)
class Change:
    """With no `effective_from`, it holds from the product's start."""

    entered_at: datetime
    entered_by: str
    effective_from: date | None
    subject: str
    parameter: str
    value: Decimal


def all_changes() -> list[Change]:
    """The latest entered first."""
    by_name = sorted(_changes(), key=lambda change: change.subject)
    return sorted(by_name, key=lambda change: change.entered_at, reverse=True)


def _changes() -> Iterator[Change]:
    rates = TermsChange.objects.filter(values__has_key="initial_margin", product__underlying=None)
    for terms in rates.select_related("product"):
        yield _change(terms, terms.product.symbol, "rate", terms.values["initial_margin"])
    for own in ParameterChange.objects.select_related("product"):
        for name, value in own.values.items():
            yield _change(own, own.product.symbol, name, value)
    for credit in CreditChange.objects.select_related("first", "second"):
        subject = f"{credit.first} and {credit.second}"
        if (credit.first_lots, credit.second_lots) != (1, 1):
            subject += f", {credit.first_lots} to {credit.second_lots}"
        yield _change(credit, subject, "credit", credit.percent)


def _change(
    row: TermsChange | ParameterChange | CreditChange, subject: str, name: str, value: str | Decimal
) -> Change:
    day = None if row.effective_from == TermsChange.FROM_THE_START else row.effective_from
    return Change(row.entered_at, row.entered_by, day, subject, name, trimmed(Decimal(value)))
