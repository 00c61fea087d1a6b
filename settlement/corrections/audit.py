"""The audit's checks of repairs. As there, the SQL shares no arithmetic with the product."""

from datetime import date
from typing import Any

from django.db import connection

from accounts.categories import category_sql
from clearing.models import Move, Movement, Trade
from clearing.unloaded import counted, is_late, stands
from contracts.models import BusinessDay
from contracts.terms import FEES
from settlement.exercise.models import Decline

_REPAIR, _TRADE = Movement.Cause.REPAIR.value, Movement.Cause.TRADE.value
_EXPIRY, _EXERCISE = Movement.Cause.EXPIRY.value, Movement.Cause.EXERCISE.value
_WAY = "CASE s.right WHEN 'C' THEN 1 ELSE -1 END"
_NAMES = """
    JOIN accounts_account a ON a.id = account_id
    JOIN members_member m ON m.id = a.member_id
    JOIN contracts_instrument i ON i.id = instrument_id
"""
_FEE_CENTS = " + ".join(f"{fee}_fee_cents" for fee in FEES)
# Stands for the table of prices, as each now is.
_STANDING = """(
    SELECT p.day, p.instrument_id, p.is_final, p.price_ticks AS posted,
           coalesce(c.new_ticks, p.price_ticks) AS ticks, coalesce(r.new_rate, usd_rate) AS rate,
           coalesce(r.ties_to_even, p.ties_to_even) AS to_even,
           c.id IS NOT NULL AND c.repair_id IS NULL AS predates_repairs
    FROM contracts_settlementprice p
    LEFT JOIN LATERAL (SELECT * FROM corrections_pricecorrection WHERE price_id = p.id
                       ORDER BY id DESC LIMIT 1) c ON true
    LEFT JOIN LATERAL (SELECT * FROM corrections_ratecorrection WHERE price_id = p.id
                       ORDER BY id DESC LIMIT 1) r ON true)"""
# Whose row has the rate of instrument `i` on `j.day`. A series that was unheld has its future's.
_RATED = """CASE WHEN i.underlying_id IS NULL THEN i.id ELSE coalesce(
    (SELECT instrument_id FROM contracts_settlementprice
     WHERE day = j.day AND instrument_id = i.id AND usd_rate IS NOT NULL), i.underlying_id) END"""
_IS_MISROUNDED = """(abs(cents - exact) > 0.5 OR abs(cents - exact) = 0.5
    AND CASE WHEN to_even THEN cents %% 2 <> 0 ELSE abs(cents) < abs(exact) END)"""

