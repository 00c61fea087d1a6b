"""A settled day's daily prices as its run would find them now."""

from datetime import date

from django.db.models import QuerySet

from clearing.models import IS_AN_ERROR, Trade
from contracts.days import close_of
from contracts.models.figures import FigureKind, is_set_aside
from settlement.prices.daily import AMENDED_TRADES, ORIGINAL_TRADES, DailyPrices, Fill

_MOST_FILLS = max(AMENDED_TRADES, ORIGINAL_TRADES)


class PricesNow(DailyPrices):
    """From the trades that stand: with the late ones, and without the unloaded."""

    def __init__(self, day: date, *, without_set_aside: bool = False) -> None:
        super().__init__(day, close_of(day), [], without_set_aside=without_set_aside)

    def forming(self, instrument_id: int) -> QuerySet[Trade]:
        trades = Trade.objects.standing().filter(~IS_AN_ERROR, kind=Trade.Kind.REGULAR)
        if self._without_set_aside:
            trades = trades.filter(~is_set_aside(FigureKind.TRADE))
        of_the_day = trades.filter(
            day=self._day, instrument=instrument_id, executed_at__lte=self._close
        )
        return of_the_day.order_by("-executed_at", "-id")

    def latest(self, instrument_id: int) -> list[Fill]:
        fills = self.forming(instrument_id).values_list("executed_at", "lots", "price_ticks")
        return [Fill(*each) for each in fills[:_MOST_FILLS]]
