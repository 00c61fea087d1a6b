"""Open interest, volume and value, by instrument id. They count trades from every source."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db import connection
from django.db.models import BigIntegerField, F, Max, Sum
from django.db.models.functions import Cast

from clearing.models import Trade
from contracts.models import BusinessDay
from core.money import nearest
from margin.live.interest import published_interest
from matching.desk.sharing import shared
from matching.hooks import SETTLED_INTEREST

TICK_LOTS = Cast("lots", BigIntegerField()) * F("price_ticks")

# A day that is not settled adds its movements to the last close.
_LONG_LOTS = """
    SELECT instrument_id, sum(net)::bigint FROM (
        SELECT instrument_id, sum(lots) AS net FROM (
            SELECT account_id, instrument_id, lots FROM clearing_position
            WHERE day = %(last_close)s
            UNION ALL
            SELECT account_id, instrument_id, lots FROM clearing_movement
            WHERE day > %(last_close)s AND day <= %(day)s) parts
        GROUP BY account_id, instrument_id) held
    WHERE net > 0 GROUP BY instrument_id
"""


def open_interest(day: date) -> dict[int, int]:
    """All long lots at the day's end or, for the open day, now. It can be some seconds old."""

    def work_out() -> list[tuple[int, int]]:
        settled = BusinessDay.objects.filter(date__lte=day).exclude(settled_at=None)
        last_close = settled.aggregate(day=Max("date"))["day"] or date.min
        if last_close == day:
            return [each for answer in SETTLED_INTEREST for each in answer(day)]
        with connection.cursor() as cursor:
            cursor.execute(_LONG_LOTS, {"day": day, "last_close": last_close})
            return cursor.fetchall()

    return published_interest(day) or dict(shared(f"open interest:{day}", work_out))


def volumes(day: date) -> dict[int, int]:
    return {pk: lots for pk, (lots, _) in turnover(day).items()}


def turnover(day: date) -> dict[int, tuple[int, int]]:
    """Lots, and lots times ticks. It can be some seconds old.

    Wholesale and loaded trades count too, which the engine never sees.
    """
    trades = Trade.objects.in_their_run().filter(day=day)
    sums = trades.values_list("instrument").annotate(Sum("lots"), value=Sum(TICK_LOTS))
    found = shared(f"turnover:{day}", lambda: [(pk, lots, int(value)) for pk, lots, value in sums])
    return {pk: (lots, value) for pk, lots, value in found}


def percent_change(price: Decimal | None, previous: Decimal | None) -> Decimal | None:
    if price is None or not previous:
        return None
    return Decimal(nearest(Fraction(price - previous) / Fraction(abs(previous)) * 10_000)).scaleb(
        -2
    )
