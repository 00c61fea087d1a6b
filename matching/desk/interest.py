"""Open interest and volume, by instrument id. They count trades from every source."""

from datetime import date

from django.db import connection
from django.db.models import Max, Sum

from clearing.models import Trade
from contracts.models import BusinessDay
from matching.desk.sharing import shared

# A settled day has positions of its own. Any other adds its movements to the last close.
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
        with connection.cursor() as cursor:
            cursor.execute(_LONG_LOTS, {"day": day, "last_close": last_close})
            return cursor.fetchall()

    return dict(shared(f"open interest:{day}", work_out))


def volumes(day: date) -> dict[int, int]:
    """Wholesale and loaded trades too, which the engine never sees. It can be some seconds old."""
    trades = Trade.objects.in_their_run().filter(day=day)
    sums = trades.values_list("instrument").annotate(Sum("lots"))
    return dict(shared(f"volumes:{day}", lambda: list(sums)))
