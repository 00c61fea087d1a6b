"""A group's average and its residual, in lots and ticks."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)


def shared_out(total: int, weights: Mapping[Key, int]) -> dict[Key, int]:
    """Pro rata. Odd units go to the largest remainders, and between equal ones to the first."""
    whole = sum(weights.values())
    exact = {key: divmod(total * weight, whole) for key, weight in weights.items()}
    odd = total - sum(part for part, _ in exact.values())
    favoured = set(sorted(exact, key=lambda key: -exact[key][1])[:odd])
    return {key: part + (key in favoured) for key, (part, _) in exact.items()}


@dataclass(frozen=True)
class Average:
    """`held` has the lots, all positive, by account and price. `side` is 1 to buy, -1 to sell."""

    side: int
    held: Mapping[tuple[int, int], int]

    @cached_property
    def lots_of(self) -> dict[int, int]:
        lots: Counter[int] = Counter()
        for (account, _), some in sorted(self.held.items()):
            lots[account] += some
        return dict(lots)

    @cached_property
    def lots(self) -> int:
        return sum(self.held.values())

    @cached_property
    def cost_ticks(self) -> int:
        return sum(lots * ticks for (_, ticks), lots in self.held.items())

    @cached_property
    def price_ticks(self) -> int:
        """Rounded up for buys and down for sells, so that the residual is never a charge."""
        return -self.side * (-self.side * self.cost_ticks // self.lots) if self.lots else 0

    @property
    def residual_ticks(self) -> int:
        return self.side * (self.lots * self.price_ticks - self.cost_ticks)

    def gains(self, source: int) -> Counter[int]:
        """Lots times ticks, from going to the average. The source takes the other side."""
        gains: Counter[int] = Counter()
        for (account, ticks), lots in self.held.items():
            gain = self.side * lots * (ticks - self.price_ticks)
            gains[account] += gain
            gains[source] -= gain
        return gains

    def payments(self, residual: int, source: int) -> Counter[int]:
        """The residual in any unit. The source has gained all of it, and keeps its own part."""
        paid = Counter(shared_out(residual, self.lots_of))
        paid[source] -= residual
        return paid
