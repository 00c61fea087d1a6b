"""Changing the calendars, a year's list at a time or a day at a time."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Q

from contracts.calendars import SATURDAY, Calendars
from contracts.days import (
    check_unsettled,
    current_day,
    is_late_holiday,
    open_day,
    reopen_current_day,
    settled_through,
)
from contracts.hooks import AFTER_CALENDAR_CHANGE, OBSTACLES_TO_CALLING_OFF
from contracts.instruments import follow_rules
from contracts.models import BusinessDay, Calendar, Holiday
from core import audit_log
from core.audit_log import Stamp
from core.clock import dubai_date
from core.loading import Effect, Outcome
from core.locks import changing_book
from core.refusals import Refusal

# With more than this, a month might have no day to expire on.
_MOST_HOLIDAYS_A_MONTH = 12

Year = Mapping[date, str]


@dataclass(frozen=True)
class CalendarChange:
    """The exchange's weekdays that became holidays and that ceased to be, and the open day."""

    declared: frozenset[date]
    called_off: frozenset[date]
    open_before: date | None
    open_now: date | None


def add_holiday(*, calendar: str, day: date, name: str, stamp: Stamp) -> Outcome:
    """Or rename one. A year that had the built-in holidays keeps them, as its own list."""
    with changing_book():
        old = Calendars.current().holidays(calendar, day.year)
        if old.get(day) == name:
            return Outcome.of(Effect.UNCHANGED)
        new = old | {day: name}
        check_holiday(calendar, day, new, days_past_closing(stamp.at))
        with changing_calendars([day.year], stamp) as notes:
            _store_year(calendar, day.year, new)
            before = {str(day): old[day]} if day in old else None
            subject = f"{calendar} {day.year}"
            audit_log.record(stamp, "holiday set", subject, before=before, after={str(day): name})
        return Outcome.of(Effect.CHANGED if before else Effect.ADDED, notes)


def remove_holiday(*, calendar: str, day: date, stamp: Stamp) -> Outcome:
    with changing_book():
        remaining = dict(Calendars.current().holidays(calendar, day.year))
        if day not in remaining:
            return Outcome.of(Effect.UNCHANGED)
        is_over = day < dubai_date(stamp.at) or not is_late_holiday(day)
        if calendar == Calendar.EXCHANGE and is_over:
            check_unsettled(day, settled_through())
        before = {str(day): remaining.pop(day)}
        if not remaining:
            message = "a year with no holiday would get the built-in ones back: add another first"
            raise Refusal("last_holiday", message, field="date")
        with changing_calendars([day.year], stamp) as notes:
            _store_year(calendar, day.year, remaining)
            audit_log.record(stamp, "holiday removed", f"{calendar} {day.year}", before=before)
        return Outcome.of(Effect.CHANGED, notes)


def days_in_use() -> set[date]:
    """Those that have business to settle, or are settled."""
    in_use = BusinessDay.objects.filter(Q(has_movements=True) | Q(settled_at__isnull=False))
    return set(in_use.values_list("date", flat=True))


def days_past_closing(now: datetime) -> set[date]:
    """Those in use that are over, and so cannot become holidays."""
    are_already = Holiday.objects.filter(came_late=True).values_list("date", flat=True)
    return {day for day in days_in_use() if day < dubai_date(now)} - set(are_already)


def has_passed(day: date, open_now: BusinessDay, now: datetime) -> bool:
    """A book that replays the past opens each day late, and none of its days has passed for it."""
    return day < dubai_date(now) and dubai_date(open_now.opened_at) <= open_now.date


def check_holiday(calendar: str, day: date, its_year: Year, in_use: set[date]) -> None:
    if calendar == Calendar.EXCHANGE and day in in_use:
        message = f"{day} has trades or is settled, so it is no holiday"
        raise Refusal("day_in_use", message, field="date")
    closed = sum(d.month == day.month and d.weekday() < SATURDAY for d in its_year)
    if closed > _MOST_HOLIDAYS_A_MONTH:
        message = f"more than {_MOST_HOLIDAYS_A_MONTH} weekdays of {day:%B %Y} are holidays"
        raise Refusal("too_many_holidays", message, field="date")


def replace_year(calendar: str, year: int, old: Year, new: Year, stamp: Stamp) -> None:
    """Call it inside `changing_book()` and `changing_calendars`."""
    _store_year(calendar, year, new)
    before, after = ({str(day): name for day, name in days.items()} for days in (old, new))
    audit_log.record(stamp, "holidays replaced", f"{calendar} {year}", before=before, after=after)


@contextmanager
def changing_calendars(years: Iterable[int], stamp: Stamp) -> Iterator[list[str]]:
    """Afterwards moves all that hangs on these years' holidays, and fills the list with notes."""
    years = set(years)
    before, open_before = _exchange_holidays(years), current_day()
    notes: list[str] = []
    yield notes
    after = _exchange_holidays(years)
    for day in sorted(before - after):
        _reopen(day, open_before, stamp.at)
    notes += [_late_note(day) for day in sorted((after - before) & days_in_use())]
    notes += follow_calendars(stamp)
    if before != after:
        change = CalendarChange(after - before, before - after, open_before, current_day())
        notes += [note for follow in AFTER_CALENDAR_CHANGE for note in follow(change, stamp)]


def follow_calendars(stamp: Stamp) -> list[str]:
    """Bring the open day and the instruments into line. Returns notes for staff."""
    reopen_current_day(now=stamp.at)
    return follow_rules(stamp=stamp)


def _exchange_holidays(years: set[int]) -> frozenset[date]:
    calendars = Calendars.current()
    days = (day for year in years for day in calendars.holidays(Calendar.EXCHANGE, year))
    return frozenset(day for day in days if day.weekday() < SATURDAY)


def _reopen(day: date, open_before: date | None, now: datetime) -> None:
    """A holiday before the open day becomes the open day, if the market can still go back."""
    last_settled, today = settled_through(), dubai_date(now)
    if open_before is None or day >= open_before or (last_settled and day <= last_settled):
        return
    if last_settled is None and day < today:
        return  # The book started after it.
    following = BusinessDay.objects.get(date=open_before)
    causes = [cause for ask in OBSTACLES_TO_CALLING_OFF for cause in ask(day)]
    if has_passed(day, following, now):
        causes.append("The day has passed.")
    if following.closed_at:
        causes.append(f"{following} has closed.")
    if causes:
        message = f"It is too late to call off the holiday of {day}. {' '.join(causes)}"
        raise Refusal("holiday_passed", message, field="date")
    open_day(day, now=now)


def _late_note(day: date) -> str:
    return (
        f"Warning: {day} has business already, so it is still settled. "
        "Nothing more trades on it, and nothing falls due."
    )


def _store_year(calendar: str, year: int, holidays: Year) -> None:
    in_use = days_in_use() if calendar == Calendar.EXCHANGE else set()
    Holiday.objects.filter(calendar=calendar, date__year=year).delete()
    Holiday.objects.bulk_create(
        Holiday(calendar=calendar, date=day, name=name, came_late=day in in_use)
        for day, name in holidays.items()
    )
