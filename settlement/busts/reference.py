"""The reference price: where the market stood just before an erroneous trade, or a run of them."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q

from clearing.models import Trade, TradeQuerySet
from clearing.witnessing import SETS_A_MARK
from contracts.models import Instrument
from contracts.models.products import MAX_PRICE_TICKS
from contracts.options.volatilities import in_force
from core.clock import DUBAI
from core.money import trimmed
from core.refusals import Refusal
from matching.desk.listed import listed
from matching.history import market_before
from matching.models import OrderEvent
from matching.models.orders import Side
from members.models import Member
from settlement.busts.models import Line, Method, Status

STALE_MINUTES = 10
DAYS_A_YEAR = 365


class Reference(NamedTuple):
    """With no `ticks` the market gives none, and staff have to."""

    ticks: int | None
    method: str
    basis: str


def from_the_market(trades: Iterable[Trade], member: Member | None = None) -> dict[int, Reference]:
    """By trade id. The fills of one order of the member's are a run, and so are named trades with
    no other between them. A run has the reference of its first trade.
    """
    found: dict[int, Reference] = {}
    by_first: dict[int, Reference] = {}
    by_sweep: dict[tuple[int, datetime, int | None], Reference] = {}
    firsts = {trade: _first_of_run(trade, member) for trade in trades}
    for trade, first in sorted(firsts.items(), key=lambda pair: _place(pair[1])):
        if first.pk not in by_first:
            fills = OrderEvent.objects.filter(trade=first)
            command_id = fills.values_list("command_id", flat=True).first()
            last = _last_before(first, command_id)
            if last and last.pk in found:
                reference = found[last.pk]
            elif last and not _is_stale(last, first):
                reference = Reference(last.price_ticks, Method.LAST_TRADE, f"{_told(last)}.")
            else:
                # Rebuilding the book is the slow part, so it is done once for a sweep.
                sweep = first.instrument_id, first.executed_at, command_id
                reference = by_sweep[sweep] = by_sweep.get(sweep) or _with_no_trade(first, last)
            by_first[first.pk] = reference
        found[trade.pk] = by_first[first.pk]
    return found


def theoretical(trade: Trade, *, spot: Decimal, carry_percent: Decimal) -> Reference:
    """Spot is in the contract's quote units, and carry is simple interest for a year."""
    product, days = trade.instrument.product, (trade.instrument.last_trading_day - trade.day).days
    price = Fraction(spot) * (1 + Fraction(carry_percent) / 100 * days / DAYS_A_YEAR)
    ticks, how = product.nearest_ticks(price), f"{spot:f} with {carry_percent:f}% a year"
    if not trade.instrument.is_option or abs(ticks) > MAX_PRICE_TICKS:
        basis = f"Spot {how} for {days} days, to the nearest tick."
        return Reference(ticks, Method.THEORETICAL, basis)
    if found := _modelled(trade, ticks, f"from spot {how} for {days} days"):
        return found
    message = f"{trade.instrument} has no volatility for {trade.day}. Enter one, or give a price."
    raise Refusal("volatility_needed", message, field="spot")


def _place(trade: Trade) -> tuple[datetime, int]:
    return trade.executed_at, trade.pk


def _is_stale(last: Trade, trade: Trade) -> bool:
    """In a future's nearest month the last trade serves, however old it is."""
    if trade.executed_at - last.executed_at <= timedelta(minutes=STALE_MINUTES):
        return False
    instrument = last.instrument
    if instrument.is_option:
        return True
    months = listed(trade.day).filter(product=instrument.product_id, near=None)
    return months.filter(last_trading_day__lt=instrument.last_trading_day).exists()


def _first_of_run(trade: Trade, member: Member | None) -> Trade:
    sides = {Side.BUY: trade.buy_account, Side.SELL: trade.sell_account}
    own = [side for side, account in sides.items() if not member or account.member_id == member.pk]
    if fills := list(OrderEvent.objects.filter(trade=trade, side__in=own)):
        return min((_first_fill(fill, trade) for fill in fills), key=_place)
    return min((_first_alike(trade, side) for side in own), key=_place, default=trade)