_EACH_ADJUSTMENT = f"""
    SELECT format('adjustment A%%s %%s', id, fault)
    FROM (SELECT j.id, CASE
            WHEN (a.member_id, {category_sql("j.day", "a")}) <> (j.member_id, j.category)
                THEN 'is not in the member and category of its account'
            -- These are checked with their groups.
            WHEN kind IN ('residual', 'average_difference') THEN NULL
            WHEN ({_FEE_CENTS}) * 0.01 <> CASE WHEN ticks IS NULL THEN -amount_usd ELSE 0 END
                THEN 'is not the sum of its fees'
            WHEN ticks IS NULL THEN NULL
            WHEN j.usd_rate IS DISTINCT FROM price.usd_rate AND NOT EXISTS (
                    SELECT FROM corrections_ratecorrection
                    WHERE price_id = price.id AND new_rate = j.usd_rate)
                THEN 'is not at the rate of its day'
            -- These may convert the whole day anew, so only their sums can be checked.
            WHEN kind IN ('rate_correction', 'trade_correction') OR amends_id IS NOT NULL THEN NULL
            -- A correction is the gap between two figures that were each rounded.
            WHEN abs(amount_usd - exact) * CASE kind WHEN 'price_correction' THEN 1 ELSE 2 END > .01
                THEN format('is %%s USD, which is not %%s rounded', amount_usd, trim_scale(exact))
            END AS fault
          FROM corrections_adjustment j
          JOIN accounts_account a ON a.id = account_id
          JOIN contracts_instrument i ON i.id = instrument_id
          JOIN contracts_product product ON product.id = i.product_id
          LEFT JOIN contracts_settlementprice price
              ON price.day = j.day AND price.instrument_id = {_RATED},
          LATERAL (SELECT ticks * tick_value * j.usd_rate AS exact) usd) checked
    WHERE fault IS NOT NULL
"""
_SETS_NET_TO_ZERO = """
    SELECT format('the adjustments of %%s for %%s net to %%s ticks', reference, day, sum(ticks))
    FROM corrections_adjustment GROUP BY key, reference, instrument_id, day HAVING sum(ticks) <> 0
"""
_BUST_DIFFERENCES = f"""
    SELECT format('adjustment A%%s comes to %%s USD with its amendments, but %%s is due',
                  id, (cents / 100)::numeric(30, 2), trim_scale(exact / 100))
    FROM (SELECT j.id, to_even, 100 * (amount_usd + coalesce(more.usd, 0)) AS cents,
                 100 * tick_value * rate * CASE WHEN {stands("trade.id")} THEN j.ticks ELSE 0 END
                     AS exact
          FROM corrections_adjustment j
          JOIN contracts_instrument i ON i.id = instrument_id
          JOIN contracts_product product ON product.id = i.product_id
          JOIN {_STANDING} price ON price.day = j.day AND price.instrument_id = {_RATED},
          LATERAL (SELECT sum(amount_usd) AS usd FROM corrections_adjustment
                   WHERE amends_id = j.id) more,
          LATERAL (SELECT substring(key FROM '^bust of ([0-9]+)$')::bigint AS id) trade
          WHERE kind = 'bust_difference' AND amends_id IS NULL) sums
    WHERE {_IS_MISROUNDED}
"""
_LATE_TRADES = f"""
    SELECT 'late trade ' || coalesce(t.reference, 'number ' || trade_id)
           || ' does not match its movements'
    FROM (SELECT DISTINCT trade_id
          FROM (SELECT trade_id, day, account_id, instrument_id, lots, price_ticks, fee_lots,
                       1 AS side
                FROM corrections_latemovement WHERE cause = {_TRADE}
                UNION ALL
                SELECT t.id, day, account_id, instrument_id, sign * lots, price_ticks, lots, -1
                FROM clearing_latetrades JOIN clearing_trade t ON t.id BETWEEN first_id AND last_id,
                    LATERAL (VALUES (buy_account_id, 1), (sell_account_id, -1)) s (account_id, sign)
                ) sides
          GROUP BY trade_id, day, account_id, instrument_id, lots, price_ticks, fee_lots
          HAVING sum(side) <> 0) odd
    LEFT JOIN clearing_trade t ON t.id = trade_id
"""
_REMOVED_TRADES = f"""
    SELECT 'trade ' || reference || CASE WHEN {stands("t.id")} THEN ' is taken back, but stands'
                                    ELSE ' is unloaded, but not taken back' END
    FROM (SELECT DISTINCT trade_id
          FROM (SELECT trade_id, day, account_id, lots, price_ticks, fee_lots FROM clearing_movement
                WHERE EXISTS (SELECT FROM clearing_unloadedtrades WHERE is_late)
                  AND NOT {stands("trade_id")}
                UNION ALL
                SELECT trade_id, day, account_id, lots, price_ticks, fee_lots
                FROM corrections_latemovement
                WHERE NOT {stands("trade_id")} OR cause = {Movement.Cause.UNLOADED.value}) parts
          GROUP BY trade_id, day, account_id, price_ticks
          HAVING sum(lots) <> 0 OR sum(fee_lots) <> 0) odd
    JOIN clearing_trade t ON t.id = trade_id
"""
_LATE_MOVEMENTS_NET_TO_ZERO = """
    SELECT format('the late movements of RP%%s in %%s on %%s net to %%s lots',
                  repair_id, name, day, lots)
    FROM (SELECT repair_id, instrument_id, day, sum(lots) AS lots FROM corrections_latemovement
          GROUP BY repair_id, instrument_id, day, price_ticks HAVING sum(lots) <> 0) odd
    JOIN contracts_instrument i ON i.id = instrument_id
"""
_LOTS_HAVE_ARRIVED = f"""
    SELECT format('%%s/%%s %%s: repairs give %%s lots, but brought in %%s',
                  m.code, a.code, i.name, due, brought)
    FROM (SELECT account_id, instrument_id, sum(due) AS due, sum(brought) AS brought,
                 sum(noted) AS noted
          FROM (SELECT account_id, instrument_id, 0 AS brought,
                       CASE WHEN cause = {_REPAIR} THEN 0 ELSE lots END AS due,
                       CASE WHEN cause = {_REPAIR} THEN -lots ELSE 0 END AS noted
                FROM corrections_latemovement
                UNION ALL
                SELECT account_id, instrument_id, lots, 0, 0 FROM clearing_movement
                WHERE cause = {_REPAIR}) parts
          GROUP BY account_id, instrument_id) sums {_NAMES}
    WHERE due <> brought OR noted <> brought
"""
_EXERCISE_IS_NOTED = f"""
    SELECT format('%%s/%%s %%s: RP%%s notes %%s lots from options, but moved %%s',
                  m.code, a.code, i.name, repair_id, noted, moved)
    FROM (SELECT repair_id, account_id, instrument_id, sum(noted) AS noted, sum(moved) AS moved
          FROM (SELECT repair_id, account_id, underlying_id AS instrument_id, strike_ticks,
                       (lots - old_lots) * {_WAY} AS noted, 0 AS moved
                FROM corrections_exercisecorrection
                JOIN contracts_instrument s ON s.id = instrument_id
                UNION ALL
                SELECT repair_id, account_id, instrument_id, price_ticks, 0, lots
                FROM corrections_latemovement WHERE cause = {_EXERCISE}) parts
          GROUP BY repair_id, account_id, instrument_id, strike_ticks) sums {_NAMES}
    WHERE noted <> moved
"""
CHECKS = (
    *(_EACH_ADJUSTMENT, _SETS_NET_TO_ZERO, _BUST_DIFFERENCES),
    *(_LATE_TRADES, _REMOVED_TRADES, _LATE_MOVEMENTS_NET_TO_ZERO, _LOTS_HAVE_ARRIVED),
    _EXERCISE_IS_NOTED,
)
# The others hold of each day by itself, so that `audit --since-last` can give them only some days.
ACROSS_DAYS = (_LOTS_HAVE_ARRIVED,)

