"""The time in the market. It is the time on the wall, except in a demo.

A demo trades at any hour, so its clock is set inside the open business day and runs from there. In
the last hour it slows, and it never reaches the close: only staff end a demo's day.
"""

from collections.abc import Callable
from datetime import date, datetime, timedelta

from django.db.models import Max

from clearing.models import Trade
from contracts.days import current_day, scheduled_hours
from matching.models import MockClock

SLOW_FOR = timedelta(hours=1)
LATEST_START = timedelta(minutes=1)


def market_time(now: datetime) -> datetime:
    return market_clock()(now)


def market_clock() -> Callable[[datetime], datetime]:
    """Turns any number of moments on the wall into the market's, with no further query."""
    clock = MockClock.objects.last()
    if clock is None or (day := current_day()) is None:
        return lambda now: now
    opens, closes = scheduled_hours(day)
    return lambda now: mock_time(clock, now, closes=closes) if clock.day == day else opens


def is_mock_market() -> bool:
    return MockClock.objects.exists()


def mock_time(clock: MockClock, now: datetime, *, closes: datetime) -> datetime:
    moment = clock.market_at + max(now - clock.wall_at, timedelta(0))
    slows_at = max(clock.market_at, closes - SLOW_FOR)
    if moment <= slows_at or slows_at >= closes:
        return min(moment, closes)
    left = closes - slows_at
    return closes - left * (left / (left + (moment - slows_at)))


def set_mock_clock(day: date, *, not_before: datetime, now: datetime) -> MockClock:
    """Go on from the day's last activity, or follow the wall if that is later in the same day."""
    opens, closes = scheduled_hours(day)
    last_trade = Trade.objects.standing().filter(day=day).aggregate(at=Max("executed_at"))["at"]
    start = max(opens, not_before, min(last_trade or opens, closes - LATEST_START))
    if start < now < closes - SLOW_FOR:
        start = now
    return MockClock.objects.create(day=day, wall_at=now, market_at=start)
