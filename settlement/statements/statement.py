"""A clearing member's daily statement."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import QuerySet

from accounts.models import Account
from clearing.models import Position
from contracts.models import BusinessDay
from core.money import from_cents
from members.models import Member
from settlement.corrections.models import Adjustment
from settlement.models import Obligation
from settlement.statements.position_rows import Holding, holdings, records_of

_ROWS_A_FETCH = 5_000


@dataclass(frozen=True)
class Totals:
    """For information only: each category is paid on its own."""

    variation_usd: Decimal
    fees_usd: Decimal
    adjustments_usd: Decimal
    pay_in_usd: Decimal
    pay_out_usd: Decimal

    @classmethod
    def of(cls, obligations: Iterable[Obligation]) -> "Totals":
        rows, zero = list(obligations), from_cents(0)
        return cls(
            sum((row.variation_usd for row in rows), zero),
            sum((row.fees_usd for row in rows), zero),
            sum((row.adjustments_usd for row in rows), zero),
            sum((-row.net_usd for row in rows if row.net_usd < 0), zero),
            sum((row.net_usd for row in rows if row.net_usd > 0), zero),
        )

    @property
    def net_usd(self) -> Decimal:
        return self.variation_usd - self.fees_usd + self.adjustments_usd


def direction(net_usd: Decimal) -> str:
    if not net_usd:
        return "Nothing to pay"
    return "Pay-out" if net_usd > 0 else "Pay-in"


@dataclass(frozen=True)
class Statement:
    member: Member
    day: BusinessDay

    @property
    def name(self) -> str:
        return f"statement-{self.member}-{self.day}"

    @cached_property
    def obligations(self) -> list[Obligation]:
        return list(self.member.obligations.filter(day=self.day.date))

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.obligations)

    @cached_property
    def has_adjustments(self) -> bool:
        return self.adjustments().exists()

    @cached_property
    def cleared(self) -> QuerySet[Member]:
        """The trading members that it cleared on the day."""
        return Member.objects.cleared_on(self.day.date, self.member)

    def adjustments(self) -> QuerySet[Adjustment]:
        posted: QuerySet[Any] = Adjustment.objects.with_names().filter(posted_on=self.day.date)
        return posted.filter(clearer_code=self.member.code)

    def positions(self) -> QuerySet[Position]:
        accounts = Account.objects.filter(member__in=self.cleared)
        return Position.objects.filter(day=self.day.date, account__in=accounts)

    def holdings(self) -> Iterator[Holding]:
        return holdings(self.day.date, records_of(self.positions()).iterator(_ROWS_A_FETCH))