_RESTATING = "kind IN ('price_correction', 'rate_correction', 'trade_correction', 'fee_correction')"
_REPAIRED = f"""
    SELECT instrument_id FROM contracts_settlementprice p
    WHERE day IN (%(day)s, %(day_before)s)
      AND (id IN (SELECT price_id FROM corrections_pricecorrection)
           OR id IN (SELECT price_id FROM corrections_ratecorrection))
    UNION
    SELECT instrument_id FROM corrections_adjustment WHERE day = %(day)s AND {_RESTATING}
    UNION
    SELECT instrument_id FROM corrections_latemovement
    WHERE repair_id IN (SELECT id FROM corrections_repair WHERE made_on >= %(day)s)
      AND day <= %(day)s
    UNION
    SELECT instrument_id FROM clearing_bustedtrade b JOIN clearing_trade t ON t.id = b.trade_id
    WHERE b.day = %(day)s AND kind = {Trade.Kind.MOC.value}
"""
_FEE_FAULTS = "".join(
    f"""WHEN {fee}_cents <> round(traded * fee.{fee} * 100)
        THEN format('{fee} fee with its corrections is %%s cents, but %%s lots at %%s are due',
                    {fee}_cents, traded, fee.{fee}) """
    for fee in FEES
)
# Values the day again from the prices as they stand: closing lots, less opening lots, less cost.
_RECOMPUTED_DAY = f"""
    WITH price AS MATERIALIZED (
        -- Lots of an option are worth nothing in cash, whatever its close.
        SELECT i.id AS instrument_id, j.day = %(day)s AS is_today, is_final, rate, to_even,
               CASE WHEN i.underlying_id IS NULL THEN ticks ELSE 0 END AS ticks, ticks AS close,
               CASE WHEN p.instrument_id = i.id THEN posted END AS posted
        FROM contracts_instrument i
        CROSS JOIN (VALUES (%(day)s::date), (%(day_before)s)) j (day)
        JOIN {_STANDING} p ON p.day = j.day AND p.instrument_id = {_RATED}
        WHERE i.id = ANY (%(corrected)s) AND p.day IN (%(day)s, %(day_before)s)
    ), late AS (
        SELECT account_id, instrument_id, day, sum(lots) AS lots FROM corrections_latemovement
        WHERE day <= %(day)s AND instrument_id = ANY (%(corrected)s) GROUP BY 1, 2, 3
    ), held (account_id, instrument_id, lots, is_today) AS (
        SELECT account_id, instrument_id, lots, day = %(day)s FROM clearing_position
        WHERE day IN (%(day)s, %(day_before)s) AND instrument_id = ANY (%(corrected)s)
        UNION ALL SELECT account_id, instrument_id, lots, true FROM late
        UNION ALL SELECT account_id, instrument_id, lots, false FROM late WHERE day < %(day)s
    ), moved AS (
        SELECT account_id, instrument_id, trade_id, lots, price_ticks, fee_lots, cause
        FROM clearing_movement WHERE day = %(day)s AND {counted("trade_id")}
        UNION ALL
        SELECT account_id, instrument_id, trade_id, lots, price_ticks, fee_lots, cause
        FROM corrections_latemovement WHERE day = %(day)s
    ), cancelled AS MATERIALIZED (
        -- A trade on the close and its reversal are both at that close.
        SELECT pair.id, CASE WHEN predates_repairs THEN r.price_ticks ELSE p.ticks END AS ticks
        FROM clearing_bustedtrade b
        JOIN clearing_trade t ON t.id = b.trade_id
        JOIN clearing_trade r ON r.id = b.reversal_id
        JOIN {_STANDING} p
            ON (p.day, p.instrument_id, p.posted) = (t.day, t.instrument_id, t.price_ticks),
        LATERAL (VALUES (t.id), (r.id)) pair (id)
        WHERE t.kind = %(on_close)s AND NOT {is_late("t.id")}
    ), due AS (
        SELECT account_id, instrument_id, coalesce(sum(worth), 0) AS ticks, sum(left_open) AS lots,
               sum(fee_lots) AS traded
        FROM (SELECT account_id, instrument_id, 0 AS fee_lots,
                     CASE WHEN is_today THEN lots ELSE 0 END AS left_open,
                     CASE WHEN is_today THEN 1 ELSE -1 END * lots::numeric * ticks AS worth
              FROM held LEFT JOIN price USING (instrument_id, is_today)
              UNION ALL
              SELECT v.account_id, v.instrument_id, fee_lots, 0, -v.lots::numeric * CASE
                  WHEN cause = ANY (%(at_the_price)s) THEN today.ticks
                  WHEN cancelled.id IS NOT NULL THEN cancelled.ticks
                  WHEN t.price_ticks = today.posted THEN today.close
                  WHEN cause = ANY (%(transfers)s) AND v.trade_id IS NULL THEN before.ticks
                  ELSE v.price_ticks END
              FROM moved v
              JOIN price today ON today.instrument_id = v.instrument_id AND today.is_today
              LEFT JOIN price before
                  ON before.instrument_id = v.instrument_id AND NOT before.is_today
              LEFT JOIN clearing_trade t ON t.id = v.trade_id AND t.day = %(day)s
                  AND t.kind = %(on_close)s AND NOT {is_late("t.id")}
              LEFT JOIN cancelled ON cancelled.id = v.trade_id
              WHERE cause <> {_REPAIR}) parts
        GROUP BY 1, 2
    ), paid AS (
        SELECT account_id, instrument_id, sum(ticks) AS ticks, sum(cents) AS cents,
               {", ".join(f"sum({fee}_fee_cents) AS {fee}_cents" for fee in FEES)}
        FROM (SELECT account_id, instrument_id, variation_ticks AS ticks,
                     variation_usd_cents AS cents, {_FEE_CENTS.replace(" +", ",")}
              FROM clearing_position WHERE day = %(day)s AND instrument_id = ANY (%(corrected)s)
              UNION ALL
              SELECT account_id, instrument_id, coalesce(ticks, 0), amount_usd * 100 + {_FEE_CENTS},
                     {_FEE_CENTS.replace(" +", ",")}
              FROM corrections_adjustment WHERE day = %(day)s AND {_RESTATING}
              UNION ALL
              SELECT account_id, instrument_id, 0, 0, {", ".join("0" for _ in FEES)} FROM due) p
        GROUP BY 1, 2
    )
    SELECT m.code || '/' || a.code || ' ' || i.name || ': ' || fault
    FROM (SELECT account_id, instrument_id, CASE
            WHEN lots <> 0 AND is_final THEN 'with its repairs, it is still open after expiry'
            WHEN lots <> 0 AND price.ticks IS NULL OR exact IS NULL
                THEN 'with its repairs it is held, but has no price or no rate'
            WHEN paid.ticks IS DISTINCT FROM due.ticks OR {_IS_MISROUNDED}
                THEN format('%%s with its corrections is %%s (%%s US cents), '
                            'but the corrected prices give %%s',
                            CASE WHEN underlying_id IS NULL THEN 'variation margin'
                                 ELSE 'premium' END,
                            trim_scale(paid.ticks * tick_value), trim_scale(cents),
                            trim_scale(due.ticks * tick_value))
            {_FEE_FAULTS} END AS fault
          FROM paid LEFT JOIN due USING (account_id, instrument_id)
          LEFT JOIN (SELECT * FROM price WHERE is_today) price USING (instrument_id)
          JOIN contracts_instrument i ON i.id = instrument_id
          JOIN unnest(%(products)s::int[], %(tick_values)s::numeric[],
                      {", ".join(f"%({fee}_fees)s::numeric[]" for fee in FEES)})
               fee (product_id, tick_value, {", ".join(FEES)}) USING (product_id),
          LATERAL (SELECT CASE WHEN due.ticks = 0 THEN 0
                          ELSE due.ticks * tick_value * rate * 100 END AS exact) usd) checked
    {_NAMES}
    WHERE fault IS NOT NULL
"""
# Exercises the lots that expired, at the final price as it stands, and assigns them again.
_RECOMPUTED_EXERCISE = f"""
    WITH final AS MATERIALIZED (
        SELECT instrument_id AS future_id, ticks FROM {_STANDING} p
        WHERE day = %(day)s AND is_final AND instrument_id IN (
            SELECT coalesce(underlying_id, id) FROM contracts_instrument
            WHERE id = ANY (%(corrected)s))
    ), moved AS (
        SELECT * FROM (
            SELECT day, account_id, instrument_id, lots, price_ticks, cause FROM clearing_movement
            UNION ALL
            SELECT day, account_id, instrument_id, lots, price_ticks, cause
            FROM corrections_latemovement) v
        WHERE day = %(day)s AND cause IN ({_EXPIRY}, {_EXERCISE}) AND EXISTS (TABLE final)
    ), held AS (
        SELECT account_id, s.id AS series_id, future_id, strike_ticks, {_WAY} AS way,
               -sum(lots) AS lots
        FROM moved JOIN contracts_instrument s ON s.id = instrument_id
        JOIN final ON future_id = s.underlying_id AND {_WAY} * (ticks::bigint - strike_ticks) > 0
        GROUP BY account_id, s.id, future_id
    ), taken AS (
        SELECT held.*, greatest(-held.lots, 0) AS short, greatest(held.lots - CASE
            WHEN d.id IS NULL THEN 0 ELSE coalesce(d.lots, held.lots) END, 0) AS exercised
        FROM held
        LEFT JOIN (SELECT DISTINCT ON (account_id, instrument_id) * FROM {Decline._meta.db_table}
                   ORDER BY account_id, instrument_id, id DESC) d
            ON (d.account_id, d.instrument_id) = (held.account_id, series_id)
    ), shares AS (
        SELECT *, sum(exercised) OVER series AS wanted,
               div(short * sum(exercised) OVER series, nullif(sum(short) OVER series, 0)) AS whole,
               mod(short * sum(exercised) OVER series, nullif(sum(short) OVER series, 0)) AS rest
        FROM taken WINDOW series AS (PARTITION BY series_id)
    ), due AS (
        SELECT account_id, future_id, strike_ticks, way * (exercised - whole - (
            row_number() OVER (PARTITION BY series_id ORDER BY rest DESC, account_id)
                <= wanted - sum(whole) OVER (PARTITION BY series_id))::int) AS lots
        FROM shares
    )
    SELECT format('%%s/%%s %%s: with its repairs, options moved %%s lots at %%s, but %%s are due',
                  m.code, a.code, i.name, booked, trim_scale(strike * tick), due)
    FROM (SELECT account_id, future_id AS instrument_id, parts.strike_ticks AS strike,
                 sum(due) AS due, sum(booked) AS booked
          FROM (SELECT account_id, future_id, strike_ticks, lots AS due, 0 AS booked FROM due
                UNION ALL
                SELECT account_id, future_id, price_ticks, 0, lots
                FROM moved JOIN final ON future_id = instrument_id WHERE cause = {_EXERCISE}) parts
          GROUP BY 1, 2, 3) sums {_NAMES}
    JOIN contracts_product product ON product.id = i.product_id
    WHERE due IS DISTINCT FROM booked
"""


def checks_of(day: date, days: list[BusinessDay]) -> tuple[list[str], dict[str, Any]]:
    """Those of a settled day, with their parameters. Most days need none."""
    before = max((each.date for each in days if each.date < day), default=date.min)
    with connection.cursor() as cursor:
        cursor.execute(_REPAIRED, {"day": day, "day_before": before})
        corrected = [pk for (pk,) in cursor.fetchall()]
    return [_RECOMPUTED_DAY, _RECOMPUTED_EXERCISE] if corrected else [], {
        "day_before": before,
        "corrected": corrected,
        "at_the_price": [Movement.Cause.OPENING.value, Movement.Cause.EXPIRY.value],
        "transfers": [cause.value for cause in Move.CAUSES],
        "on_close": Trade.Kind.MOC.value,
    }
