"""When a series expires, and until when its holders can decline to exercise it.

Nothing here is stored, so a deadline follows an early close, a holiday or a moved last day.
"""

from datetime import date, datetime, timedelta

from django.db import connection
from django.db.models import Exists, OuterRef, QuerySet

from contracts.calendars import Calendars
from contracts.days import close_of, current_day, settled_through
from contracts.models import Instrument, SettlementPrice
from core.clock import DUBAI
from core.refusals import Refusal
from matching.market_time import is_mock_market
from settlement.exercise.expiry import HELD

DECLINE_WINDOW = timedelta(minutes=15)


def deadline_on(day: date) -> datetime:
    return close_of(day) + DECLINE_WINDOW


def in_words(deadline: datetime) -> str:
    return f"{deadline.astimezone(DUBAI):%H:%M:%S on %Y-%m-%d}, Dubai time".replace(":00 on", " on")


def expiry_day(series: Instrument, calendars: Calendars) -> date:
    """Of one that is still to expire. A late holiday on its last day can put that off."""
    return max(calendars.on_or_before(series.last_trading_day), current_day() or date.min)


def unexpired_series(settled: date | None) -> QuerySet[Instrument]:
    """Those that have ever been held, and that no run up to that day has ended."""
    final = SettlementPrice.objects.filter(instrument=OuterRef("underlying"), is_final=True)
    held = Instrument.objects.filter(underlying__isnull=False, last_traded_on__isnull=False)
    return held.filter(~Exists(final), last_trading_day__gt=settled or date.min)


def ending_on(day: date, settled: date | None) -> list[Instrument]:
    """The series that have ever been held and that the day's run will end, or an earlier one's."""
    next_day = Calendars.current().next_business_day(day)
    ending = unexpired_series(settled).filter(last_trading_day__lt=next_day)
    return list(ending.select_related("underlying"))


def waits_for_declines(day: date, now: datetime) -> bool:
    """A demo's clock never gets past the close, so there the run itself ends the window."""
    if now >= deadline_on(day) or is_mock_market():
        return False
    settled = settled_through()
    if not (series := ending_on(day, settled)):
        return False
    # For a later day than the open one, positions are not known yet.
    if day != current_day():
        return any(each.last_trading_day >= day for each in series)
    parameters = {"day": day, "previous_day": settled, "instruments": [s.pk for s in series]}
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT EXISTS (SELECT FROM {HELD})", parameters)
        return cursor.fetchone()[0]


def check_declines_are_in(day: date, now: datetime) -> None:
    if waits_for_declines(day, now):
        message = (
            f"Options expire on {day}, and their holders can decline to exercise until "
            f"{in_words(deadline_on(day))}. The run waits for that."
        )
        raise Refusal("decline_window_open", message)
