"""A product's past prices: those it settled at, or a history that risk staff uploaded."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from contracts.models import Product
from contracts.models.products import MAX_PRICE_TICKS
from contracts.prices_in_force import priced
from core import audit_log
from core.audit_log import Stamp
from core.locks import changing_book
from core.refusals import BadLines, Refusal
from margin.models import PriceHistory

MOST_PRICES = 100_000
EARLIEST_DAY = date(1950, 1, 1)


class Source(StrEnum):
    SETTLED = "settled"
    UPLOADED = "uploaded"


class PastPrice(NamedTuple):
    day: date
    price: Decimal
    contract: str = ""


# By day, in order: each contract's price in ticks, the nearest month first.
Curves = dict[date, dict[str, int]]


def uploaded_history(product: Product) -> PriceHistory | None:
    return PriceHistory.objects.filter(product=product).order_by("id").last()


def curves_of(product: Product, source: Source) -> Curves:
    if source is Source.SETTLED:
        settled = priced().filter(instrument__product=product)
        rows: list[tuple] = list(settled.values_list("day", "name", "ticks_in_force"))
    elif history := uploaded_history(product):
        rows = list(zip(history.days, history.contracts, history.price_ticks, strict=True))
    else:
        rows = []
    curves: Curves = {}
    for day, contract, ticks in rows:
        curves.setdefault(day, {})[contract] = ticks
    return curves


def nearest_in_both(before: dict[str, int], after: dict[str, int]) -> str | None:
    """Only one contract's prices make a move. The gap between two months is nobody's loss."""
    return next((contract for contract in after if contract in before), None)


def store_history(
    *, product: Product, prices: Sequence[PastPrice], source: str, stamp: Stamp
) -> PriceHistory:
    """It takes the place of the product's last one. Each price goes to the nearest tick."""
    ticks = _checked(product, prices, stamp.at.date())
    if len({day for day, _ in ticks}) < 2:
        raise Refusal("short_history", "A history needs prices on two days or more.")
    # A stable sort, as a day's contracts are given nearest first.
    keys = sorted(ticks, key=lambda key: key[0])
    columns = {
        "days": [day for day, _ in keys],
        "contracts": [contract for _, contract in keys],
        "price_ticks": [ticks[key] for key in keys],
    }
    with changing_book():
        last = uploaded_history(product)
        if last and all(getattr(last, name) == column for name, column in columns.items()):
            return last
        after = {"source": source, "prices": len(keys), "from": keys[0][0], "to": keys[-1][0]}
        audit_log.record(stamp, "price history uploaded", product, after=after)
        return PriceHistory.objects.create(
            product=product, source=source, entered_at=stamp.at, entered_by=stamp.actor, **columns
        )


def _checked(
    product: Product, prices: Sequence[PastPrice], today: date
) -> dict[tuple[date, str], int]:
    if len(prices) > MOST_PRICES:
        raise Refusal("long_history", f"A history can have at most {MOST_PRICES:,} prices.")
    ticks: dict[tuple[date, str], int] = {}
    faults = {}
    for index, (day, price, contract) in enumerate(prices):
        rounded = product.nearest_ticks(Fraction(price), is_final=True)
        if day < EARLIEST_DAY or (day - today).days > 1:
            message = f"{day} is not between {EARLIEST_DAY.year} and today"
            faults[index] = Refusal("bad_date", message, field="date")
        elif abs(rounded) > MAX_PRICE_TICKS:
            message = f"the price is beyond the limit of {MAX_PRICE_TICKS:,} ticks"
            faults[index] = Refusal("price_too_large", message, field="price")
        elif ticks.setdefault((day, contract), rounded) != rounded:
            message = f"an earlier line has another price for {day}"
            faults[index] = Refusal("two_prices", message, field="price")
    if faults:
        raise BadLines(faults)
    return ticks
