"""One trade, as much of it as a user may see."""

from dataclasses import dataclass
from decimal import Decimal

from clearing.models import BustedTrade, Move, Trade
from clearing.sides import Part, TradeSide, as_seen_by, describe, trade_book
from contracts.models import Instrument
from members.models import User
from members.web.days import days_visible_to


@dataclass(frozen=True)
class TradeRecord:
    """Show nothing of the trade's own row but through `sides`: it names both accounts."""

    sides: list[TradeSide]
    parts: list[Part]
    bust: BustedTrade | None
    series: Instrument | None = None

    @property
    def first(self) -> TradeSide:
        """For what all the sides share."""
        return self.sides[0]

    @property
    def premium_a_lot(self) -> Decimal | None:
        """Of an option, in the trading currency."""
        product = self.series and self.series.product
        return product.amount(product.ticks(self.first.price)) if product else None


def find_trade(reference: str, user: User, edition: str = "") -> TradeRecord | None:
    """The trade that has the ID now, unless the `edition` of an unloaded one is given."""
    in_history = Trade.objects.filter(day__in=days_visible_to(user).values("date"))
    for trade in in_history.filter(reference=reference).order_by("-edition"):
        if edition not in ("", str(trade.edition)):
            continue
        own = trade_book(user, trade.day).filter(trade=trade).order_by("id")
        if sides := describe(own):
            moves = Move.objects.visible_to(user).filter(trade=trade).order_by("id")
            sides.sort(key=lambda each: each.side)
            series = trade.instrument if trade.instrument.is_option else None
            return TradeRecord(sides, as_seen_by(user, moves), getattr(trade, "bust", None), series)
    return None
