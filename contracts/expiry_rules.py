"""Which months a product lists, and the last trading day in each. Both are stored as phrases."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

from contracts.calendars import Calendars, month_end
from contracts.models import Calendar

EXCHANGE, DUBAI, MUMBAI, US = Calendar.EXCHANGE, Calendar.DUBAI, Calendar.MUMBAI, Calendar.US
MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MOST_LISTED = 60
WEDNESDAY = 2

_NAMED_CYCLES = {"serial": " ".join(MONTH_NAMES), "quarterly": "mar jun sep dec"}
_FROM_THE_END = {"last": 1, "second-last": 2, "third-last": 3, "fourth-last": 4, "fifth-last": 5}
_MONTHS_EARLY = {"the month": 0, "the month before": 1, "the second month before": 2}


@dataclass(frozen=True)
class MonthCycle:
    delivery_months: frozenset[int]
    listed: int

    @classmethod
    def parse(cls, phrase: str) -> "MonthCycle":
        """Reads `12 serial`, `quarterly` or `Mar Jul Dec`. With no count, a year's worth."""
        words = phrase.lower().replace(",", " ").split()
        count = int(words.pop(0)) if words and words[0].isdecimal() else None
        names = _NAMED_CYCLES.get(" ".join(words), " ".join(words)).split()
        if not names or not set(names) <= set(MONTH_NAMES):
            raise ValueError("write it like '12 serial', 'quarterly' or 'Mar Jul Dec'")
        if count is not None and not 1 <= count <= MOST_LISTED:
            raise ValueError(f"a product lists 1 to {MOST_LISTED} months")
        months = frozenset(MONTH_NAMES.index(name) + 1 for name in names)
        return cls(months, count or len(months))


@dataclass(frozen=True)
class ExpiryRule:
    last_trading_day: Callable[[Calendars, date], date]  # given the month of expiry
    months_before_delivery: int = 0

    @classmethod
    def parse(cls, phrase: str) -> "ExpiryRule":
        phrase = " ".join(phrase.lower().split())
        if phrase == "rupee rule":
            return cls(_rupee)
        if phrase == "crude rule on us business days":
            return cls(partial(_crude, counting=US, avoiding=US), 1)
        if phrase == "crude rule then off mumbai holidays":
            return cls(partial(_crude, counting=EXCHANGE, avoiding=MUMBAI), 1)
        if found := re.fullmatch(r"([1-5]) business days? before the third wednesday", phrase):
            return cls(partial(_before_currency_delivery, days=int(found[1])))
        place, _, month = phrase.partition(" business day of ")
        if place in _FROM_THE_END and month in _MONTHS_EARLY:
            return cls(partial(_from_month_end, place=_FROM_THE_END[place]), _MONTHS_EARLY[month])
        raise ValueError(
            "write 'rupee rule', 'crude rule on US business days', 'crude rule then off Mumbai "
            "holidays', or a rule like '2 business days before the third Wednesday' or "
            "'third-last business day of the month before'"
        )


def currency_delivery_day(calendars: Calendars, month: date) -> date:
    third_wednesday = month + timedelta(days=(WEDNESDAY - month.weekday()) % 7 + 14)
    return calendars.on_or_before(third_wednesday, EXCHANGE, DUBAI)


def _before_currency_delivery(calendars: Calendars, month: date, *, days: int) -> date:
    day = calendars.before(currency_delivery_day(calendars, month), count=days)
    return calendars.on_or_before(day, EXCHANGE, DUBAI)


def _rupee(calendars: Calendars, month: date) -> date:
    last_working_day = calendars.on_or_before(month_end(month), MUMBAI)
    day = calendars.before(last_working_day, MUMBAI, count=2)
    return calendars.on_or_before(day, EXCHANGE, DUBAI, MUMBAI)


def _crude(calendars: Calendars, month: date, *, counting: str, avoiding: str) -> date:
    start = calendars.on_or_before(month.replace(day=25), counting)
    return calendars.on_or_before(calendars.before(start, counting, count=4), EXCHANGE, avoiding)


def _from_month_end(calendars: Calendars, month: date, *, place: int) -> date:
    return calendars.before(calendars.on_or_before(month_end(month)), count=place - 1)
