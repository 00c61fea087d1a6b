"""`load holidays` and `load hours`."""

import re
from collections import defaultdict
from datetime import date, time

from django.db.models import Q

from contracts.calendars import SATURDAY, Calendars
from contracts.days import reopen_current_day
from contracts.instruments import follow_rules
from contracts.models import BusinessDay, Calendar, Holiday, TradingHours
from contracts.revisions import Revisions
from core import audit_log
from core.audit_log import Stamp
from core.files.reader import Row, Table
from core.files.spec import Column, Type
from core.loading import Effect, Loader, Outcome, one_of, store_rows
from core.refusals import Refusal

# With more than this, a month might have no day to expire on.
_MOST_HOLIDAYS_A_MONTH = 12
_TIME = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))? ?([AP]M)?")


def _store_holidays(table: Table, stamp: Stamp) -> Outcome:
    stored = {(h.calendar, h.date): h.name for h in Holiday.objects.all()}
    in_use = BusinessDay.objects.filter(Q(has_movements=True) | Q(closed_at__isnull=False))
    days_in_use = set(in_use.values_list("date", flat=True))
    years: dict[tuple[str, int], dict[date, str]] = defaultdict(dict)

    def collect(row: Row) -> Effect:
        calendar = one_of(row["calendar"], Calendar.values, field="calendar")
        day, name = row["date"], row["name"] or ""
        if calendar == Calendar.EXCHANGE and day in days_in_use:
            raise Refusal("day_in_use", f"{day} has trades or is settled, so it is no holiday")
        year = years[calendar, day.year]
        year[day] = name
        closed = sum(d.month == day.month and d.weekday() < SATURDAY for d in year)
        if closed > _MOST_HOLIDAYS_A_MONTH:
            message = f"more than {_MOST_HOLIDAYS_A_MONTH} weekdays of {day:%B %Y} are holidays"
            raise Refusal("too_many_holidays", message)
        if (calendar, day) not in stored:
            return Effect.ADDED
        return Effect.of_update(stored[calendar, day] != name)

    outcome = store_rows(table, collect, key=("calendar", "date"))
    table.problems.raise_if_any()
    before = Calendars.current()
    for (calendar, year), holidays in sorted(years.items()):
        old = before.holidays(calendar, year)
        dropped = sorted(d for d in old if d not in holidays)
        outcome.counts[Effect.CHANGED] += sum((calendar, d) in stored for d in dropped)
        if weekdays := [str(d) for d in dropped if d.weekday() < SATURDAY]:
            outcome.notes.append(f"No longer holidays in {calendar}: {', '.join(weekdays)}.")
        if dropped or any(stored.get((calendar, d)) != name for d, name in holidays.items()):
            _replace_year(calendar, year, old, holidays, stamp)
    if outcome.changed_anything:
        reopen_current_day(now=stamp.at)
        outcome.notes += follow_rules(stamp=stamp)
    return outcome


def _replace_year(
    calendar: str, year: int, old: dict[date, str], new: dict[date, str], stamp: Stamp
) -> None:
    Holiday.objects.filter(calendar=calendar, date__year=year).delete()
    Holiday.objects.bulk_create(Holiday(calendar=calendar, date=d, name=n) for d, n in new.items())
    before, after = ({str(day): name for day, name in days.items()} for days in (old, new))
    audit_log.record(stamp, "holidays replaced", f"{calendar} {year}", before=before, after=after)


def _store_hours(table: Table, stamp: Stamp) -> Outcome:
    revisions = Revisions(stamp)
    last_closed = BusinessDay.objects.filter(closed_at__isnull=False).last()

    def store(row: Row) -> Effect:
        opens, closes = _time_of_day(row, "opens"), _time_of_day(row, "closes")
        if closes <= opens:
            raise Refusal("bad_hours", "a day must close after it opens", field="closes")
        too_late = None
        if last_closed and row["effective_from"] <= last_closed.date:
            too_late = Refusal("day_closed", f"{last_closed} has closed: give a later day")
        key = {"effective_from": row["effective_from"]}
        values = {"opens": opens, "closes": closes}
        return revisions.put(TradingHours, key, values, refusal=too_late)

    outcome = store_rows(table, store, key=("effective_from",))
    revisions.save()
    return outcome


def _time_of_day(row: Row, column: str) -> time:
    found = _TIME.fullmatch(row[column].upper())
    if not found or (found[4] and not 1 <= int(found[1]) <= 12):
        message = f"'{row[column]}' is not a time of day like 23:55"
        raise Refusal("bad_hours", message, field=column)
    hour = int(found[1])
    if found[4]:
        hour = hour % 12 + (12 if found[4] == "PM" else 0)
    return time(hour, int(found[2]), int(found[3] or 0))


HOLIDAYS = Loader(
    [
        Column("calendar", Type.CODE),
        Column("date", Type.DATE),
        Column("name", Type.TEXT, optional=True),
    ],
    _store_holidays,
)
HOURS = Loader(
    [Column("effective_from", Type.DATE), Column("opens", Type.TEXT), Column("closes", Type.TEXT)],
    _store_hours,
)
