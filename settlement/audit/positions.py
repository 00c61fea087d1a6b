"""Trades and moves against their movements, and those against positions, VM and fees.

The run adds one day to the day before. This values each holding's whole life, and tests every
rounded figure against its exact one. An option is worth nothing in cash, so all that its life has
paid is its premium. These queries are slow, so they are asked only where `sums` has a doubt.
"""

from datetime import date
from typing import Any

from clearing.models import Move, Movement
from clearing.unloaded import counted, is_late
from contracts.models import Product
from contracts.terms import FEES, terms_on

NAMES = """
    JOIN accounts_account a ON a.id = account_id
    JOIN members_member m ON m.id = a.member_id
    JOIN contracts_instrument i ON i.id = instrument_id
"""
HOLDING = "m.code || '/' || a.code || ' ' || i.name"

# `paid` is all the variation margin up to the day before, in lots times ticks.
START = """
    CREATE TEMP TABLE audit_open (
        account_id int, instrument_id int, lots numeric, cost numeric, paid numeric) ON COMMIT DROP;
    CREATE TEMP TABLE audit_day (
        account_id int, instrument_id int, lots numeric, cost numeric, paid numeric, traded numeric,
        ticks numeric, usd_rate numeric, ties_to_even bool, is_final bool) ON COMMIT DROP
"""
_CHOSEN = "(%(instruments)s::int[] IS NULL OR instrument_id = ANY (%(instruments)s::int[]))"
# For positions that are proved. All that a holding's life has cost and paid is then its worth.
OPEN_AS_STORED = f"""
    INSERT INTO audit_open
    SELECT account_id, instrument_id, lots,
           lots::numeric * CASE WHEN underlying_id IS NULL THEN price_ticks ELSE 0 END, 0
    FROM clearing_position
    JOIN contracts_instrument i ON i.id = instrument_id
    LEFT JOIN contracts_settlementprice USING (day, instrument_id)
    WHERE day = %(day)s AND lots <> 0 AND {_CHOSEN}
"""
RECOMPUTE_DAY = f"""
    INSERT INTO audit_day
    SELECT life.*, lots * CASE WHEN underlying_id IS NULL THEN price_ticks ELSE 0 END - cost - paid,
           usd_rate, ties_to_even, is_final
    FROM (SELECT account_id, instrument_id, sum(lots) AS lots, sum(cost) AS cost,
                 sum(paid) AS paid, sum(traded) AS traded
          FROM (SELECT *, 0 AS traded FROM audit_open
                UNION ALL
                SELECT account_id, instrument_id, lots, lots::numeric * price_ticks, 0, fee_lots
                FROM clearing_movement
                WHERE day = %(day)s AND {counted("trade_id")} AND {_CHOSEN}) parts
          GROUP BY account_id, instrument_id) life
    JOIN contracts_instrument i ON i.id = life.instrument_id
    LEFT JOIN contracts_settlementprice price
        ON price.day = %(day)s AND price.instrument_id = life.instrument_id
"""
CARRY_FORWARD = """
    TRUNCATE audit_open;
    INSERT INTO audit_open
    SELECT account_id, instrument_id, lots, cost, paid + ticks FROM audit_day WHERE lots <> 0;
    TRUNCATE audit_day
"""

