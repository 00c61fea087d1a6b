"""Where risk arrays come from: the marks while a day is open, and what its run stored after."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from django.db.models import QuerySet

from contracts.calendars import ONE_DAY
from contracts.days import settled_through
from contracts.models import Instrument
from contracts.options.model import model_ticks
from contracts.options.volatilities import as_entered, entered_on, in_force
from contracts.prices_in_force import priced, ticks_in_force
from core.bulk import array_text, copy_rows
from margin.live.marks import read_marks
from margin.models import RiskArray
from margin.options.arrays import Market, Series, SeriesRisk, only, risk_arrays, worth_ticks
from margin.scenarios import SCENARIOS

if TYPE_CHECKING:
    from margin.parameters import Parameters

_TERMS = ("instrument", "instrument__underlying", "instrument__strike_ticks", "instrument__right")
_STORED = ("days", "price_ticks", "future_ticks", "volatility", "rate", "delta", "losses")


def risk_on(parameters: Parameters) -> SeriesRisk:
    settled = settled_through()
    if settled and parameters.day <= settled:
        return _stored(parameters)
    chains = Chains(parameters, settled)
    wanted = [*chains.future_ids, *chains.lacking_volatility]
    marks = read_marks(parameters.day, wanted, ticks_in_force(settled, wanted))
    return chains.at({pk: mark.price_ticks for pk, mark in marks.items()})


def open_series(day: date, settled: date | None) -> QuerySet[Instrument]:
    """Those that no run has ended. One whose last day became a holiday is among them."""
    ended_by = settled or day - ONE_DAY
    return Instrument.objects.filter(underlying__isnull=False, last_trading_day__gt=ended_by)


class Chains:
    """The open series with the volatilities of `today`, to be valued at one mark after another."""

    def __init__(
        self, parameters: Parameters, settled: date | None, today: date | None = None
    ) -> None:
        self._parameters, self._today = parameters, today or parameters.day
        listed = open_series(parameters.day, settled).prefetch_related("product").order_by("pk")
        self._listed = [each for each in listed if parameters.knows(each.pk)]
        self.assumptions = in_force(parameters.day, self._listed)
        if self._today != parameters.day:
            entered = entered_on(self._today)
            self.assumptions |= {s.pk: its for s in self._listed if (its := as_entered(s, entered))}

    @cached_property
    def series(self) -> Series:
        today = self._today
        rows = [
            (s.pk, s.underlying_id, s.strike_ticks, s.right, (s.last_trading_day - today).days)
            for s in self._listed
        ]
        return _series(self._parameters, rows)

    @property
    def future_ids(self) -> list[int]:
        return np.unique(self.series.future_ids).tolist()

    @cached_property
    def lacking_volatility(self) -> list[int]:
        return [each.pk for each in self._listed if each.pk not in self.assumptions]

    def at(self, marks: Mapping[int, int]) -> SeriesRisk:
        """`marks` are those of the futures, and of any series that has no volatility."""
        series = self.series
        future_ticks = _floats(map(marks.get, series.future_ids.tolist()))
        market = Market(future_ticks, *self._volatilities_and_rates)
        known = market.is_known
        prices = np.zeros(len(known), np.int64)
        worth = worth_ticks(only(series, known), only(market, known))
        prices[known] = model_ticks(worth, self._steps[known])
        for place in np.flatnonzero(~known).tolist():
            each, future = self._listed[place], marks.get(int(series.future_ids[place]))
            pays = 0 if future is None else each.intrinsic_ticks(future)
            prices[place] = max(pays, marks.get(each.pk, 0))
        return _arrays(self._parameters, series, market, prices)

    @cached_property
    def _volatilities_and_rates(self) -> tuple[np.ndarray, np.ndarray]:
        given = [self.assumptions.get(each.pk) for each in self._listed]
        return _floats(a and a.volatility for a in given), _floats(a and a.rate for a in given)

    @cached_property
    def _steps(self) -> np.ndarray:
        return np.array([each.product.step for each in self._listed], np.int64)


def store_arrays(parameters: Parameters) -> SeriesRisk:
    """In the run, from the day's settlement prices."""
    day = parameters.day
    prices = priced().filter(day=day, is_final=False, instrument__underlying__isnull=False)
    given = "ticks_in_force", "underlying_ticks", "volatility", "rate"
    found = prices.order_by("instrument_id").values_list(
        *_TERMS, "instrument__last_trading_day", *given
    )
    rows = [(*row[:4], (row[4] - day).days, *row[5:]) for row in found]
    risk = _arrays(parameters, *_columns(parameters, rows))
    figures = zip(rows, risk.deltas.tolist(), risk.losses.T.tolist(), strict=True)
    copy_rows(
        RiskArray._meta.db_table,
        f"day, instrument_id, {', '.join(_STORED)}",
        [(day, row[0], *row[4:], delta, array_text(losses)) for row, delta, losses in figures],
    )
    return risk


def _stored(parameters: Parameters) -> SeriesRisk:
    found = RiskArray.objects.filter(day=parameters.day).order_by("instrument_id")
    rows = list(found.values_list(*_TERMS, *_STORED))
    losses = np.array([row[-1] for row in rows], np.int64).reshape(-1, len(SCENARIOS)).T.copy()
    deltas = np.array([row[-2] for row in rows], np.int64)
    return SeriesRisk(*_columns(parameters, rows), losses, deltas)


def _columns(parameters: Parameters, rows: list[Any]) -> tuple[Series, Market, np.ndarray]:
    """Each row has `_TERMS` and then `_STORED`, as far as the rate."""
    market = Market(*(_floats(row[place] for row in rows) for place in (6, 7, 8)))
    prices = np.array([row[5] for row in rows], np.int64)
    return _series(parameters, [row[:5] for row in rows]), market, prices


def _series(parameters: Parameters, rows: list[Any]) -> Series:
    ids, future_ids, strikes, days = (
        np.array([row[place] for row in rows], np.int64) for place in (0, 1, 2, 4)
    )
    is_call = np.array([row[3] == Instrument.Right.CALL for row in rows], bool)
    cents = _floats(each.product.tick_value * 100 for each in parameters.products)
    return Series(ids, future_ids, strikes, is_call, days, cents[parameters.rows_of(ids)])


def _arrays(
    parameters: Parameters, series: Series, market: Market, prices: np.ndarray
) -> SeriesRisk:
    rows = parameters.rows_of(series.ids)
    scan_cents = _floats(each.rate * 100 for each in parameters.products)[rows]
    volatility_scan = _floats(each.volatility_scan for each in parameters.products)[rows]
    return risk_arrays(series, market, prices, scan_cents, volatility_scan)


def _floats(figures: Iterable[Decimal | int | None]) -> np.ndarray:
    return np.array([np.nan if each is None else float(each) for each in figures], float)
