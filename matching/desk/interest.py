"""Open interest and volume, by instrument id. They count trades from every source."""

from datetime import date

from django.db import connection
from django.db.models import Sum

from clearing.models import Trade
from matching.desk.sharing import shared

# A settled day has positions of its own. Any other adds its movements to the last close.
_LONG_LOTS = """
    WITH last_close AS (
        SELECT coalesce(max(date), '-infinity') AS day FROM contracts_businessday
        WHERE settled_at IS NOT NULL AND date <= %(day)s)
    SELECT instrument_id, sum(net)::bigint FROM (
        SELECT instrument_id, sum(lots) AS net FROM (
            SELECT account_id, instrument_id, lots FROM clearing_position
            WHERE day = (SELECT day FROM last_close)
            UNION ALL
            SELECT account_id, instrument_id, lots FROM clearing_movement
            WHERE day > (SELECT day FROM last_close) AND day <= %(day)s) parts
        GROUP BY account_id, instrument_id) held
    WHERE net > 0 GROUP BY instrument_id
"""


def open_interest(day: date) -> dict[int, int]:
    """All long lots at the day's end or, for the open day, now. It can be some seconds old."""

    def work_out() -> list[tuple[int, int]]:
        with connection.cursor() as cursor:
            cursor.execute(_LONG_LOTS, {"day": day})
            return cursor.fetchall()

    return dict(shared(f"open interest:{day}", work_out))


def volumes(day: date) -> dict[int, int]:
    """Wholesale and loaded trades too, which the engine never sees. It can be some seconds old."""
    trades = Trade.objects.in_their_run().filter(day=day)
    sums = trades.values_list("instrument").annotate(Sum("lots"))
    return dict(shared(f"volumes:{day}", lambda: list(sums)))
