"""Reading what every pool holds."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import (
    Count,
    DateField,
    Exists,
    Q,
    QuerySet,
    Sum,
)

from accounts.models import Asset, CollateralDeposit
from accounts.models.collateral import CollateralDepositQuerySet, DepositSource
from contracts.days import current_day
from contracts.models import BusinessDay
from core.clock import dubai_date
from core.compiled import Slot, compiled
from core.money import trimmed
from margin.collateral.haircuts import percents_on
from margin.collateral.models import NON_CASH_CAP
from margin.collateral.papers import papers_among
from margin.collateral.prices import latest_prices
from margin.collateral.valuation import ZERO, Cover, Holding, Pool, Price


class Amount(NamedTuple):
    member_id: int
    category: str
    asset: str
    held: Decimal
    lapsed: Decimal


@dataclass(frozen=True)
class Terms:
    """How a day values collateral."""

    day: date
    assets: list[Holding]  # one unit of each
    cap_percent: Decimal

    def holding(self, asset: Asset, amount: Decimal, lapsed: Decimal = ZERO) -> Holding:
        unit = self.assets[Asset.values.index(asset)]
        return Holding(asset, amount, unit.price, unit.haircut_percent, lapsed)


def book_day(now: datetime) -> date:
    """The day that a movement made now belongs to."""
    return current_day() or dubai_date(now)


def read_terms(now: datetime, day: date | None = None) -> Terms:
    return terms_at(day or book_day(now), latest_prices(now))


def terms_at(day: date, prices: Mapping[Asset, Price]) -> Terms:
    percents = percents_on(day)
    units = [Holding(asset, Decimal(1), prices.get(asset), percents[asset]) for asset in Asset]
    return Terms(day, units, percents[NON_CASH_CAP])


def read_covers(
    *, now: datetime, day: date | None = None, valid_on: date | None = None
) -> dict[Pool, Cover]:
    """Every pool that holds anything, in seven queries at most.

    Holdings and haircuts are those of `day`, the open day unless given, and prices are the
    latest at `now`. For a pool that is missing, use `Cover()`. For a settled day as it was
    settled, use `at_close`. What expires before `valid_on`, if that is given, has no value.
    """
    terms = read_terms(now, day)
    return covers_of(amounts_held(terms.day, valid_on), terms)


def amounts_held(day: date, valid_on: date | None = None) -> list[Amount]:
    """Only a file's row waits for its day, and with it whatever takes it off.

    Any other movement has been made. It has a later day only if a holiday was then called off.
    """
    valid_on = valid_on or day
    totals = _totals(day=day, valid_on=valid_on)
    lapsed: dict[tuple[int, str, str], Decimal] = defaultdict(lambda: ZERO)
    for paper in papers_among(_moved_by(day)) if any(expired for *_, expired in totals) else ():
        if paper.has_expired(valid_on):
            row = paper.deposit
            lapsed[row.clearing_member_id, row.category, row.asset] += paper.amount
    return [
        Amount(pk, category, asset, total, max(ZERO, min(lapsed[pk, category, asset], total)))
        for pk, category, asset, total, _ in totals
    ]


def _moved_by(day: date | Slot) -> CollateralDepositQuerySet:
    waiting = Q(source=DepositSource.FILE, day__gt=day)
    waiting |= Q(undoes__source=DepositSource.FILE, undoes__day__gt=day)
    is_settled = Exists(BusinessDay.objects.filter(date__gte=day).exclude(settled_at=None))
    return CollateralDeposit.objects.filter(Q(day__lte=day) | ~Q(is_settled) & ~waiting)


@compiled(day=DateField(), valid_on=DateField())
def _totals(day: Slot, valid_on: Slot) -> QuerySet:
    return (
        _moved_by(day)
        .with_expiry()
        .values_list("clearing_member", "category", "asset")
        .annotate(total=Sum("amount"), expired=Count("id", filter=Q(expiry__lt=valid_on)))
        .exclude(total=0)
    )


def covers_of(amounts: Iterable[Amount], terms: Terms) -> dict[Pool, Cover]:
    held: dict[Pool, list[Holding]] = defaultdict(list)
    for each in sorted(amounts, key=lambda each: Asset.values.index(each.asset)):
        total, lapsed = (trimmed(part, least_places=2) for part in (each.held, each.lapsed))
        held[each.member_id, each.category].append(terms.holding(Asset(each.asset), total, lapsed))
    return {pool: Cover(tuple(holdings), terms.cap_percent) for pool, holdings in held.items()}
