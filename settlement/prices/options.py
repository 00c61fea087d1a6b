"""The day's prices of options, each from its future's price and a volatility. It only reads."""

from collections import defaultdict
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import cached_property

from contracts.models import EnteredPrice, Instrument, Method
from contracts.options import model
from contracts.options.volatilities import Assumption, as_entered, entered_for, entered_on
from contracts.witnesses.judgement import Finding
from contracts.witnesses.volatilities import check_volatilities
from core.money import trimmed
from settlement.prices.daily import DailyPrices, Price, as_entered_price
from settlement.prices.needs import Missing, Need
from settlement.prices.smile import Point, Smile, days_left, implied_by, percent


def final_price(series: Instrument, future_ticks: int) -> Price:
    future = series.product.price(future_ticks)
    basis = f"What exercise pays, with {series.underlying} ending at {future}."
    ticks = series.intrinsic_ticks(future_ticks)
    return Price(ticks, Method.FINAL, basis, underlying_ticks=future_ticks)


def model_prices(
    assumed: Mapping[Instrument, Assumption], future_ticks: int, day: date
) -> dict[Instrument, Price]:
    """For series on one future."""
    values = model.value(
        future_ticks,
        [series.strike_ticks or 0 for series in assumed],
        [series.is_call for series in assumed],
        [float(each.volatility) / 100 for each in assumed.values()],
        [days_left(series, day) for series in assumed],
        [float(each.rate) / 100 for each in assumed.values()],
    )
    ticks = model.model_ticks(values, [series.product.step for series in assumed]).tolist()
    prices = {}
    for (series, each), price_ticks in zip(assumed.items(), ticks, strict=True):
        basis = (
            f"Black-76 on {series.underlying} at {series.product.price(future_ticks)}, with "
            f"{days_left(series, day)} day(s) left, a volatility of {trimmed(each.volatility):f}% "
            f"and a rate of {trimmed(each.rate):f}%, to the nearest tick and at least one. "
            f"The volatility was {each.source}."
        )
        prices[series] = _with(Price(price_ticks, Method.MODEL, basis), future_ticks, each)
    return prices


class OptionPrices:
    """`resting_on` says, for each series that it has priced, where its volatility came from."""

    def __init__(
        self,
        day: date,
        close: datetime,
        series: list[Instrument],
        *,
        entered: Mapping[int, EnteredPrice],
        awaiting_busts: Mapping[int, str],
    ) -> None:
        self._day, self._close, self._series = day, close, series
        self._entered, self._awaiting_busts = entered, awaiting_busts
        # An impossible one must hold the run, and not give way to the market's.
        self._volatilities = entered_on(day, even_set_aside=True) if series else {}
        self.resting_on: dict[Instrument, Finding | list[Point]] = {}

    def of_all(
        self,
        futures: Mapping[Instrument, Price],
        lacks: dict[Instrument, list[Missing]],
        *,
        held: Container[int],
        earlier: Container[int],
        ends_today: Callable[[Instrument], bool],
    ) -> dict[Instrument, Price]:
        """A held series that has no price is added to `lacks`. Any other is passed over.

        Of those that end today, only the held and those that had a price `earlier` get one.
        """
        months, prices = defaultdict(list), dict[Instrument, Price]()
        for series in self._series:
            months[series.underlying].append(series)
        for future, month in months.items():
            assert future
            ticks = futures[future].ticks if future in futures else None
            if ticks is not None and ends_today(future):
                ended = (each for each in month if each.pk in held or each.pk in earlier)
                prices |= {each: final_price(each, ticks) for each in ended}
            elif ticks is not None:
                prices |= self.of_month(month, ticks)
            if unpriced := [each for each in month if each.pk in held and each not in prices]:
                lacking = list(lacks.get(future, ()))
                if ticks is not None or not (
                    ends_today(future) or self._may_price(month, unpriced)
                ):
                    lacking.append(self._lacking(month))
                lacks |= dict.fromkeys(unpriced, lacking)
        return prices

    def of_month(self, series: Sequence[Instrument], future_ticks: int) -> dict[Instrument, Price]:
        """A series that has no volatility is left out."""
        assumed = {}
        for each in series:
            row, given = entered_for(each, self._volatilities), as_entered(each, self._volatilities)
            if row and given:
                assumed[each], self.resting_on[each] = given, self._findings[row.pk]
        if rest := [each for each in series if each not in assumed]:
            assumed |= self._implied(rest, series, future_ticks)
        prices = model_prices(assumed, future_ticks, self._day)
        for each, assumption in assumed.items():
            if entered := self._entered.get(each.pk):
                price = as_entered_price(entered, Method.MANUAL)
                words = f"{trimmed(assumption.volatility):f}%, {assumption.source}"
                price = replace(
                    price, basis=f"{price.basis} (Margin takes a volatility of {words}.)"
                )
                prices[each] = _with(price, future_ticks, assumption)
        return prices

    def _may_price(self, month: Sequence[Instrument], wanted: Sequence[Instrument]) -> bool:
        """Whether there is anything to take a volatility from, once the future has its price."""
        is_heard = any(self._daily.latest(s.pk) or self._daily.quote(s.pk) for s in month)
        return is_heard or all(
            entered_for(each, self._volatilities) or each.pk in self._entered for each in wanted
        )

    def _lacking(self, series: Sequence[Instrument]) -> Missing:
        """What a month waits for, given all of its series."""
        future = series[0].underlying
        assert future
        cause = "none is entered, and no trade or closing quote of theirs implies one"
        if bust := self._undecided_bust(series):
            cause = f"bust {bust} is undecided, so see it decided, or enter one"
        message = f"The options on {future} have no volatility for {self._day}: {cause}."
        return Missing(Need.VOLATILITY, future.name, self._day, message)

    def _implied(
        self, wanted: Sequence[Instrument], month: Sequence[Instrument], future_ticks: int
    ) -> dict[Instrument, Assumption]:
        heard = [] if self._undecided_bust(month) else month
        smile = Smile(
            heard, future_ticks=future_ticks, daily=self._daily, day=self._day, close=self._close
        )
        assumed = {}
        for series in wanted:
            entered, found = self._entered.get(series.pk), smile.of(series)
            own = entered and implied_by(series, entered.price_ticks, future_ticks, self._day)
            if own and (own.is_telling or not found):
                assumed[series] = Assumption(percent(own.volatility), percent(0), "implied by it")
            elif found:
                assumed[series], self.resting_on[series] = found, smile.behind(series)
        return assumed

    def _undecided_bust(self, series: Sequence[Instrument]) -> str | None:
        return next(filter(None, (self._awaiting_busts.get(each.pk) for each in series)), None)

    @cached_property
    def _daily(self) -> DailyPrices:
        traded = [each for each in self._series if (each.last_traded_on or date.min) >= self._day]
        futures = {each.underlying for each in traded if each.underlying}
        return DailyPrices(self._day, self._close, [*traded, *futures], without_set_aside=True)

    @cached_property
    def _findings(self) -> dict[int, Finding]:
        return check_volatilities(list(self._volatilities.values()))


def _with(price: Price, future_ticks: int, assumed: Assumption) -> Price:
    return replace(
        price, underlying_ticks=future_ticks, volatility=assumed.volatility, rate=assumed.rate
    )