def _first_fill(fill: OrderEvent, trade: Trade) -> Trade:
    """The order's first trade of the day in that month.

    A new price starts a new run if others have traded since the order's last fill. Otherwise an
    order that followed the market could be busted back to where it began the day.
    """
    events = OrderEvent.objects.filter(order=fill.order_id).order_by("pk")
    fills = events.filter(trade__day=trade.day, trade__instrument=trade.instrument_id)
    while True:
        before = fills.filter(pk__lt=fill.pk).exclude(price_ticks=fill.price_ticks).last()
        first = Trade.objects.get(
            pk=fills.filter(pk__gt=before.pk if before else 0).values_list("trade", flat=True)[0]
        )
        if before is None:
            return first
        since = _before(first).filter(SETS_A_MARK, pk__gt=before.trade_id)
        if since.exclude(pk__in=fills.values("trade")).exists():
            return first
        fill = before


def _first_alike(trade: Trade, side: Side) -> Trade:
    """A file names no order. An account's unbroken trades at one price are taken to be of one."""
    account = "buy_account_id" if side == Side.BUY else "sell_account_id"
    alike = Q(**{account: getattr(trade, account)}, price_ticks=trade.price_ticks)
    earlier = _before(trade).standing().filter(kind=Trade.Kind.REGULAR)
    if other := earlier.exclude(alike).last():
        earlier = earlier.filter(executed_at__gte=other.executed_at)
        earlier = earlier.exclude(executed_at=other.executed_at, pk__lte=other.pk)
    return earlier.first() or trade


def _before(trade: Trade, instrument: Instrument | None = None) -> TradeQuerySet:
    """On its day, oldest first, in its own instrument unless another is given."""
    so_far = Trade.objects.filter(
        day=trade.day,
        instrument=instrument or trade.instrument_id,
        executed_at__lte=trade.executed_at,
    )
    earlier = so_far.exclude(executed_at=trade.executed_at, pk__gte=trade.pk)
    return earlier.order_by("executed_at", "id")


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
    return _beyond_doubt(_before(trade)).exclude(same_sweep).last()


def _beyond_doubt(trades: TradeQuerySet) -> TradeQuerySet:
    in_doubt = Line.objects.filter(status=Status.REQUESTED).values("trade")
    return trades.filter(SETS_A_MARK).exclude(pk__in=in_doubt)


def _with_no_trade(trade: Trade, last: Trade | None) -> Reference:
    """An option's is the model's on its future. Failing that, and for a future, the midpoint."""
    why = f"{_told(last)}, is stale" if last else "Nothing had traded that day"
    lacking = ""
    if future := trade.instrument.underlying:
        level = _price_of_future(trade, future)
        if found := level and _modelled(trade, *level):
            return found._replace(basis=f"{why}. {found.basis}")
        lacking = ", it had no volatility" if level else f", {future} had no price"
    if not (middle := _midpoint(trade, trade.instrument)):
        return Reference(None, "", f"{why}{lacking}, and there was no bid and offer.")
    return Reference(middle[0], Method.MIDPOINT, f"{why}{lacking}. Midpoint of {middle[1]}.")


def _midpoint(trade: Trade, instrument: Instrument) -> tuple[int, str] | None:
    """Of that instrument's book just before the trade, and the book in words."""
    bids, asks = market_before(trade, [instrument.pk])[instrument.pk]
    if not (bids and asks):
        return None
    bid, ask, product = bids[0].price_ticks, asks[0].price_ticks, instrument.product
    words = f"{product.price(bid)} bid and {product.price(ask)} offered"
    return product.nearest_step(Fraction(bid + ask, 2)), words


def _price_of_future(trade: Trade, future: Instrument) -> tuple[int, str] | None:
    """What the future's own reference would have been at that moment, and where it is from."""
    last = _beyond_doubt(_before(trade, future)).last()
    if last and not _is_stale(last, trade):
        return last.price_ticks, f"its trade at {_time(last)}"
    middle = _midpoint(trade, future)
    return middle and (middle[0], f"the midpoint of {middle[1]}")


def _modelled(trade: Trade, future_ticks: int, source: str) -> Reference | None:
    from clearing.option_values import by_the_model  # It loads NumPy.

    series = trade.instrument
    if not (assumed := in_force(trade.day, [series]).get(series.pk)):
        return None
    basis = (
        f"Black-76 on {series.underlying} at {series.product.price(future_ticks)} ({source}), "
        f"with a volatility of {trimmed(assumed.volatility)}%."
    )
    ticks = int(by_the_model(series, future_ticks, trade.day, assumed))
    return Reference(ticks, Method.MODEL, basis)


def _told(last: Trade) -> str:
    return f"The trade before, {last.price} at {_time(last)}"


def _time(trade: Trade) -> str:
    return f"{trade.executed_at.astimezone(DUBAI):%H:%M:%S}"
