"""`load holidays` and `load hours`."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, time

from contracts.calendars import SATURDAY, Calendars
from contracts.holidays import changing_calendars, check_holiday, days_past_closing, replace_year
from contracts.hours import set_hours
from contracts.models import Calendar, Holiday
from core.audit_log import Stamp
from core.files.reader import Row, Table
from core.files.spec import Column, Type
from core.loading import Effect, Loader, Outcome, one_of, store_rows
from core.refusals import Refusal

_LONGEST_NAME = 200
_TIME = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))? ?([AP]M)?")


def _store_holidays(table: Table, stamp: Stamp) -> Outcome:
    stored = {(h.calendar, h.date): h.name for h in Holiday.objects.all()}
    in_use = days_past_closing(stamp.at)
    years: dict[tuple[str, int], dict[date, str]] = defaultdict(dict)

    def collect(row: Row) -> Effect:
        calendar = one_of(row["calendar"], Calendar.values, field="calendar")
        day, name = row["date"], row["name"] or ""
        year = years[calendar, day.year]
        year[day] = name
        check_holiday(calendar, day, year, in_use)
        if (calendar, day) not in stored:
            return Effect.ADDED
        return Effect.of_update(stored[calendar, day] != name)

    outcome = store_rows(table, collect, key=("calendar", "date"), rows=_one_row_a_day(table))
    table.problems.raise_if_any()
    before, replaced = Calendars.current(), []
    for (calendar, year), holidays in sorted(years.items()):
        old = before.holidays(calendar, year)
        dropped = sorted(d for d in old if d not in holidays)
        outcome.counts[Effect.CHANGED] += sum((calendar, d) in stored for d in dropped)
        if weekdays := [str(d) for d in dropped if d.weekday() < SATURDAY]:
            outcome.notes.append(f"No longer holidays in {calendar}: {', '.join(weekdays)}.")
        if dropped or any(stored.get((calendar, d)) != name for d, name in holidays.items()):
            replaced.append((calendar, year, old, holidays))
    if replaced:
        with changing_calendars((year for _, year in years), stamp) as notes:
            for each in replaced:
                replace_year(*each, stamp)
        outcome.notes += notes
    return outcome


def _one_row_a_day(table: Table) -> Iterator[Row]:
    """Two holidays on one day are one, with both names."""
    rows, names = list(table.rows()), defaultdict[tuple[str, date], list[str]](list)
    for row in rows:
        names[row["calendar"], row["date"]].append(row["name"])
    for row in rows:
        name = " / ".join(filter(None, dict.fromkeys(names[row["calendar"], row["date"]])))
        yield Row(row.line, row.values | {"name": name[:_LONGEST_NAME]})


def _store_hours(table: Table, stamp: Stamp) -> Outcome:
    def store(row: Row) -> Effect:
        opens, closes = _time_of_day(row, "opens"), _time_of_day(row, "closes")
        return set_hours(
            effective_from=row["effective_from"], opens=opens, closes=closes, stamp=stamp
        )

    return store_rows(table, store, key=("effective_from",))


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
    [
        Column("effective_from", Type.DATE, earliest="the start"),
        Column("opens", Type.TEXT),
        Column("closes", Type.TEXT),
    ],
    _store_hours,
)
