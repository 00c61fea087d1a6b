"""What has traded: one instrument's prices through a day, and the daily price list."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from django.db.models import (
    Count,
    Exists,
    F,
    Max,
    Min,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Sum,
)
from django.db.models.functions import TruncMinute

from clearing.models import Trade
from clearing.witnessing import SETS_A_MARK
from contracts.models import Instrument
from contracts.prices_in_force import prices_in_force
from core.clock import from_microseconds, to_microseconds
from core.money import nearest
from core.scans import in_table_order
from matching.desk.interest import TICK_LOTS, open_interest, percent_change
from matching.desk.lifetimes import Range, counts_for_prices, ranges_before
from matching.desk.listed import listed
from matching.desk.sharing import shared
from matching.models import OrderEvent

MOST_POINTS = 1000


def traded_prices(instrument: Instrument, day: date) -> list[tuple[datetime, Decimal]]:
    """Matched here, oldest first. On a busy day, the last trade of each minute."""
    trades = Trade.objects.filter(day=day, instrument=instrument.near_id or instrument.pk)
    fills = OrderEvent.objects.fills().filter(trade=OuterRef("pk"))
    if instrument.is_spread:
        fills = fills.filter(order__instrument=instrument).exclude(spread_price_ticks=None)
        ticks: F | Subquery = Subquery(fills.values("spread_price_ticks")[:1])
    else:
        trades, ticks = trades.filter(SETS_A_MARK), F("price_ticks")
    trades = trades.filter(Exists(fills))
    points = trades.annotate(ticks=ticks).order_by("executed_at", "id")
    found = list(points.values_list("executed_at", "ticks")[: MOST_POINTS + 1])
    if len(found) > MOST_POINTS:
        minutes = trades.values(minute=TruncMinute("executed_at")).annotate(last=Max("pk"))
        last_ids = list(minutes.values_list("last", flat=True))
        found = list(points.filter(pk__in=last_ids).values_list("executed_at", "ticks"))
    tick = instrument.product.price(1)
    return [(at, count * tick) for at, count in found]


@dataclass(frozen=True)
class PriceLine:
    """Prices come from regular trades. Volume counts every kind, loaded trades too."""

    instrument: str
    open: Decimal | None
    high: Decimal | None
    low: Decimal | None
    last: Decimal | None
    average: Decimal | None
    previous: Decimal | None
    settlement: Decimal | None
    trades: int
    volume: int
    open_interest: int
    value: Decimal = Decimal(0)
    currency: str = ""
    last_at: datetime | None = None
    life_high: Decimal | None = None
    life_low: Decimal | None = None

    @property
    def percent_change(self) -> Decimal | None:
        return percent_change(self.settlement, self.previous)

    @property
    def change(self) -> Decimal | None:
        if self.settlement is None or self.previous is None:
            return None
        return self.settlement - self.previous


def price_list(day: date) -> QuerySet[Instrument]:
    """The outrights that traded, or that have a price from the day or the one before.

    Every series of options has a price, so of those only the ones that traded or are held.
    """
    trades = Trade.objects.in_their_run().filter(day=day, instrument=OuterRef("pk"))
    in_order = trades.filter(SETS_A_MARK).order_by("executed_at", "id").values("price_ticks")
    prices = prices_in_force().values("ticks_in_force").filter(instrument=OuterRef("pk"))
    day_before = prices_in_force().filter(day__lt=day).aggregate(day=Max("day"))["day"]
    is_in_use = Q(underlying=None) | Q(Exists(trades))
    if listed(day).filter(underlying__isnull=False, last_traded_on__isnull=False).exists():
        is_in_use |= Q(pk__in=list(open_interest(day)))
    outrights = listed(day).filter(is_in_use, near=None)
    return outrights.annotate(
        open_ticks=Subquery(in_order[:1]),
        last_ticks=Subquery(in_order.reverse()[:1]),
        settlement_ticks=Subquery(prices.filter(day=day)),
        previous_ticks=Subquery(prices.filter(day=day_before or date.min)),
    ).filter(Exists(trades) | Q(settlement_ticks__isnull=False) | Q(previous_ticks__isnull=False))


def price_lines(instruments: Iterable[Instrument], day: date) -> Iterator[PriceLine]:
    """For rows of `price_list`. On a busy day the totals can be some seconds old."""
    totals = {row["instrument"]: row for row in shared(f"day totals:{day}", lambda: _totals(day))}
    instruments, interest = list(instruments), open_interest(day)
    lives = ranges_before(day, [each.pk for each in instruments])
    for each in instruments:
        total: dict = dict(totals.get(each.pk, {}))
        priced, found, tick = total.get("priced"), vars(each), each.product.price(1)
        life = lives.get(each.pk, Range()).including(total.get("high"), total.get("low"))
        ticks = {
            "life_high": life.high,
            "life_low": life.low,
            "high": total.get("high"),
            "low": total.get("low"),
            "average": nearest(Fraction(total["value"], priced)) if priced else None,
        } | {name: found[f"{name}_ticks"] for name in ("open", "last", "previous", "settlement")}
        yield PriceLine(
            instrument=each.name,
            trades=total.get("count", 0),
            volume=total.get("volume", 0),
            open_interest=interest.get(each.pk, 0),
            value=each.product.amount(total.get("turnover", 0)),
            currency=each.product.currency,
            last_at=from_microseconds(total["last_us"]) if priced else None,
            **{name: None if count is None else count * tick for name, count in ticks.items()},
        )


def _totals(day: date) -> list[dict]:
    counts = counts_for_prices(day)
    by_instrument = Trade.objects.in_their_run().filter(day=day).values("instrument")
    sums = by_instrument.annotate(
        high=Max("price_ticks", filter=counts),
        low=Min("price_ticks", filter=counts),
        value=Sum(TICK_LOTS, filter=counts),
        turnover=Sum(TICK_LOTS),
        priced=Sum("lots", filter=counts),
        last_us=Max("executed_at", filter=counts),
        volume=Sum("lots"),
        count=Count("*"),
    )
    with in_table_order():
        rows = list(sums)
    return [
        row
        | {"value": int(row["value"] or 0), "turnover": int(row["turnover"])}
        | {"last_us": row["last_us"] and to_microseconds(row["last_us"])}
        for row in rows
    ]
