"""The grid on which an option product lists its strikes. It is stored as a phrase."""

import re
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from contracts.models import Product
from contracts.models.products import MAX_PRICE_TICKS

MOST_EACH_SIDE = 500


@dataclass(frozen=True)
class StrikeRule:
    """Multiples of `interval` or, for a future that is quoted upside down, a number over those."""

    interval: Fraction
    numerator: int | None = None

    @classmethod
    def parse(cls, phrase: str) -> "StrikeRule":
        form = r"(?:([1-9][0-9]{0,6}) ?/ ?)?every ([0-9]{1,9}(?:\.[0-9]{1,8})?)"
        found = re.fullmatch(form, " ".join(phrase.lower().split()))
        if not found or not Fraction(found[2]):
            raise ValueError("write it like 'every 5', or upside down like '10000 / every 0.25'")
        return cls(Fraction(found[2]), int(found[1]) if found[1] else None)

    def around(self, product: Product, ticks: int, *, each_side: int) -> list[int]:
        """In rising order: the strikes next to a price, and so many more on each side."""
        if ticks <= 0:
            return []
        price = Fraction(product.price(ticks))
        place = self._turned(price) / self.interval
        places = range(max(floor(place) - each_side, 1), ceil(place) + each_side + 1)
        strikes = {product.nearest_ticks(self._turned(n * self.interval)) for n in places}
        return sorted(strike for strike in strikes if 0 < strike <= MAX_PRICE_TICKS)

    def _turned(self, figure: Fraction) -> Fraction:
        return self.numerator / figure if self.numerator else figure
