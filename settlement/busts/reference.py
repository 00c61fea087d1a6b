"""The reference price: where the market stood just before an erroneous trade, or a run of them."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q

from clearing.models import Trade
from clearing.witnessing import SETS_A_MARK
from core.clock import DUBAI
from core.money import nearest
from matching.history import market_before
from matching.models import OrderEvent
from settlement.busts.models import Line, Method, Status

STALE_MINUTES = 10
DAYS_A_YEAR = 365


class Reference(NamedTuple):
    """With no `ticks` the market gives none, and staff have to."""

    ticks: int | None
    method: str
    basis: str


def from_the_market(trades: Iterable[Trade]) -> dict[int, Reference]:
    """By trade id. Trades with no other between them are a run, and share the first one's."""
    found: dict[int, Reference] = {}
    by_sweep: dict[tuple[int, datetime, int | None], Reference] = {}
    for trade in sorted(trades, key=lambda each: (each.executed_at, each.pk)):
        fills = OrderEvent.objects.filter(trade=trade)
        command_id = fills.values_list("command_id", flat=True).first()
        last = _last_before(trade, command_id)
        if last and last.pk in found:
            found[trade.pk] = found[last.pk]
        elif last and trade.executed_at - last.executed_at <= timedelta(minutes=STALE_MINUTES):
            found[trade.pk] = Reference(last.price_ticks, Method.LAST_TRADE, f"{_told(last)}.")
        else:
            # Rebuilding the book is the slow part, so it is done once for a sweep.
            sweep = trade.instrument_id, trade.executed_at, command_id
            found[trade.pk] = by_sweep[sweep] = by_sweep.get(sweep) or _midpoint(trade, last)
    return found


def theoretical(trade: Trade, *, spot: Decimal, carry_percent: Decimal) -> Reference:
    """Spot is in the contract's quote units, and carry is simple interest for a year."""
    product, days = trade.instrument.product, (trade.instrument.last_trading_day - trade.day).days
    price = Fraction(spot) * (1 + Fraction(carry_percent) / 100 * days / DAYS_A_YEAR)
    basis = f"Spot {spot:f} with {carry_percent:f}% a year for {days} days, to the nearest tick."
    return Reference(product.nearest_ticks(price), Method.THEORETICAL, basis)


def _last_before(trade: Trade, command_id: int | None) -> Trade | None:
    """Not one of the same sweep, nor one that is itself in doubt."""
    if command_id is None:
        # A file does not say which order made a trade.
        shares_a_side = Q(buy_account=trade.buy_account_id) | Q(sell_account=trade.sell_account_id)
        same_sweep = Q(executed_at=trade.executed_at) & shares_a_side
    else:
        same_sweep = Q(
            Exists(OrderEvent.objects.filter(trade=OuterRef("pk"), command_id=command_id))
        )
    in_doubt = Line.objects.filter(status=Status.REQUESTED).values("trade")
    earlier = Trade.objects.filter(
        SETS_A_MARK,
        day=trade.day,
        instrument=trade.instrument_id,
        executed_at__lte=trade.executed_at,
    ).exclude(executed_at=trade.executed_at, pk__gte=trade.pk)
    return earlier.exclude(same_sweep).exclude(pk__in=in_doubt).order_by("executed_at", "id").last()


def _midpoint(trade: Trade, last: Trade | None) -> Reference:
    why = f"{_told(last)}, is stale" if last else "Nothing had traded that day"
    bids, asks = market_before(trade)[trade.instrument_id]
    if not (bids and asks):
        return Reference(None, "", f"{why}, and there was no bid and offer.")
    bid, ask, product = bids[0].price_ticks, asks[0].price_ticks, trade.instrument.product
    basis = f"{why}. Midpoint of {product.price(bid)} bid and {product.price(ask)} offered."
    return Reference(nearest(Fraction(bid + ask, 2)), Method.MIDPOINT, basis)


def _told(last: Trade) -> str:
    return f"The trade before, {last.price} at {last.executed_at.astimezone(DUBAI):%H:%M:%S}"
