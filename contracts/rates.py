"""Finding the exchange rates that a day settles with."""

from datetime import date, datetime, time, timedelta

from contracts.calendars import ONE_DAY, Calendars
from contracts.models import Calendar, RbiRate, SpotRate, UnpublishedRbiDay
from core.clock import dubai_moment

SPOT_WINDOW = timedelta(minutes=30)


def closing_spot(
    currency: str, *, day: date, close: datetime, even_set_aside: bool = False
) -> SpotRate | None:
    """The day's latest rate, if that is no older than the window before the close."""
    midnight = dubai_moment(day, time.min)
    rates = SpotRate.objects.standing() if even_set_aside else SpotRate.objects.in_force()
    rates = rates.filter(
        currency=currency,
        as_of__gte=max(close - SPOT_WINDOW, midnight),
        as_of__lt=midnight + ONE_DAY,
    )
    return rates.order_by("as_of", "id").last()


def rbi_rate(
    currency: str, *, day: date, calendars: Calendars, even_set_aside: bool = False
) -> RbiRate | date:
    """The rate that counts on the day, or else the day whose rate somebody has to load.

    An earlier rate stands in only across days on which none can have been published.
    """
    rates = RbiRate.objects.standing() if even_set_aside else RbiRate.objects.in_force()
    while True:
        if rate := rates.filter(day=day, currency=currency).order_by("id").last():
            return rate
        was_due = calendars.is_open(day, Calendar.MUMBAI)
        if was_due and not UnpublishedRbiDay.objects.filter(day=day).exists():
            return day
        day -= ONE_DAY
