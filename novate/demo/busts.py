"""Two trades in the demo that were made in error: one is busted, and one awaits staff."""

from datetime import date, datetime, timedelta

from clearing.models import Trade
from members.models import User
from novate.demo.cast import GIVER, TAKER
from novate.demo.market import Row
from settlement.busts.asking import request_bust
from settlement.busts.deciding import verify

# By product, how many ticks too much the buyer paid: mandatory, then discretionary.
_ERRORS = {"DINR": 140, "DWTI": 150}


def error_trades(day: date) -> list[Row]:
    """Each comes straight after its product's last trade, which is so its reference price."""
    rows: list[Row] = []
    for symbol, too_much in _ERRORS.items():
        trades = Trade.objects.filter(day=day, kind=Trade.Kind.REGULAR)
        last = trades.filter(instrument__product__symbol=symbol).latest("executed_at", "id")
        price = last.instrument.product.price(last.price_ticks + too_much)
        terms = (last.executed_at - timedelta(0), last.instrument.name, 1, price)
        rows.append((_name(symbol), *terms, GIVER, "S2", TAKER, "S2", "regular"))
    return rows


def ask_for_busts(*, now: datetime) -> None:
    asker, reason = User.objects.get(code=f"{GIVER}_TRU"), "Demo: the price was mistyped."
    done, _ = (
        request_bust(trade_ids=[_name(symbol)], reason=reason, user=asker, now=now)
        for symbol in _ERRORS
    )
    verify(bust=done, user=User.objects.get(code="MARKET"), now=now)


def _name(symbol: str) -> str:
    return f"DEMO-ERROR-{symbol}"
