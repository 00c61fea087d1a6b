"""A member's daily statement, which reads the same on any later day."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet, Sum

from accounts.categories import category_of_day
from accounts.models import Account
from clearing.models import Position
from contracts.models import BusinessDay
from core.money import from_cents
from members.clearers import clearer_on
from members.models import Member, User
from settlement.chain.reading import head_of
from settlement.corrections.models import Adjustment
from settlement.models import Obligation, StatementDue
from settlement.statements import balances, to_pay
from settlement.statements.balances import Balances, Lodged
from settlement.statements.position_rows import (
    Holding,
    cash_sums,
    has_options,
    holdings,
    records_of,
)
from settlement.statements.to_pay import ToPay

_ROWS_A_FETCH = 5_000
_SHOWN_ONLY_IF_ANY = ("premium", "adjustments", "margin_taken_on")


@dataclass(frozen=True)
class Totals:
    """For information only: each category is paid on its own."""

    variation_usd: Decimal
    fees_usd: Decimal
    adjustments_usd: Decimal
    pay_in_usd: Decimal
    pay_out_usd: Decimal
    premium_usd: Decimal = Decimal("0.00")

    @classmethod
    def of(cls, obligations: Iterable[Obligation]) -> "Totals":
        rows, zero = list(obligations), from_cents(0)
        return cls(
            sum((row.variation_usd for row in rows), zero),
            sum((row.fees_usd for row in rows), zero),
            sum((row.adjustments_usd for row in rows), zero),
            sum((-row.net_usd for row in rows if row.net_usd < 0), zero),
            sum((row.net_usd for row in rows if row.net_usd > 0), zero),
            sum((row.premium_usd for row in rows), zero),
        )

    @property
    def net_usd(self) -> Decimal:
        return self.variation_usd + self.premium_usd - self.fees_usd + self.adjustments_usd


def direction(net_usd: Decimal) -> str:
    if not net_usd:
        return "Nothing to pay"
    return "Pay-out" if net_usd > 0 else "Pay-in"


@dataclass(frozen=True)
class Statement:
    """A trading member's has only its own accounts, and nothing of its clearer's money."""

    member: Member
    day: BusinessDay

    @property
    def name(self) -> str:
        return f"statement-{self.member}-{self.day}"

    @property
    def is_of_trader(self) -> bool:
        return self.member.type == Member.Type.TRADING

    @cached_property
    def clearer(self) -> Member:
        return clearer_on(self.day.date, self.member) if self.is_of_trader else self.member

    @cached_property
    def obligations(self) -> list[Obligation]:
        if self.is_of_trader:
            return self._share_of_obligations()
        return list(self.member.obligations.filter(day=self.day.date))

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.obligations)

    @cached_property
    def dues(self) -> list[StatementDue]:
        """All that were outstanding either way when the day settled, earlier days' too."""
        return list(to_pay.lines_of(self.member, self.day.date))

    @cached_property
    def to_pay(self) -> list[ToPay]:
        if self.is_of_trader:
            return to_pay.of_trader(self.obligations)
        return to_pay.of_clearer(self.dues, (each.category for each in self.balances))

    def was_overdue(self, total: ToPay) -> bool:
        """Whether a part of it was past its deadline already when the day settled."""
        return bool(total.due_at and self.day.settled_at and total.due_at < self.day.settled_at)

    @cached_property
    def balances(self) -> list[Balances]:
        """Of the categories in which anything was held, owed or done."""
        if self.is_of_trader:
            found = balances.of_trader(self.member, self.day.date)
        else:
            found = balances.of_clearer(self.member, self.day)
        used = {row.category for row in self.obligations} | {row.due.category for row in self.dues}
        found = [b for b in found if b.category in used or b.collateral or any(b.figures.values())]
        return sorted(found, key=lambda each: each.category)

    @property
    def collateral(self) -> list[Lodged]:
        return [lodged for each in self.balances for lodged in each.collateral]

    def figures(self, labels: Mapping[str, str]) -> list[tuple[str, list[Decimal]]]:
        """Each label with its figure for each of `balances`, if the member has such a figure."""
        rows = {n: [b.figures[n] for b in self.balances if n in b.figures] for n in labels}
        return [
            (labels[name], row)
            for name, row in rows.items()
            if row and (any(row) or name not in _SHOWN_ONLY_IF_ANY)
        ]

    @cached_property
    def chain_head(self) -> str:
        return head_of(self.day.date)

    @cached_property
    def has_adjustments(self) -> bool:
        return self.adjustments().exists()

    @cached_property
    def has_options(self) -> bool:
        return has_options(self.day.date, self.positions())

    @cached_property
    def cleared(self) -> QuerySet[Member]:
        """The trading members that it cleared on the day, or the trading member itself."""
        if self.is_of_trader:
            return Member.objects.filter(pk=self.member.pk)
        return Member.objects.cleared_on(self.day.date, self.member)

    def accounts(self) -> QuerySet[Account]:
        return Account.objects.filter(member__in=self.cleared)

    def adjustments(self) -> QuerySet[Adjustment]:
        posted: QuerySet[Any] = Adjustment.objects.with_names().filter(posted_on=self.day.date)
        if self.is_of_trader:
            return posted.filter(member=self.member)
        return posted.filter(clearer_code=self.member.code)

    def positions(self) -> QuerySet[Position]:
        return Position.objects.filter(day=self.day.date, account__in=self.accounts())

    def holdings(self, *only: Q) -> Iterator[Holding]:
        records = records_of(self.positions().filter(*only))
        return holdings(self.day.date, records.iterator(_ROWS_A_FETCH))

    def _share_of_obligations(self) -> list[Obligation]:
        """They are not stored. An opening day has positions, but moves no cash."""
        if self.day.is_opening or self.day.value_date is None:
            return []
        held = self.positions().values_list(category_of_day(self.day.date))
        cents = {category: sums for category, *sums in held.annotate(**cash_sums(self.day.date))}
        posted = Adjustment.objects.filter(posted_on=self.day.date, member=self.member).order_by()
        adjusted = dict(posted.values_list("category").annotate(Sum("amount_usd")))
        rows = []
        for category in sorted({*cents, *adjusted}):
            variation_usd, premium_usd, fees_usd = (
                from_cents(int(n)) for n in cents.get(category, (0, 0, 0))
            )
            adjustments_usd = adjusted.get(category, from_cents(0))
            row = Obligation(
                day=self.day.date,
                value_date=self.day.value_date,
                clearing_member=self.clearer,
                category=category,
                variation_usd=variation_usd,
                premium_usd=premium_usd,
                fees_usd=fees_usd,
                adjustments_usd=adjustments_usd,
                net_usd=variation_usd + premium_usd - fees_usd + adjustments_usd,
            )
            rows.append(row)
        return rows


def statement_for(user: User, code: str, day: BusinessDay) -> Statement | None:
    """A clearing member reads a trading member's, unless another's cash for it is in there."""
    if (member := Member.objects.visible_to(user, day.date).filter(code=code).first()) is None:
        return None
    statement = Statement(member, day)
    if statement.is_of_trader and user.at_clearing_member:
        adjustments: QuerySet[Any] = statement.adjustments()
        if adjustments.exclude(clearer_code=statement.clearer.code).exists():
            return None
    return statement
