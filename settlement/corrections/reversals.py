"""Market-on-close trades that the exchange cancelled: each and its reversal follow that close.

So a correction reaches the reversal's day too, however much later that is.
"""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from django.db.models import Q, Sum

from clearing.models import BustedTrade, Movement, Trade
from clearing.unloaded import LATE, Among
from contracts.models import SettlementPrice
from settlement.corrections.models import PriceCorrection


class Reversal(NamedTuple):
    """`price` is the close that the trade was made on, and `correction` the newest of that."""

    trade: Trade
    price: SettlementPrice
    correction: PriceCorrection | None
    original_id: int

    def ticks(self, supposing: Mapping[int, int | None] | None = None) -> int:
        # A correction from before there were repairs was paid with the two left where they were.
        if self.correction and self.correction.repair_id is None:
            return self.trade.price_ticks
        standing = self.correction.new_ticks if self.correction else self.trade.price_ticks
        supposed = (supposing or {}).get(self.price.pk)
        return standing if supposed is None else supposed

    def gain(self, *, old_ticks: int, new_ticks: int) -> dict[int, int]:
        """Lots times ticks for each of its holders, if it goes from one price to another."""
        moved = Movement.objects.counted().filter(day=self.trade.day, trade=self.trade)
        held = moved.values_list("account").annotate(Sum("lots"))
        return {pk: int(lots) * (old_ticks - new_ticks) for pk, lots in held if lots}


def touching(day: date) -> list[Reversal]:
    """Those of which the trade or the reversal is of this day."""
    return _found(Q(trade__day=day) | Q(reversal__day=day))


def following(price: SettlementPrice) -> list[Reversal]:
    return _found(Q(trade__day=price.day, trade__instrument=price.instrument_id))


def left_behind(day: date) -> list[Reversal]:
    """The day's reversals whose close has been corrected since they were booked."""
    return [each for each in _found(Q(reversal__day=day)) if each.ticks() != each.trade.price_ticks]


def _found(chosen: Q) -> list[Reversal]:
    busts = BustedTrade.objects.filter(chosen, trade__kind=Trade.Kind.MOC).exclude(reversal=None)
    prices = SettlementPrice.objects.select_related("instrument__product")
    found = []
    for bust in busts.exclude(Among(LATE, "trade")).select_related("trade", "reversal"):
        trade = bust.trade
        close = {"instrument": trade.instrument_id, "price_ticks": trade.price_ticks}
        if bust.reversal and (price := prices.filter(day=trade.day, **close).first()):
            found.append(Reversal(bust.reversal, price, price.corrections.last(), trade.pk))
    return found
