"""The 16 standard scenarios. A product's price scan range is its margin rate."""

from dataclasses import dataclass
from fractions import Fraction

EXTREME_MOVE, EXTREME_COVER = 2, Fraction(35, 100)


@dataclass(frozen=True)
class Scenario:
    """`move` is in scan ranges, and `cover` is the share of the loss that counts."""

    move: Fraction
    volatility: str
    cover: Fraction = Fraction(1)

    @property
    def cover_percent(self) -> int:
        return int(self.cover * 100)

    @property
    def volatility_move(self) -> int:
        """In volatility scans."""
        return {"up": 1, "down": -1, "unchanged": 0}[self.volatility]

    @property
    def loss(self) -> Fraction:
        """Of one long lot, in scan ranges. Volatility does not move a future."""
        return -self.move * self.cover


SCENARIOS = (
    *(
        Scenario(Fraction(thirds, 3), volatility)
        for thirds in (0, 1, -1, 2, -2, 3, -3)
        for volatility in ("up", "down")
    ),
    Scenario(Fraction(EXTREME_MOVE), "unchanged", EXTREME_COVER),
    Scenario(Fraction(-EXTREME_MOVE), "unchanged", EXTREME_COVER),
)
# Every move has its opposite, so a short lot's worst loss is the same.
WORST_LOSS = max(scenario.loss for scenario in SCENARIOS)
