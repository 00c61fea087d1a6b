"""What each pool has to cover: last night's figures, unless live risk has fresher ones."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from contracts.days import current_day, settled_through
from margin.collateral.handovers import margin_gained
from margin.collateral.unpaid import unpaid_obligations
from margin.collateral.valuation import ZERO, Pool
from margin.hooks import FRESH_REQUIREMENTS
from margin.models import MemberMargin


@dataclass(frozen=True)
class Requirement:
    """Each part is in USD, and zero or more."""

    initial_margin: Decimal = ZERO
    intraday_loss: Decimal = ZERO
    unpaid_obligations: Decimal = ZERO

    @property
    def total(self) -> Decimal:
        return self.initial_margin + self.intraday_loss + self.unpaid_obligations


@dataclass(frozen=True)
class Requirements:
    by_pool: Mapping[Pool, Requirement]
    basis: str  # a sentence that tells the user how fresh they are


Reader = Callable[[datetime], Requirements | None]


def register_reader(reader: Reader) -> None:
    """Ask `reader(now)` first from now on. Where it answers None, last night's figures serve."""
    FRESH_REQUIREMENTS.insert(0, reader)


def read_requirements(now: datetime) -> Requirements:
    for reader in FRESH_REQUIREMENTS:
        if requirements := reader(now):
            return requirements
    return requirements_after(settled_through())


def requirements_after(day: date | None, next_day: date | None = None) -> Requirements:
    """With the initial margin that the day's run stored, in the pools that carry it next.

    With no `next_day`, that is the open one.
    """
    if day is None:
        return Requirements({}, "No day is settled yet, so no margin has been worked out.")
    stored = MemberMargin.objects.of_clearers().filter(day=day)
    margins = {(row.member_id, row.category): row.amount_usd for row in stored}
    for pool, usd in margin_gained(day, next_day or current_day() or day).items():
        margins[pool] = margins.get(pool, ZERO) + usd
    unpaid = unpaid_obligations()
    by_pool = {
        pool: Requirement(margins.get(pool, ZERO), unpaid_obligations=unpaid.get(pool, ZERO))
        for pool in margins.keys() | unpaid.keys()
    }
    return Requirements(by_pool, f"Margin is that of the run of {day}, without later trades.")
