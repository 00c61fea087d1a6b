"""The day's trades as witnesses of a price."""

from collections.abc import Sequence
from datetime import date

from django.db import connection

from clearing.models import ERROR_IDS, FORMS_A_PRICE, Trade
from clearing.unloaded import stands
from contracts.hooks import TradeSought
from contracts.models.figures import FigureKind, is_set_aside, trade_is_not_set_aside

# An impossible trade is booked, but is no last price, no live mark and no reference for a bust.
SETS_A_MARK = FORMS_A_PRICE & ~is_set_aside(FigureKind.TRADE)
# A trade of `t` that somebody made and nobody has taken back.
IS_REAL = f"""t.kind < {Trade.Kind.REVERSAL.value} AND {stands("t.id")}
    AND t.id <> ALL (ARRAY({ERROR_IDS}))"""
_WITNESSES = f"""SELECT t.price_ticks, t.reference FROM clearing_trade t
    WHERE t.day = %(day)s AND t.instrument_id = s.instrument_id AND {IS_REAL}
      AND {trade_is_not_set_aside("t.id")}"""
_GAP = "abs(t.price_ticks - s.ticks)"
# The first branch nearly always ends at the day's last trade, and the second is then not run.
_NEAREST = f"""
    SELECT s.place, found.*
    FROM unnest(%(ids)s::int[], %(ticks)s::bigint[], %(bands)s::bigint[], %(own)s::int[])
        WITH ORDINALITY s (instrument_id, ticks, band, own, place),
    LATERAL (({_WITNESSES} AND {_GAP} <= s.band ORDER BY t.executed_at DESC OFFSET s.own LIMIT 1)
             UNION ALL ({_WITNESSES} ORDER BY {_GAP}, t.id OFFSET s.own LIMIT 1)
             LIMIT 1) found
"""


def nearest_trades(day: date, sought: Sequence[TradeSought]) -> dict[TradeSought, tuple[int, str]]:
    columns = (list(map(int, column)) for column in zip(*sought, strict=True))
    parameters = dict(zip(("ids", "ticks", "bands", "own"), columns, strict=True))
    with connection.cursor() as cursor:
        cursor.execute(_NEAREST, {"day": day, **parameters})
        return {sought[place - 1]: (ticks, name) for place, ticks, name in cursor.fetchall()}


def prices_set_aside(day: date) -> dict[int, tuple[int, int]]:
    """The lowest and the highest price among each instrument's impossible regular trades."""
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT instrument_id, min(price_ticks), max(price_ticks) FROM clearing_trade t
            WHERE t.id IN (SELECT figure_id FROM contracts_setaside WHERE kind = 'trade')
              AND t.day = %s AND t.kind = %s AND {IS_REAL} GROUP BY 1""",
            [day, Trade.Kind.REGULAR.value],
        )
        return {pk: (low, high) for pk, low, high in cursor.fetchall()}
