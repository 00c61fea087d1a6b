"""Finding the exchange rates that a day settles with."""

from datetime import date, datetime, time, timedelta

from contracts.calendars import ONE_DAY, Calendars
from contracts.models import Calendar, RbiRate, SpotRate, UnpublishedRbiDay
from core.clock import dubai_moment

SPOT_WINDOW = timedelta(minutes=30)


def closing_spot(currency: str, *, day: date, close: datetime) -> SpotRate | None:
    """The day's latest rate, if that is no older than the window before the close."""
    midnight = dubai_moment(day, time.min)
    rates = SpotRate.objects.filter(
        currency=currency,
        as_of__gte=max(close - SPOT_WINDOW, midnight),
        as_of__lt=midnight + ONE_DAY,
    )
    return rates.order_by("as_of", "id").last()


def rbi_rate(currency: str, *, day: date, calendars: Calendars) -> RbiRate | date:
    """The rate that counts on the day, or else the day whose rate somebody has to load.

    An earlier rate stands in only across days on which none can have been published.
    """
    while True:
        if rate := RbiRate.objects.filter(day=day, currency=currency).order_by("id").last():
            return rate
        was_due = calendars.is_open(day, Calendar.MUMBAI)
        if was_due and not UnpublishedRbiDay.objects.filter(day=day).exists():
            return day
        day -= ONE_DAY
