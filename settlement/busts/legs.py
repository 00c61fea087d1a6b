"""The other leg of a trade that a spread order made."""

from clearing.models import Trade
from matching.models import OrderEvent


def other_leg_of(trade: Trade) -> Trade | None:
    trades = Trade.objects.standing().filter(day=trade.day).exclude(instrument=trade.instrument_id)
    trades = trades.select_related("instrument__product")
    if fill := OrderEvent.objects.filter(trade=trade).exclude(spread_price_ticks=None).first():
        # The two fills of one match show the same order afterwards.
        pair = OrderEvent.objects.fills().filter(order=fill.order_id, filled_lots=fill.filled_lots)
        return trades.filter(pk__in=pair.values("trade")).first()
    if trade.kind != Trade.Kind.SPREAD_LEG:
        return None
    # A file gives each leg a row, and nothing but their terms ties them together.
    alike = trades.filter(
        kind=trade.kind,
        instrument__product=trade.instrument.product_id,
        executed_at=trade.executed_at,
        lots=trade.lots,
        buy_account=trade.sell_account_id,
        sell_account=trade.buy_account_id,
    )
    return min(alike, key=lambda leg: abs(leg.pk - trade.pk), default=None)
