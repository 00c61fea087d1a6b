"""Two trades in the demo that were made in error: one is busted, and one awaits staff."""

from datetime import date, datetime

from clearing.models import Trade
from members.models import User
from novate.demo.cast import GIVER, TAKER
from novate.demo.market import Row
from settlement.busts.asking import request_bust
from settlement.busts.deciding import verify

_BUSTED, _WAITING, _ITS_OTHER_LEG = "DEMO-ERROR-1", "DEMO-ERROR-2", "DEMO-ERROR-3"
_BUYS, _SELLS = (GIVER, "S2", TAKER, "S2"), (TAKER, "S2", GIVER, "S2")


def error_trades(day: date) -> list[Row]:
    """The one that waits is a leg of a spread, which forms no price and so holds up no run."""
    (rupee, _), (near, far) = _last_trades("DINR", day), _last_trades("DWTI", day)
    return [
        (_BUSTED, rupee.executed_at, *_terms(rupee, 140), *_BUYS, "regular"),
        (_WAITING, near.executed_at, *_terms(near, 150), *_BUYS, "spread_leg"),
        (_ITS_OTHER_LEG, near.executed_at, *_terms(far, 0), *_SELLS, "spread_leg"),
    ]


def ask_for_busts(*, now: datetime) -> None:
    asker, reason = User.objects.get(code=f"{GIVER}_TRU"), "Demo: the price was mistyped."
    bust = request_bust(trade_ids=[_BUSTED], reason=reason, user=asker, now=now)
    verify(bust=bust, user=User.objects.get(code="MARKET"), now=now)
    request_bust(trade_ids=[_WAITING], reason=reason, user=asker, now=now)


def _last_trades(symbol: str, day: date) -> list[Trade]:
    """Of each month, nearest first."""
    trades = Trade.objects.filter(
        day=day, kind=Trade.Kind.REGULAR, instrument__product__symbol=symbol
    )
    month = "instrument__last_trading_day"
    return list(trades.order_by(month, "-executed_at", "-id").distinct(month)[:2])


def _terms(last: Trade, ticks_too_high: int) -> Row:
    return last.instrument, 2, last.instrument.product.price(last.price_ticks + ticks_too_high)
