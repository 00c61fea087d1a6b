"""The run's work on the big tables: closing what expires, and the day's position rows."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import connection

from clearing.models import Movement
from contracts.models import SettlementPrice
from contracts.terms import FEE_PLACES, FEES, terms_on
from margin.variation import cents_per_tick, rounded_cents_sql

_FEE_UNITS_PER_CENT = 10 ** (FEE_PLACES - 2)

_CLOSE_EXPIRING = """
    INSERT INTO clearing_movement
        (day, account_id, instrument_id, lots, price_ticks, fee_lots, cause)
    SELECT %(day)s, account_id, instrument_id, -sum(lots), final.price_ticks, 0, %(cause)s
    FROM (SELECT account_id, instrument_id, lots FROM clearing_position WHERE day = %(previous_day)s
          UNION ALL
          SELECT account_id, instrument_id, lots FROM clearing_movement WHERE day = %(day)s) held
    JOIN unnest(%(ids)s::int[], %(prices)s::int[]) final (instrument_id, price_ticks)
        USING (instrument_id)
    GROUP BY account_id, instrument_id, final.price_ticks
    HAVING sum(lots) <> 0
    ORDER BY account_id, instrument_id
"""

# Variation margin is lots x price - cost, where lots carried in cost the previous price.
_STORE_POSITIONS = f"""
    INSERT INTO clearing_position (
        day, account_id, instrument_id, lots, variation_ticks, variation_usd_cents,
        {", ".join(f"{fee}_fee_cents" for fee in FEES)})
    SELECT %(day)s, account_id, instrument_id, lots, ticks,
           coalesce(ticks * whole_cents, {rounded_cents_sql("(ticks * cents)", "ties_to_even")}),
           {
    ", ".join(
        f"(fee_lots * {fee}_fee + {_FEE_UNITS_PER_CENT // 2}) / {_FEE_UNITS_PER_CENT}"
        for fee in FEES
    )
}
    FROM (SELECT account_id, instrument_id, sum(carried)::bigint AS carried,
                 sum(moved)::bigint AS moved, sum(cost)::bigint AS cost, sum(fee_lots) AS fee_lots
          FROM (SELECT account_id, instrument_id, lots AS carried, 0 AS moved, 0 AS cost,
                       0 AS fee_lots
                FROM clearing_position WHERE day = %(previous_day)s AND lots <> 0
                UNION ALL
                SELECT account_id, instrument_id, 0, lots, lots * price_ticks, fee_lots
                FROM clearing_movement WHERE day = %(day)s) parts
          GROUP BY account_id, instrument_id) sums
    LEFT JOIN unnest(%(ids)s::int[], %(prices)s::int[], %(previous)s::int[], %(cents)s::numeric[],
                     %(whole_cents)s::bigint[], %(ties_to_even)s::bool[],
                     {", ".join(f"%({fee})s::bigint[]" for fee in FEES)})
        mark (instrument_id, price, previous, cents, whole_cents, ties_to_even,
              {", ".join(f"{fee}_fee" for fee in FEES)}) USING (instrument_id),
    LATERAL (SELECT carried + moved AS lots,
                    (carried + moved) * price - carried * previous - cost AS ticks) result
    ORDER BY account_id, instrument_id
"""


def close_expiring(day: date, previous_day: date | None, prices: Sequence[SettlementPrice]) -> None:
    """Move every position in an instrument that ends today out at its final price."""
    if final := [price for price in prices if price.is_final]:
        _execute(_CLOSE_EXPIRING, day, previous_day, final, cause=Movement.Cause.EXPIRY.value)


def store_positions(
    day: date, previous_day: date | None, prices: Sequence[SettlementPrice]
) -> None:
    """Merge the day's movements into the positions of the day before.

    A holding with no price here would leave a null, which the table refuses.
    """
    # An opening day needs no rate, as its positions enter at the day's own price.
    cents = [cents_per_tick(p.instrument.product, p.usd_rate or Decimal(0)) for p in prices]
    terms = [terms_on(price.instrument.product, day) for price in prices]
    _execute(
        _STORE_POSITIONS,
        day,
        previous_day,
        prices,
        previous=[price.previous_ticks or 0 for price in prices],
        cents=[amount.normalize() for amount in cents],
        whole_cents=[int(amount) if amount == int(amount) else None for amount in cents],
        ties_to_even=[price.ties_to_even for price in prices],
        **{fee: [int(t.fee(fee).scaleb(FEE_PLACES)) for t in terms] for fee in FEES},
    )


def _execute(
    sql: str,
    day: date,
    previous_day: date | None,
    marks: Sequence[SettlementPrice],
    **parameters: object,
) -> None:
    parameters |= {
        "day": day,
        "previous_day": previous_day,
        "ids": [price.instrument_id for price in marks],
        "prices": [price.price_ticks for price in marks],
    }
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)  # type: ignore[arg-type]
