"""Which months a product lists, and the last trading day in each. Both are stored as phrases."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache, partial

from contracts.calendars import ONE_DAY, Calendars, month_end
from contracts.models import Calendar

EXCHANGE, DUBAI, MUMBAI, US = Calendar.EXCHANGE, Calendar.DUBAI, Calendar.MUMBAI, Calendar.US
MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MOST_LISTED = 60
WEDNESDAY = 2

_NAMED_CYCLES = {
    "serial": " ".join(MONTH_NAMES),
    "quarterly": "mar jun sep dec",
    "even months": " ".join(MONTH_NAMES[1::2]),
    "odd months": " ".join(MONTH_NAMES[::2]),
}
_FROM_THE_END = {"last": 1, "second-last": 2, "third-last": 3, "fourth-last": 4, "fifth-last": 5}
_FROM_THE_START = {"first": 1, "second": 2, "third": 3, "fourth": 4, "fifth": 5}
_MONTHS_EARLY = {"the month": 0, "the month before": 1, "the second month before": 2}
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday")
_WEEKDAY = f"({'|'.join(_WEEKDAYS)})"
_MOST_BUSINESS_DAYS = 23

# Given the month of expiry.
DayRule = Callable[[Calendars, date], date]


@dataclass(frozen=True)
class MonthCycle:
    """The nearest `listed` of the delivery months, and `then` those of another cycle after them."""

    delivery_months: frozenset[int]
    listed: int
    then: "MonthCycle | None" = None

    @classmethod
    @lru_cache
    def parse(cls, phrase: str) -> "MonthCycle":
        """Reads `12 serial`, `Mar Jul Dec` or `3 serial, 4 quarterly`. No count is a year's."""
        first, *rest = re.split(r"(?<=[a-z]) (?=[0-9])", _plain(phrase), maxsplit=1)
        words = first.split()
        count = int(words.pop(0)) if words and words[0].isdecimal() else None
        cycle = " ".join(words).removeprefix("of ")
        names = _NAMED_CYCLES.get(cycle, cycle).split()
        if not names or not set(names) <= set(MONTH_NAMES):
            raise ValueError(
                "write it like '12 serial', 'quarterly' or 'Mar Jul Dec', or with a second part, "
                "like '3 serial, 4 quarterly'"
            )
        months = frozenset(MONTH_NAMES.index(name) + 1 for name in names)
        found = cls(months, count or len(months), cls.parse(*rest) if rest else None)
        if count == 0 or sum(part.listed for part in found.parts) > MOST_LISTED:
            raise ValueError(f"a product lists 1 to {MOST_LISTED} months")
        return found

    @property
    def parts(self) -> list["MonthCycle"]:
        return [self, *(self.then.parts if self.then else ())]


@dataclass(frozen=True)
class ExpiryRule:
    last_trading_day: DayRule
    months_before_delivery: int = 0

    @classmethod
    @lru_cache
    def parse(cls, phrase: str) -> "ExpiryRule":
        phrase = _plain(phrase)
        if found := re.fullmatch(r"(.+) back off (.+) holidays", phrase):
            rule, avoiding = cls.parse(found[1]), set(found[2].split()) - {"and"}
            if not avoiding or not avoiding <= set(Calendar.values):
                raise ValueError(f"the calendars are: {', '.join(Calendar.values)}")
            backing_off = partial(_back_off, rule=rule.last_trading_day, avoiding=avoiding)
            return cls(backing_off, rule.months_before_delivery)
        if phrase == "rupee rule":
            return cls(_rupee)
        if phrase == "crude rule on us business days":
            return cls(partial(_crude, counting=US, avoiding=US), 1)
        if phrase == "crude rule then off mumbai holidays":
            return cls(partial(_crude, counting=EXCHANGE, avoiding=MUMBAI), 1)
        if found := re.fullmatch(r"([1-5]) business days? before the third wednesday", phrase):
            return cls(partial(_before_currency_delivery, days=int(found[1])))
        day, _, month = phrase.partition(" of ")
        months_early = _MONTHS_EARLY.get(month or "the month")
        if months_early is not None and (in_month := _day_in_month(day)):
            return cls(in_month, months_early)
        raise ValueError(
            "write 'rupee rule', 'crude rule on US business days', 'crude rule then off Mumbai "
            "holidays', or a rule like '2 business days before the third Wednesday' or "
            "'third-last business day of the month before', 'third Friday', '10th business day' "
            "or 'Monday before the third Wednesday, back off Dubai and Seoul holidays'"
        )


def _plain(phrase: str) -> str:
    return " ".join(phrase.lower().replace(",", " ").split())


def _day_in_month(phrase: str) -> DayRule | None:
    if found := re.fullmatch(r"(\S+) business day", phrase):
        if found[1] in _FROM_THE_END:
            return partial(_from_month_end, place=_FROM_THE_END[found[1]])
        number = re.fullmatch(r"([0-9]{1,2})(?:st|nd|rd|th)", found[1])
        place = int(number[1]) if number else _FROM_THE_START.get(found[1], 0)
        if 1 <= place <= _MOST_BUSINESS_DAYS:
            return partial(_from_month_start, place=place)
    # Not every month has a fifth of a weekday, nor a day before its first.
    pattern = f"(?:{_WEEKDAY} before the (?!first))?(first|second|third|fourth|last) {_WEEKDAY}"
    if found := re.fullmatch(pattern, phrase):
        earlier, nth, weekday = found[1], _FROM_THE_START.get(found[2]), _WEEKDAYS.index(found[3])
        days_back = (weekday - _WEEKDAYS.index(earlier) - 1) % 7 + 1 if earlier else 0
        return partial(_by_weekday, weekday=weekday, nth=nth, days_back=days_back)
    return None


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


def _from_month_start(calendars: Calendars, month: date, *, place: int) -> date:
    """A month with fewer business days gives its last."""
    day = month - ONE_DAY
    for _ in range(place):
        day = calendars.next_business_day(day)
    return calendars.on_or_before(min(day, month_end(month)))


def _by_weekday(
    calendars: Calendars, month: date, *, weekday: int, nth: int | None, days_back: int
) -> date:
    """With no `nth`, it is the month's last."""
    week = month + timedelta(weeks=nth - 1) if nth else month_end(month) - timedelta(days=6)
    day = week + timedelta(days=(weekday - week.weekday()) % 7 - days_back)
    return _open_in_its_month(calendars, day, EXCHANGE)


def _back_off(calendars: Calendars, month: date, *, rule: DayRule, avoiding: set[str]) -> date:
    return _open_in_its_month(calendars, rule(calendars, month), EXCHANGE, *avoiding)


def _open_in_its_month(calendars: Calendars, day: date, *names: str) -> date:
    """This day or the last open one before it. Where that is in another month, the next one."""
    if (earlier := calendars.on_or_before(day, *names)).month == day.month:
        return earlier
    while not calendars.is_open(day, *names):
        day += ONE_DAY
    return day
