"""Last trading days that rest on a year's built-in holidays, which can be wrong by a day."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from contracts import mumbai
from contracts.calendars import Calendars
from contracts.days import settled_through
from contracts.models import Calendar, Holiday, Instrument, Product
from contracts.terms import expiry_by_rule

_NAMES_SHOWN = 3
_ESTIMATED = (Calendar.MUMBAI, Calendar.DUBAI, Calendar.SEOUL)


class UnlistedYear(NamedTuple):
    calendar: str
    year: int
    instruments: list[str]  # The first to expire comes first.

    def __str__(self) -> str:
        names = ", ".join(self.instruments[:_NAMES_SHOWN])
        if (more := len(self.instruments) - _NAMES_SHOWN) > 0:
            names += f" and {more} more"
        return (
            f"No list of {Calendar(self.calendar).label} holidays is loaded for {self.year}, so "
            f"the last trading day of {names} rests on built-in dates, which can be wrong."
        )


class _Noting(Calendars):
    """Notes each estimated year that it is asked about. The other calendars follow fixed rules."""

    def __init__(self) -> None:
        super().__init__(Holiday.objects.all())
        self.estimated: set[tuple[str, int]] = set()

    def is_open(self, day: date, *calendars: str) -> bool:
        for calendar in calendars:
            is_fact = calendar == Calendar.MUMBAI and mumbai.is_on_record(day)
            can_move = calendar in _ESTIMATED and not is_fact
            if can_move and not self._loaded.get((calendar, day.year)):
                self.estimated.add((str(calendar), day.year))
        return super().is_open(day, *calendars)


def unlisted_years(*, only_traded: bool = False, through: date = date.max) -> list[UnlistedYear]:
    """For the outrights that are still to expire on the day that their rule gave them."""
    live = Instrument.objects.filter(
        near=None,
        follows_rule=True,
        last_trading_day__gt=settled_through() or date.min,
        last_trading_day__lte=through,
    )
    if only_traded:
        live = live.exclude(last_traded_on=None)
    live = live.select_related("product").prefetch_related("product__changes")
    in_order = live.order_by("last_trading_day", "name")
    return years_behind((each.name, each.product, each.expiry_month) for each in in_order)


def years_behind(expiries: Iterable[tuple[str, Product, date]]) -> list[UnlistedYear]:
    """Give it each instrument's name, product and month of expiry."""
    calendars, names = _Noting(), defaultdict(list)
    for name, product, month in expiries:
        calendars.estimated.clear()
        expiry_by_rule(product, month, calendars)
        for calendar, year in calendars.estimated:
            names[year, calendar].append(name)
    return [UnlistedYear(calendar, year, each) for (year, calendar), each in sorted(names.items())]
