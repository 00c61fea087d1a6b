"""Reading what every pool holds."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Sum

from accounts.models import Asset, CollateralDeposit
from contracts.days import current_day
from core.clock import dubai_date
from core.money import trimmed
from margin.collateral.haircuts import percents_on
from margin.collateral.models import NON_CASH_CAP
from margin.collateral.prices import latest_prices
from margin.collateral.valuation import Cover, Holding, Pool


@dataclass(frozen=True)
class Terms:
    """How a day values collateral."""

    day: date
    assets: list[Holding]  # one unit of each
    cap_percent: Decimal

    def holding(self, asset: Asset, amount: Decimal) -> Holding:
        unit = self.assets[Asset.values.index(asset)]
        return Holding(asset, amount, unit.price, unit.haircut_percent)


def book_day(now: datetime) -> date:
    """The day that a movement made now belongs to."""
    return current_day() or dubai_date(now)


def read_terms(now: datetime, day: date | None = None) -> Terms:
    day = day or book_day(now)
    prices, percents = latest_prices(now), percents_on(day)
    units = [Holding(asset, Decimal(1), prices.get(asset), percents[asset]) for asset in Asset]
    return Terms(day, units, percents[NON_CASH_CAP])


def read_covers(*, now: datetime, day: date | None = None) -> dict[Pool, Cover]:
    """Every pool that holds anything, in five queries at most.

    Holdings and haircuts are those of `day`, the open day unless given, and prices are the
    latest at `now`. For a pool that is missing, use `Cover()`.
    """
    terms = read_terms(now, day)
    totals = (
        CollateralDeposit.objects.filter(day__lte=terms.day)
        .values_list("clearing_member", "category", "asset")
        .annotate(total=Sum("amount"))
        .exclude(total=0)
    )
    held: dict[Pool, list[Holding]] = defaultdict(list)
    for member_id, category, code, total in sorted(totals, key=lambda t: Asset.values.index(t[2])):
        held[member_id, category].append(terms.holding(Asset(code), trimmed(total, least_places=2)))
    return {pool: Cover(tuple(holdings), terms.cap_percent) for pool, holdings in held.items()}
