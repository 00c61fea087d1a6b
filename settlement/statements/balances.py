"""Each category's cash from opening to closing, its collateral, and its margin and excess."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q, Sum

from accounts.models import Asset, Category, JournalEntry, Posting
from contracts.models import BusinessDay
from core.money import trimmed
from margin.collateral.models import ClosingHolding
from margin.collateral.valuation import ZERO, Cover, Holding
from margin.models import MemberMargin
from members.models import Member
from settlement.statements.basis import read_basis

# By name, in the order in which they are shown. Cash is positive when the member is owed it.
CASH = {
    "opening_cash": "Opening cash",
    "payments": "Paid in, less paid out",
    "variation": "Variation margin",
    "premium": "Option premium",
    "fees": "Fees",
    "adjustments": "Adjustments",
    "closing_cash": "Closing cash",
}
MARGIN = {
    "cash_collateral": "Cash collateral after haircuts",
    "non_cash_counted": "Non-cash collateral that counts",
    "initial_margin": "Initial margin",
    "margin_taken_on": "Margin taken on from the next day",
    "excess": "Excess, or shortfall if negative",
}
_OF_THE_RUN = (
    JournalEntry.Kind.VARIATION,
    JournalEntry.Kind.PREMIUM,
    JournalEntry.Kind.FEES,
    JournalEntry.Kind.ADJUSTMENTS,
)


@dataclass(frozen=True)
class Lodged:
    """One asset, in its own unit."""

    category: Category
    opening: Decimal
    holding: Holding

    @property
    def change(self) -> Decimal:
        return self.holding.amount - self.opening

    @property
    def price_usd(self) -> Decimal | None:
        return self.holding.price.usd if self.holding.price else None


@dataclass(frozen=True)
class Balances:
    """`figures` are in USD, by the names in `CASH` and `MARGIN`."""

    category: Category
    figures: dict[str, Decimal]
    collateral: tuple[Lodged, ...] = ()


def of_clearer(member: Member, day: BusinessDay) -> list[Balances]:
    """For every category."""
    covers, handovers = read_basis(day)
    earlier = BusinessDay.objects.filter(date__lt=day.date).exclude(settled_at=None).last()
    before = earlier.date if earlier else date.min
    cash, margins = _cash(member, before, day.date), _margins(member, day.date)
    opening = _collateral_on(member, before)
    found = []
    for category in Category:
        cover = covers.get((member.pk, category), Cover())
        margin, taken_on = margins.get(category, ZERO), handovers.get((member.pk, category), ZERO)
        counted = cover.counted(margin + taken_on)
        figures = dict.fromkeys(CASH, ZERO) | cash.get(category, {})
        figures |= {
            "cash_collateral": cover.cash,
            "non_cash_counted": counted - cover.cash,
            "initial_margin": margin,
            "margin_taken_on": taken_on,
            "excess": counted - margin - taken_on,
        }
        found.append(Balances(category, figures, _lodged(category, opening[category], cover)))
    return found


def of_trader(member: Member, day: date) -> list[Balances]:
    """Its cash and collateral are its clearing member's affair, so it has only margin."""
    margins = _margins(member, day)
    return [Balances(each, {"initial_margin": margins.get(each, ZERO)}) for each in Category]


def _margins(member: Member, day: date) -> dict[str, Decimal]:
    stored = MemberMargin.objects.filter(member=member, day=day)
    return dict(stored.values_list("category", "amount_usd"))


def _cash(member: Member, before: date, day: date) -> dict[str, dict[str, Decimal]]:
    """A payment can be booked between the two, on a day that then became a holiday."""
    postings = Posting.objects.filter(account__clearing_member=member, account__purpose="")
    parts = {
        "opening_cash": Q(book_day__lte=before),
        "payments": Q(book_day__gt=before, book_day__lte=day, entry__day=None),
        **{kind.value: Q(entry__day=day, entry__kind=kind) for kind in _OF_THE_RUN},
        "closing_cash": Q(book_day__lte=day),
    }
    sums = {name: Sum("amount_usd", filter=rows, default=ZERO) for name, rows in parts.items()}
    totals: Any = postings.with_book_day().values("account__category").annotate(**sums)
    return {row["account__category"]: {name: row[name] for name in parts} for row in totals}


def _collateral_on(member: Member, day: date) -> dict[str, dict[str, Decimal]]:
    opening: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for row in ClosingHolding.objects.filter(clearing_member=member, day=day):
        opening[row.category][row.asset] = trimmed(row.amount, least_places=2)
    return opening


def _lodged(category: Category, opening: dict[str, Decimal], cover: Cover) -> tuple[Lodged, ...]:
    held = {each.asset: each for each in cover.holdings}
    return tuple(
        Lodged(
            category, opening.get(asset, ZERO), held.get(asset, Holding(asset, ZERO, None, ZERO))
        )
        for asset in Asset
        if asset in held or asset in opening
    )
