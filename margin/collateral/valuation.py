"""What collateral is worth. Nothing here reads the database, and each step rounds down."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import floor

from accounts.models import Asset
from core.money import from_cents

# A clearing member's id and a category. Nothing nets between two pools.
Pool = tuple[int, str]

ZERO = Decimal("0.00")
CASH = frozenset({Asset.USD, Asset.AED, Asset.EUR, Asset.GBP, Asset.JPY})


@dataclass(frozen=True)
class Price:
    usd: Decimal  # for one unit
    basis: str
    as_of: datetime | None = None  # none for what is in USD already


@dataclass(frozen=True)
class Holding:
    asset: Asset
    amount: Decimal
    price: Price | None
    haircut_percent: Decimal
    lapsed: Decimal = ZERO  # the part of the amount that has expired

    @property
    def is_cash(self) -> bool:
        return self.asset in CASH

    @cached_property
    def market_value(self) -> Decimal:
        """Nothing without a price, and nothing for what has expired."""
        usd = max(self.price.usd, ZERO) if self.price else ZERO
        return from_cents(floor(Fraction(self.amount - self.lapsed) * Fraction(usd) * 100))

    @cached_property
    def value(self) -> Decimal:
        return _percent_of(self.market_value, 100 - self.haircut_percent)


@dataclass(frozen=True)
class Cover:
    """One pool's holdings. Every figure is in USD. `Cover()` is that of a pool that has none."""

    holdings: tuple[Holding, ...] = ()
    cap_percent: Decimal = ZERO

    @cached_property
    def cash(self) -> Decimal:
        """After haircuts, as `non_cash` is."""
        return sum((holding.value for holding in self.holdings if holding.is_cash), ZERO)

    @cached_property
    def non_cash(self) -> Decimal:
        return sum((holding.value for holding in self.holdings if not holding.is_cash), ZERO)

    def cap(self, requirement: Decimal) -> Decimal:
        return _percent_of(max(requirement, ZERO), self.cap_percent)

    def counted(self, requirement: Decimal) -> Decimal:
        """The value that counts against a requirement: all the cash, and non-cash up to its cap."""
        return self.cash + min(self.non_cash, self.cap(requirement))

    def amount_of(self, asset: str) -> Decimal:
        return sum((holding.amount for holding in self.holdings if holding.asset == asset), ZERO)


def _percent_of(usd: Decimal, percent: Decimal) -> Decimal:
    return from_cents(floor(usd * percent))
