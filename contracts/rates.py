"""Finding the exchange rates that a day settles with."""

from datetime import date, datetime, time, timedelta

from django.db.models import (
    DateTimeField,
    OuterRef,
    QuerySet,
    Subquery,
)
from django.db.models.expressions import RawSQL

from contracts.calendars import ONE_DAY, Calendars
from contracts.models import Calendar, RbiRate, SpotRate, UnpublishedRbiDay
from core.clock import dubai_moment
from core.compiled import Slot, compiled

SPOT_WINDOW = timedelta(minutes=30)
# It steps from one currency to the next along the index, so years of rates cost nothing.
_A_RATE_OF_EACH = """
    WITH RECURSIVE found AS (
        (SELECT id, currency FROM contracts_spotrate ORDER BY currency LIMIT 1)
        UNION ALL
        SELECT next.* FROM found, LATERAL (
            SELECT id, currency FROM contracts_spotrate WHERE currency > found.currency
            ORDER BY currency LIMIT 1) next)
    SELECT id FROM found"""


def spot_currencies() -> QuerySet:
    """Each that has ever had a rate."""
    one_of_each = SpotRate.objects.filter(pk__in=RawSQL(_A_RATE_OF_EACH, ()))
    return one_of_each.values_list("currency", flat=True)


def latest_spot_rates(as_of: datetime | Slot | None = None) -> QuerySet[SpotRate]:
    """Each currency's newest in force."""
    rates = SpotRate.objects.in_force().filter(currency=OuterRef("currency"))
    rates = rates.filter(as_of__lte=as_of) if as_of else rates
    newest = Subquery(rates.order_by("-as_of", "-id").values("pk")[:1])
    ids = spot_currencies().values_list(newest)
    return SpotRate.objects.filter(pk__in=ids).order_by("currency")


def spot_rates_at(as_of: datetime) -> list[SpotRate]:
    """The same, as a list, which is several times as quick."""
    return _rates_at(as_of=as_of)


_rates_at = compiled(as_of=DateTimeField())(latest_spot_rates)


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
