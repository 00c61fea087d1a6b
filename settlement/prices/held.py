"""The instruments for which a day needs a price and a rate."""

from datetime import date
from typing import Any

from django.db import connection

from clearing.models import Movement
from clearing.unloaded import counted, in_its_run
from contracts.days import settled_through

_TRADED = f"""
    SELECT id FROM contracts_instrument i
    WHERE last_traded_on >= %(day)s
      AND (SELECT true FROM clearing_trade t
           WHERE day = %(day)s AND instrument_id = i.id AND {in_its_run("t.id")}
           ORDER BY executed_at LIMIT 1)
"""
_LEFT_OPEN = "SELECT instrument_id FROM settlement_openinterest WHERE day = %(before)s AND lots > 0"
_REPAIRED = f"""
    SELECT DISTINCT instrument_id FROM clearing_movement
    WHERE day = %(day)s AND cause = {Movement.Cause.REPAIR.value}
      AND EXISTS (SELECT FROM corrections_repair WHERE made_on > %(before)s)
"""
_PARTS = f"""(
    SELECT account_id, instrument_id, lots,
           CASE WHEN underlying_id IS NULL THEN price_ticks ELSE 0 END AS price_ticks, 0 AS fee_lots
    FROM clearing_position JOIN contracts_settlementprice USING (day, instrument_id)
    JOIN contracts_instrument i ON i.id = instrument_id
    WHERE day = %(before)s AND lots <> 0 AND instrument_id = ANY (%(instruments)s::int[])
    UNION ALL
    SELECT account_id, instrument_id, lots, price_ticks, fee_lots FROM clearing_movement
    WHERE day = %(day)s AND instrument_id = ANY (%(instruments)s::int[])
      AND {counted("trade_id")}) parts"""
# One sum an instrument rules out nearly all, and spares the sum for each holding.
_MAY_BE_FLAT = f"""
    SELECT instrument_id FROM {_PARTS} GROUP BY instrument_id HAVING sum(lots * account_id) = 0
"""
_NOT_FLAT = f"""
    SELECT DISTINCT instrument_id FROM {_PARTS} GROUP BY instrument_id, account_id, price_ticks
    HAVING sum(lots) <> 0 OR sum(fee_lots) <> 0
"""


def held_on(day: date) -> set[int]:
    """Those that trade on the day, or that the day before and the repairs since leave open."""
    traded, repaired = _ids(_TRADED, day), repaired_on(day)
    return traded | (_ids(_LEFT_OPEN, day) | repaired) - _emptied(repaired - traded, day)


def repaired_on(day: date) -> set[int]:
    """Those in which a repair has brought lots into the open day, or taken them out."""
    return _ids(_REPAIRED, day)


def _emptied(instrument_ids: set[int], day: date) -> set[int]:
    """Every account's lots cancel at the price that they came at, so no price moves any cash."""
    flat = instrument_ids and _ids(_MAY_BE_FLAT, day, instruments=list(instrument_ids))
    return flat and flat - _ids(_NOT_FLAT, day, instruments=list(flat))


def _ids(query: str, day: date, **parameters: Any) -> set[int]:
    with connection.cursor() as cursor:
        cursor.execute(query, {"day": day, "before": settled_through()} | parameters)
        return {pk for (pk,) in cursor.fetchall()}
