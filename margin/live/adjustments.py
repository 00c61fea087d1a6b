"""Cash from busts and price corrections, which settlement knows of and a hook asks for."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from margin.collateral.valuation import ZERO
from margin.hooks import ADJUSTMENTS

# A trading member's id, a category and USD, which is positive for what the member receives.
# What goes through its former clearer has that clearing member's id instead.
Amount = tuple[int, str, Decimal]
Amounts = Mapping[tuple[int, str], Decimal]
UsdRate = Callable[[str], Decimal | None]


class Source(NamedTuple):
    """`coming` is what the open day's run would post, and changes only as `tables` gain rows.

    It is given the open day, the last settled one and each currency's rate.
    """

    tables: tuple[str, ...]
    coming: Callable[[date, date | None, UsdRate], Iterable[Amount]]
    posted_on: Callable[[date], Iterable[Amount]]


SOURCES = ADJUSTMENTS  # its released name


def coming(day: date, settled: date | None, usd_rate: UsdRate) -> Amounts:
    return _summed(each for source in SOURCES for each in source.coming(day, settled, usd_rate))


def posted_on(day: date) -> Amounts:
    return _summed(each for source in SOURCES for each in source.posted_on(day))


def _summed(amounts: Iterable[Amount]) -> Amounts:
    sums: dict[tuple[int, str], Decimal] = defaultdict(lambda: ZERO)
    for member_id, category, usd in amounts:
        sums[member_id, category] += usd
    return dict(sums)