TRADES_AGAINST_MOVEMENTS = f"""
    SELECT 'trade ' || coalesce(t.reference, 'number ' || trade_id)
           || ' does not match its movements'
    FROM (SELECT DISTINCT trade_id
          FROM (SELECT trade_id, account_id, instrument_id, lots, price_ticks, fee_lots, 1 AS side
                FROM clearing_movement WHERE day = %(day)s AND cause = %(trade)s
                UNION ALL
                SELECT id, account_id, instrument_id, sign * lots, price_ticks, lots, -1
                FROM clearing_trade,
                    LATERAL (VALUES (buy_account_id, 1), (sell_account_id, -1)) s (account_id, sign)
                WHERE day = %(day)s AND NOT {is_late("id")}) sides
          GROUP BY trade_id, account_id, instrument_id, lots, price_ticks, fee_lots
          HAVING sum(side) <> 0) odd
    LEFT JOIN clearing_trade t ON t.id = trade_id
"""
MOVES_AGAINST_MOVEMENTS = f"""
    SELECT {HOLDING} || ': give-ups and transfers do not match their movements'
    FROM (SELECT DISTINCT account_id, instrument_id
          FROM (SELECT trade_id, account_id, instrument_id, lots, price_ticks, fee_lots, 1 AS side
                FROM clearing_movement WHERE day = %(day)s AND cause = ANY (%(moves)s)
                UNION ALL
                SELECT trade_id, account_id, instrument_id, sign * lots, price_ticks,
                       CASE WHEN trade_id IS NULL THEN 0 ELSE sign * abs(lots) END, -1
                FROM clearing_move,
                    LATERAL (VALUES (destination_id, 1), (source_id, -1)) s (account_id, sign)
                WHERE day = %(day)s) sides
          GROUP BY trade_id, account_id, instrument_id, lots, price_ticks, fee_lots
          HAVING sum(side) <> 0) odd
    {NAMES}
"""
MOVEMENTS_NET_TO_ZERO = """
    SELECT format('movements in %%s net to %%s lots and %%s ticks of cost', i.name, lots, cost)
    FROM (SELECT instrument_id, sum(lots) AS lots, sum(lots::numeric * price_ticks) AS cost
          FROM clearing_movement WHERE day = %(day)s GROUP BY instrument_id) sums
    JOIN contracts_instrument i ON i.id = instrument_id
    WHERE lots <> 0 OR cost <> 0
"""
_FEE_FAULTS = "".join(
    f"""WHEN stored.{fee}_fee_cents <> round(traded * rate.{fee} * 100)
        THEN format('{fee} fee is %%s cents, but %%s lots at %%s are due',
                    stored.{fee}_fee_cents, traded, rate.{fee}) """
    for fee in FEES
)
_POSITIONS = f"""
    SELECT {HOLDING} || ': ' || fault
    FROM (SELECT account_id, instrument_id, CASE
            -- A repair emptied the instrument, so the run gave it no rate and no rows.
            WHEN stored.lots IS NULL AND usd_rate IS NULL
             AND (due.lots, cost + paid, traded) = (0, 0, 0) THEN NULL
            WHEN stored.lots IS NULL THEN 'the movements give a position, but none is stored'
            WHEN due.lots IS NULL THEN 'a position is stored, but no movement gives it'
            WHEN stored.lots <> due.lots
                THEN format('position is %%s, but the movements give %%s', stored.lots, due.lots)
            WHEN is_final AND due.lots <> 0 THEN 'the position is still open after expiry'
            WHEN stored.variation_ticks IS DISTINCT FROM ticks
                THEN format('%%s is %%s, but the movements give %%s', what,
                            trim_scale(stored.variation_ticks * rate.tick_value),
                            coalesce(trim_scale(ticks * rate.tick_value)::text, 'no price'))
            WHEN exact IS NULL THEN 'there is ' || what || ', but no rate to convert it'
            WHEN abs(variation_usd_cents - exact) > 0.5
              OR abs(variation_usd_cents - exact) = 0.5 AND CASE
                    WHEN ties_to_even THEN variation_usd_cents %% 2 <> 0
                    ELSE abs(variation_usd_cents) < abs(exact) END
                THEN format('%%s is %%s US cents, which is not %%s rounded', what,
                            variation_usd_cents, trim_scale(exact))
            {_FEE_FAULTS} END AS fault
          FROM audit_day due
          FULL JOIN (SELECT * FROM clearing_position WHERE day = %(day)s AND {_CHOSEN}) stored
              USING (account_id, instrument_id)
          LEFT JOIN (SELECT i.id AS instrument_id, r.*, CASE WHEN underlying_id IS NULL
                            THEN 'variation margin' ELSE 'premium' END AS what
                     FROM unnest(%(products)s::int[], %(tick_values)s::numeric[],
                                 {", ".join(f"%({fee}_fees)s::numeric[]" for fee in FEES)})
                          r (product_id, tick_value, {", ".join(FEES)})
                     JOIN contracts_instrument i USING (product_id)) rate USING (instrument_id),
          LATERAL (SELECT CASE WHEN ticks = 0 THEN 0
                          ELSE ticks * rate.tick_value * usd_rate * 100 END AS exact) usd) checked
    {NAMES}
    WHERE fault IS NOT NULL
"""
_OPEN_INTEREST = f"""
    SELECT format('open interest in %%s is %%s, but the movements give %%s', i.name,
                  coalesce(stored.lots, 0), coalesce(due.lots, 0))
    FROM (SELECT instrument_id, sum(lots) AS lots FROM audit_day WHERE lots > 0 GROUP BY 1) due
    FULL JOIN (SELECT * FROM settlement_openinterest WHERE day = %(day)s AND {_CHOSEN}) stored
        USING (instrument_id)
    JOIN contracts_instrument i ON i.id = instrument_id
    WHERE coalesce(stored.lots, 0) <> coalesce(due.lots, 0)
"""
OF_ANY_DAY = (TRADES_AGAINST_MOVEMENTS, MOVES_AGAINST_MOVEMENTS, MOVEMENTS_NET_TO_ZERO)
OF_A_SETTLED_DAY = (_POSITIONS, _OPEN_INTEREST)


def parameters_of(day: date, products: list[Product]) -> dict[str, Any]:
    return {
        "day": day,
        "instruments": None,  # All of them.
        "trade": Movement.Cause.TRADE.value,
        "moves": [cause.value for cause in Move.CAUSES],
        "products": [product.pk for product in products],
        "tick_values": [product.tick_value for product in products],
        **{f"{fee}_fees": [terms_on(p, day).fee(fee) for p in products] for fee in FEES},
    }
