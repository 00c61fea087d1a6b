"""How much of a limit, or of collateral, is in use."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from accounts.models import Category
from core.money import from_cents
from margin.collateral.valuation import ZERO, Cover, Pool
from margin.live.adjustments import Amounts
from margin.live.models import LEVELS
from margin.live.owners import Owners
from margin.live.valuation import Exposure


class Usage(NamedTuple):
    """A trading member's against its limit or, with a category, a clearing member's pool's.

    Amounts are in USD. `capacity` is the limit, None where none is set, or what collateral counts.
    `adjustments` are those of the next run, which nets them with variation margin. So it does
    `premium`, which is negative when it is payable.
    """

    member_id: int
    category: str
    initial_margin: Decimal = ZERO
    variation: Decimal = ZERO
    unpaid: Decimal = ZERO
    capacity: Decimal | None = None
    adjustments: Decimal = ZERO
    premium: Decimal = ZERO

    @property
    def key(self) -> tuple[int, str]:
        return self.member_id, self.category

    @property
    def loss(self) -> Decimal:
        return max(ZERO, -self.variation - self.adjustments - self.premium)

    @property
    def requirement(self) -> Decimal:
        return self.initial_margin + self.loss + self.unpaid

    @property
    def headroom(self) -> Decimal | None:
        return None if self.capacity is None else self.capacity - self.requirement

    @property
    def percent(self) -> Decimal | None:
        """Rounded so that a limit reads 100.0 only once reached, and a shortfall always more."""
        if not self.capacity:
            return None
        tenths = Fraction(self.requirement) * 1000 / Fraction(self.capacity)
        return Decimal(ceil(tenths) if self.category else floor(tenths)).scaleb(-1)

    def reaches(self, percent: int) -> bool:
        """A requirement against no collateral reaches every level."""
        if self.capacity is None or not (requirement := self.requirement):
            return False
        return requirement * 100 >= self.capacity * percent

    @property
    def level(self) -> int:
        """The highest that it reaches, or 0."""
        return next((level for level in reversed(LEVELS) if self.reaches(level)), 0)


@dataclass(frozen=True)
class Capacities:
    """What exposures are set against. `arrears` are trading members' shares of `unpaid`."""

    limits: Mapping[int, Decimal | None]
    covers: Mapping[Pool, Cover]
    unpaid: Mapping[Pool, Decimal]
    arrears: Mapping[int, Decimal]
    adjustments: Amounts


def usages_of(
    exposures: Mapping[tuple[int, str], Exposure], owners: Owners, capacities: Capacities
) -> list[Usage]:
    """Every trading member's, and then that of each pool that holds or needs anything."""
    parts = defaultdict(list)
    for (member_id, category), exposure in exposures.items():
        parts[member_id, ""].append(exposure)
        parts[owners.clearer_of[member_id], category].append(exposure)
    adjusted: dict[tuple[int, str], Decimal] = {}
    for (member_id, category), usd in capacities.adjustments.items():
        if clearer_id := owners.clearer_of.get(member_id):
            for key in (member_id, ""), (clearer_id, category):
                adjusted[key] = adjusted.get(key, ZERO) + usd
        elif member_id in owners.clearers:
            adjusted[member_id, category] = adjusted.get((member_id, category), ZERO) + usd

    def usage(key: tuple[int, str], unpaid: Decimal) -> Usage:
        margin = sum(each.margin_cents for each in parts[key])
        variation = sum(each.variation_cents for each in parts[key])
        amounts = from_cents(margin), from_cents(variation), unpaid
        premium = from_cents(sum(each.premium_cents for each in parts[key]))
        return Usage(*key, *amounts, adjustments=adjusted.get(key, ZERO), premium=premium)

    usages = []
    for member_id in owners.clearer_of:
        used = usage((member_id, ""), capacities.arrears.get(member_id, ZERO))
        usages.append(used._replace(capacity=capacities.limits.get(member_id)))
    for pool in ((pk, category) for pk in owners.clearers for category in Category.values):
        owes = pool in capacities.unpaid or pool in adjusted
        if parts[pool] or owes or pool in capacities.covers:
            used = usage(pool, capacities.unpaid.get(pool, ZERO))
            counted = capacities.covers.get(pool, Cover()).counted(used.requirement)
            usages.append(used._replace(capacity=counted))
    return usages


def totals_of(usages: Iterable[Usage], limits: Mapping[int, Decimal | None]) -> list[Usage]:
    """Of each clearing member that the house has limited: all its pools, which do not net."""
    pools = defaultdict(list)
    for usage in usages:
        if usage.category and limits.get(usage.member_id):
            pools[usage.member_id].append(usage)
    return [
        Usage(
            member_id,
            "",
            sum((each.initial_margin for each in its), ZERO),
            ZERO - sum(each.loss for each in its),
            sum((each.unpaid for each in its), ZERO),
            limits[member_id],
        )
        for member_id, its in pools.items()
    ]
