"""The volatilities that one month's trades and closing quotes imply. It only reads."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from statistics import fmean

import numpy as np

from contracts.models import FigureKind, Instrument
from contracts.models.figures import is_set_aside
from contracts.options.model import implied_volatility
from contracts.options.volatilities import Assumption
from core.clock import DUBAI
from settlement.prices.daily import DailyPrices, Fill

# Below this much time value, a tick of rounding says more than the market does.
TELLING_STEPS = 2


@dataclass(frozen=True)
class Point:
    """What one series' price implies. Volatility is a fraction here."""

    series: Instrument
    volatility: float
    is_telling: bool
    words: str


def percent(volatility: float) -> Decimal:
    return Decimal(f"{volatility * 100:.4f}")


def days_left(series: Instrument, day: date) -> int:
    return (series.last_trading_day - day).days


def implied_by(
    series: Instrument, ticks: float, future_ticks: int, day: date, words: str = ""
) -> Point | None:
    """None where no volatility gives that price."""
    terms = series.strike_ticks or 0, series.is_call, days_left(series, day)
    if np.isnan(found := float(implied_volatility(ticks, future_ticks, *terms))):
        return None
    time_value = ticks - series.intrinsic_ticks(future_ticks)
    return Point(series, found, time_value >= TELLING_STEPS * series.product.step, words)


class Smile:
    """Each strike takes what its own series imply, or a straight line between its neighbours'.

    A series speaks by its last trade or, if that implies nothing, by its closing quotes.
    """

    def __init__(
        self,
        series: Sequence[Instrument],
        *,
        future_ticks: int,
        daily: DailyPrices,
        day: date,
        close: datetime,
    ) -> None:
        self._future_ticks, self._daily, self._day, self._close = future_ticks, daily, day, close
        found = [point for each in series if (point := self._traded(each) or self._quoted(each))]
        self.points = [point for point in found if point.is_telling] or found
        self._by_strike: dict[int, list[Point]] = {}
        for point in self.points:
            self._by_strike.setdefault(point.series.strike_ticks or 0, []).append(point)

    def behind(self, series: Instrument) -> list[Point]:
        """The points of its own strike, or of the nearest on each side."""
        return [point for strike in self._around(series) for point in self._by_strike[strike]]

    def of(self, series: Instrument) -> Assumption | None:
        if not (strikes := self._around(series)):
            return None
        means = [fmean(point.volatility for point in self._by_strike[each]) for each in strikes]
        volatility = float(np.interp(series.strike_ticks or 0, strikes, means))
        words = " and ".join(point.words for point in self.behind(series))
        return Assumption(percent(volatility), Decimal(0), f"implied by {words}")

    def _around(self, series: Instrument) -> list[int]:
        own = series.strike_ticks or 0
        below = max((each for each in self._by_strike if each <= own), default=None)
        above = min((each for each in self._by_strike if each >= own), default=None)
        return sorted({each for each in (below, above) if each is not None})

    def _traded(self, series: Instrument) -> Point | None:
        if not (fills := self._daily.latest(series.pk)):
            return None
        last, price = fills[0], series.product.price
        future_ticks = self._future_at(series.underlying_id or 0, last.executed_at)
        words = (
            f"the last trade in {series} ({price(last.price_ticks)} at "
            f"{last.executed_at.astimezone(DUBAI):%H:%M:%S}, with the future at "
            f"{price(future_ticks)})"
        )
        return implied_by(series, last.price_ticks, future_ticks, self._day, words)

    def _quoted(self, series: Instrument) -> Point | None:
        quote = self._daily.quote(series.pk)
        if quote is None or quote.bid_ticks is None or quote.ask_ticks is None:
            return None
        bid, ask = (series.product.price(each) for each in (quote.bid_ticks, quote.ask_ticks))
        middle = (quote.bid_ticks + quote.ask_ticks) / 2
        words = f"the middle of the closing quotes in {series} ({bid} and {ask})"
        return implied_by(series, middle, self._future_ticks, self._day, words)

    def _future_at(self, future_id: int, moment: datetime) -> int:
        """Its price nearest in time: a trade's, or the settlement price at the close."""
        near = [Fill(self._close, 0, self._future_ticks), *self._daily.latest(future_id)]
        if near[1:] and near[-1].executed_at > moment:
            trades = self._daily.forming(future_id).filter(~is_set_aside(FigureKind.TRADE))
            fills = trades.values_list("executed_at", "lots", "price_ticks")
            before = fills.filter(executed_at__lte=moment).first()
            after = fills.filter(executed_at__gt=moment).last()
            near += [Fill(*each) for each in (before, after) if each]
        return min(near, key=lambda fill: abs(fill.executed_at - moment)).price_ticks
