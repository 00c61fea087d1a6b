"""Dubai time. Only commands, views and tasks read the clock; services are told the time."""

from datetime import UTC, date, datetime, time, timedelta, timezone

# The UAE keeps no daylight saving, so a fixed offset is exact.
DUBAI = timezone(timedelta(hours=4), "Dubai")


def now() -> datetime:
    return datetime.now(UTC)


def dubai_date(moment: datetime) -> date:
    return moment.astimezone(DUBAI).date()


def dubai_moment(day: date, clock_time: time) -> datetime:
    return datetime.combine(day, clock_time, DUBAI)
