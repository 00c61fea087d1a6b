"""Dubai time. Only commands, views and tasks read the clock; services are told the time."""

from datetime import UTC, date, datetime, time, timedelta, timezone

# The UAE keeps no daylight saving, so a fixed offset is exact.
DUBAI = timezone(timedelta(hours=4), "Dubai")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


def now() -> datetime:
    return datetime.now(UTC)


def dubai_date(moment: datetime) -> date:
    return moment.astimezone(DUBAI).date()


def dubai_moment(day: date, clock_time: time) -> datetime:
    return datetime.combine(day, clock_time, DUBAI)


def to_microseconds(moment: datetime) -> int:
    return (moment - _EPOCH) // _MICROSECOND


def from_microseconds(since_1970: int) -> datetime:
    return _EPOCH + since_1970 * _MICROSECOND
