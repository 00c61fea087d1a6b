"""The settled prices of a month's series, found again as the day's run would find them.

They move no cash, but live marks, bands and margin rest on them.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from functools import cached_property

from django.db.models import Q

from contracts.days import close_of
from contracts.models import EnteredPrice, Instrument, SettlementPrice
from contracts.options.volatilities import Assumption
from contracts.prices_in_force import priced, with_assumptions
from settlement.corrections.models import PriceCorrection
from settlement.corrections.prices_now import PricesNow
from settlement.prices.daily import DailyPrices, Price
from settlement.prices.options import OptionPrices, final_price, model_prices


class _OptionsNow(OptionPrices):
    @cached_property
    def _daily(self) -> DailyPrices:
        return PricesNow(self._day, without_set_aside=True)


class Month:
    """The series on one future, on a settled day, with the future at `future_ticks`."""

    def __init__(self, future: SettlementPrice, future_ticks: int) -> None:
        self._future, self._ticks, self._day = future, future_ticks, future.day
        rows = priced().filter(day=self._day, instrument__underlying=future.instrument_id)
        self._rows = list(with_assumptions(rows).select_related("instrument__product"))

    def corrections(self, source: PriceCorrection | None = None) -> list[PriceCorrection]:
        """For each that had a price and now has another. None is saved.

        One that is left with no volatility keeps the one that it had.
        """
        if not self._rows:
            return []
        prices, stated = self._prices(), self._stated
        kept = {
            row.instrument: Assumption(row.volatility_in_force, row.rate_in_force, "kept as it was")
            for row in self._rows
            if row.instrument not in prices and row.instrument_id not in stated
        }
        for series in kept:
            series.underlying = self._future.instrument
        prices |= model_prices(kept, self._ticks, self._day) if kept else {}
        return [
            PriceCorrection(
                price=row,
                old_ticks=row.ticks_in_force,
                new_ticks=new.ticks,
                source=source,
                basis=new.basis,
                volatility=new.volatility,
                rate=new.rate,
                is_incidental=True,
            )
            for row in self._rows
            if (new := prices.get(row.instrument))
            and new.ticks is not None
            and new.ticks != row.ticks_in_force
        ]

    def price_of(self, series: Instrument, stated_ticks: int | None) -> Price | None:
        """With its volatility. None if there is none."""
        self._stated.pop(series.pk, None)
        if stated_ticks is not None:
            self._stated[series.pk] = EnteredPrice(price_ticks=stated_ticks)
        return self._prices().get(series)

    def _prices(self) -> dict[Instrument, Price]:
        month = list(self._future.instrument.series.select_related("product"))
        if self._future.is_final:
            return {each: final_price(each, self._ticks) for each in month}
        day, stated = self._day, self._stated
        options = _OptionsNow(day, close_of(day), month, entered=stated, awaiting_busts={})
        return options.of_month(month, self._ticks)

    @cached_property
    def _stated(self) -> dict[int, EnteredPrice]:
        """Those that staff entered or asked for, at the prices that they stand at."""
        ids = _stated_on(self._day)
        stated = (row for row in self._rows if row.instrument_id in ids)
        return {row.instrument_id: EnteredPrice(price_ticks=row.ticks_in_force) for row in stated}


def _stated_on(day: date) -> set[int]:
    entered = EnteredPrice.objects.in_force().filter(day=day).values_list("instrument", flat=True)
    asked = PriceCorrection.objects.filter(~Q(last_entered_id=None), price__day=day)
    return {*entered, *asked.values_list("price__instrument", flat=True)}


def about_followers(corrections: Sequence[PriceCorrection]) -> list[str]:
    """One sentence for each day, in place of one for each series."""
    changed = {(each.price.day, each.price_id) for each in corrections if each.is_incidental}
    counts = Counter(day for day, _ in changed)
    return [
        f"The prices of {n:,} series of options follow, for {day}."
        for day, n in sorted(counts.items())
    ]
