"""Changing the calendars, a year's list at a time or a day at a time."""

from collections.abc import Mapping
from datetime import date

from django.db.models import Q

from contracts.calendars import SATURDAY, Calendars
from contracts.days import check_unsettled, reopen_current_day, settled_through
from contracts.instruments import follow_rules
from contracts.models import BusinessDay, Calendar, Holiday
from core import audit_log
from core.audit_log import Stamp
from core.loading import Effect, Outcome
from core.locks import changing_book
from core.refusals import Refusal

# With more than this, a month might have no day to expire on.
_MOST_HOLIDAYS_A_MONTH = 12

Year = Mapping[date, str]


def add_holiday(*, calendar: str, day: date, name: str, stamp: Stamp) -> Outcome:
    """Or rename one. A year that had the built-in holidays keeps them, as its own list."""
    with changing_book():
        old = Calendars.current().holidays(calendar, day.year)
        if old.get(day) == name:
            return Outcome.of(Effect.UNCHANGED)
        new = old | {day: name}
        check_holiday(calendar, day, new, days_in_use())
        _store_year(calendar, day.year, new)
        before = {str(day): old[day]} if day in old else None
        subject = f"{calendar} {day.year}"
        audit_log.record(stamp, "holiday set", subject, before=before, after={str(day): name})
        return Outcome.of(Effect.CHANGED if before else Effect.ADDED, follow_calendars(stamp))


def remove_holiday(*, calendar: str, day: date, stamp: Stamp) -> Outcome:
    with changing_book():
        remaining = dict(Calendars.current().holidays(calendar, day.year))
        if day not in remaining:
            return Outcome.of(Effect.UNCHANGED)
        if calendar == Calendar.EXCHANGE:
            check_unsettled(day, settled_through())
        before = {str(day): remaining.pop(day)}
        if not remaining:
            message = "a year with no holiday would get the built-in ones back: add another first"
            raise Refusal("last_holiday", message, field="date")
        _store_year(calendar, day.year, remaining)
        audit_log.record(stamp, "holiday removed", f"{calendar} {day.year}", before=before)
        return Outcome.of(Effect.CHANGED, follow_calendars(stamp))


def days_in_use() -> set[date]:
    in_use = BusinessDay.objects.filter(Q(has_movements=True) | Q(closed_at__isnull=False))
    return set(in_use.values_list("date", flat=True))


def check_holiday(calendar: str, day: date, its_year: Year, in_use: set[date]) -> None:
    if calendar == Calendar.EXCHANGE and day in in_use:
        message = f"{day} has trades or is settled, so it is no holiday"
        raise Refusal("day_in_use", message, field="date")
    closed = sum(d.month == day.month and d.weekday() < SATURDAY for d in its_year)
    if closed > _MOST_HOLIDAYS_A_MONTH:
        message = f"more than {_MOST_HOLIDAYS_A_MONTH} weekdays of {day:%B %Y} are holidays"
        raise Refusal("too_many_holidays", message, field="date")


def replace_year(calendar: str, year: int, old: Year, new: Year, stamp: Stamp) -> None:
    """Call it inside `changing_book()`, and then `follow_calendars`."""
    _store_year(calendar, year, new)
    before, after = ({str(day): name for day, name in days.items()} for days in (old, new))
    audit_log.record(stamp, "holidays replaced", f"{calendar} {year}", before=before, after=after)


def follow_calendars(stamp: Stamp) -> list[str]:
    """Bring the open day and the instruments into line. Returns notes for staff."""
    reopen_current_day(now=stamp.at)
    return follow_rules(stamp=stamp)


def _store_year(calendar: str, year: int, holidays: Year) -> None:
    Holiday.objects.filter(calendar=calendar, date__year=year).delete()
    Holiday.objects.bulk_create(
        Holiday(calendar=calendar, date=day, name=name) for day, name in holidays.items()
    )
