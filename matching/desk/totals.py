"""The trade book's totals: lots, value and average traded price, bought and sold."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db.models import BigIntegerField, QuerySet, Sum
from django.db.models.functions import Cast, Coalesce

from contracts.models import Product
from core.money import nearest, trimmed
from core.scans import in_table_order
from matching.desk.filters import TradeBookFilters
from matching.desk.sharing import shared
from matching.models import OrderEvent
from matching.models.orders import Side
from members.models import User

AVERAGE_PLACES = 4


@dataclass(frozen=True)
class SideTotal:
    lots: int
    value: Decimal  # In the trading currency.
    average: Decimal | None


@dataclass(frozen=True)
class Total:
    product: Product
    bought: SideTotal
    sold: SideTotal


def has_both_sides(user: User, filters: Mapping[str, object]) -> bool:
    """Whether the trade book, so filtered, shows this user both fills of each of its trades."""
    of_a_side = set(TradeBookFilters.base_filters) - {"day", "trade_id"}
    return user.member_id is None and not any(filters.get(name) for name in of_a_side)


def totals_of(fills: QuerySet[OrderEvent], *, both_sides: bool = False) -> list[Total]:
    """By product. A busted trade counts at its new price, and a cancelled one not at all.

    On a busy day they can be some seconds old. With `both_sides`, what was sold is what was bought.
    """
    fills = fills.filter(side=Side.BUY) if both_sides else fills
    ticks = Coalesce("trade__bust__price_ticks", "trade__price_ticks")
    standing = fills.exclude(trade__bust__isnull=False, trade__bust__price_ticks=None)
    sums = (
        standing.order_by()
        .values_list("trade__instrument__product", "side")
        .annotate(Sum("lots"), value=Sum(Cast("lots", BigIntegerField()) * ticks))
    )
    try:
        # The query holds all that decides the answer, the user's sight included.
        name = hashlib.sha256(repr(sums.query.sql_with_params()).encode()).hexdigest()
    except EmptyResultSet:
        return []
    found: dict[int, dict[int, tuple[int, int]]] = defaultdict(dict)
    for pk, side, lots, value in shared(f"trade book:{name}", lambda: _rows(sums)):
        found[pk] |= dict.fromkeys(Side if both_sides else [side], (lots, value))
    return [
        Total(each, *(_side(each, *found[each.pk].get(side, (0, 0))) for side in Side))
        for each in Product.objects.filter(pk__in=found)
    ]


def _rows(sums: Iterable[Iterable[Any]]) -> list[list[int]]:
    with in_table_order():
        return [list(map(int, row)) for row in sums]


def _side(product: Product, lots: int, value_ticks: int) -> SideTotal:
    average = None
    if lots:
        exact = Fraction(value_ticks, lots) * Fraction(product.tick)
        rounded = Decimal(nearest(exact * 10**AVERAGE_PLACES)).scaleb(-AVERAGE_PLACES)
        average = trimmed(rounded, least_places=2)
    return SideTotal(lots, product.amount(value_ticks), average)
