"""Which days each of the calendars is open."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from functools import cache

from contracts.models import Calendar, Holiday
from contracts.mumbai import mumbai_holidays

ONE_DAY = timedelta(days=1)
SATURDAY = 5


@cache
def built_in_holidays(calendar: str, year: int) -> dict[date, str]:
    import holidays  # slow to import, and most commands never get here
    from dateutil.easter import easter

    match calendar:
        case Calendar.EXCHANGE:
            return {
                date(year, 1, 1): "New Year's Day",
                easter(year) - 2 * ONE_DAY: "Good Friday",
                date(year, 12, 25): "Christmas Day",
            }
        case Calendar.DUBAI:
            return dict(holidays.country_holidays("AE", years=year, language="en_US"))
        case Calendar.MUMBAI:
            return mumbai_holidays(year)
        case Calendar.SEOUL:
            kinds = holidays.PUBLIC, holidays.BANK
            korea = holidays.country_holidays("KR", years=year, language="en_US", categories=kinds)
            return dict(korea)
        case _:
            return dict(holidays.financial_holidays("NYSE", years=year))


class Calendars:
    """The calendars as they stood when this object was made."""

    def __init__(self, loaded: Iterable[Holiday]) -> None:
        self._loaded: dict[tuple[str, int], dict[date, str]] = defaultdict(dict)
        self._came_late: set[date] = set()
        for holiday in loaded:
            self._loaded[holiday.calendar, holiday.date.year][holiday.date] = holiday.name
            if holiday.came_late:
                self._came_late.add(holiday.date)

    @classmethod
    def current(cls) -> "Calendars":
        return cls(Holiday.objects.all())

    def holidays(self, calendar: str, year: int) -> dict[date, str]:
        return self._loaded.get((calendar, year)) or built_in_holidays(calendar, year)

    def is_open(self, day: date, *calendars: str) -> bool:
        """Whether all the calendars are open. With none named, here and below, the exchange's."""
        return day.weekday() < SATURDAY and not any(
            day in self.holidays(calendar, day.year)
            and not (calendar == Calendar.EXCHANGE and day in self._came_late)
            for calendar in calendars or [Calendar.EXCHANGE]
        )

    def payment_day(self, day: date, *calendars: str) -> date:
        """This day or the first after it on which anything can fall due."""
        while day in self._came_late or not self.is_open(day, *calendars):
            day += ONE_DAY
        return day

    def on_or_before(self, day: date, *calendars: str) -> date:
        while not self.is_open(day, *calendars):
            day -= ONE_DAY
        return day

    def before(self, day: date, *calendars: str, count: int = 1) -> date:
        for _ in range(count):
            day = self.on_or_before(day - ONE_DAY, *calendars)
        return day

    def next_business_day(self, day: date) -> date:
        day += ONE_DAY
        while not self.is_open(day):
            day += ONE_DAY
        return day

    def why_closed(self, day: date) -> str:
        if day.weekday() >= SATURDAY:
            return f"{day} is a {day:%A}, not a business day"
        name = self.holidays(Calendar.EXCHANGE, day.year)[day]
        return f"{day} is an exchange holiday" + (f" ({name})" if name else "")


def add_months(month: date, count: int) -> date:
    """The first of the month that comes so many after this one."""
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def month_end(month: date) -> date:
    return add_months(month, 1) - ONE_DAY
