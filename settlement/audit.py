"""Recomputes positions and cash from the movements, and names each difference from what is stored.

It shares no arithmetic with the run. The run adds one day to the day before; this values each
holding's whole life, and tests every rounded figure against its exact one.

For each day: trades and moves against their movements, which net to zero. For a settled one:
positions, variation margin, fees, open interest, initial margin, obligations, the ledger and
corrected prices. For the whole book: adjustments, payments, and rows on the wrong day.
"""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db import connection, transaction

from accounts.categories import accounts_on
from clearing import audit as unloading
from clearing.models import Move, Movement
from clearing.unloaded import counted, is_late
from contracts.models import BusinessDay, Product
from contracts.terms import FEES, terms_on
from core.progress import Progress, silent
from margin import audit as initial_margin
from margin.pool_changes import audit as pool_changes
from members.clearers import clearer_id_sql, members_on
from settlement.corrections import audit as adjustments
from settlement.seals.checking import broken_seals

MOST_NAMED = 50

_NAMES = """
    JOIN accounts_account a ON a.id = account_id
    JOIN members_member m ON m.id = a.member_id
    JOIN contracts_instrument i ON i.id = instrument_id
"""
_HOLDING = "m.code || '/' || a.code || ' ' || i.name"

# `paid` is all the variation margin up to the day before, in lots times ticks.
_START = """
    CREATE TEMP TABLE audit_open (
        account_id int, instrument_id int, lots numeric, cost numeric, paid numeric) ON COMMIT DROP
"""
_RECOMPUTE_DAY = f"""
    CREATE TEMP TABLE audit_day ON COMMIT DROP AS
    SELECT life.*, lots * price_ticks - cost - paid AS ticks, usd_rate, ties_to_even, is_final
    FROM (SELECT account_id, instrument_id, sum(lots) AS lots, sum(cost) AS cost,
                 sum(paid) AS paid, sum(traded) AS traded
          FROM (SELECT *, 0 AS traded FROM audit_open
                UNION ALL
                SELECT account_id, instrument_id, lots, lots::numeric * price_ticks, 0, fee_lots
                FROM clearing_movement WHERE day = %(day)s AND {counted("trade_id")}) parts
          GROUP BY account_id, instrument_id) life
    LEFT JOIN contracts_settlementprice price
        ON price.day = %(day)s AND price.instrument_id = life.instrument_id
"""
_CARRY_FORWARD = """
    TRUNCATE audit_open;
    INSERT INTO audit_open
    SELECT account_id, instrument_id, lots, cost, paid + ticks FROM audit_day WHERE lots <> 0;
    DROP TABLE audit_day
"""

_TRADES_AGAINST_MOVEMENTS = f"""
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
_MOVES_AGAINST_MOVEMENTS = f"""
    SELECT {_HOLDING} || ': give-ups and transfers do not match their movements'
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
    {_NAMES}
"""
_MOVEMENTS_NET_TO_ZERO = """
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
    SELECT {_HOLDING} || ': ' || fault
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
                THEN format('variation margin is %%s, but the movements give %%s',
                            trim_scale(stored.variation_ticks * rate.tick_value),
                            coalesce(trim_scale(ticks * rate.tick_value)::text, 'no price'))
            WHEN exact IS NULL THEN 'there is variation margin, but no rate to convert it'
            WHEN abs(variation_usd_cents - exact) > 0.5
              OR abs(variation_usd_cents - exact) = 0.5 AND CASE
                    WHEN ties_to_even THEN variation_usd_cents %% 2 <> 0
                    ELSE abs(variation_usd_cents) < abs(exact) END
                THEN format('variation margin is %%s US cents, which is not %%s rounded',
                            variation_usd_cents, trim_scale(exact))
            {_FEE_FAULTS} END AS fault
          FROM audit_day due
          FULL JOIN (SELECT * FROM clearing_position WHERE day = %(day)s) stored
              USING (account_id, instrument_id)
          LEFT JOIN (SELECT i.id AS instrument_id, r.*
                     FROM unnest(%(products)s::int[], %(tick_values)s::numeric[],
                                 {", ".join(f"%({fee}_fees)s::numeric[]" for fee in FEES)})
                          r (product_id, tick_value, {", ".join(FEES)})
                     JOIN contracts_instrument i USING (product_id)) rate USING (instrument_id),
          LATERAL (SELECT CASE WHEN ticks = 0 THEN 0
                          ELSE ticks * rate.tick_value * usd_rate * 100 END AS exact) usd) checked
    {_NAMES}
    WHERE fault IS NOT NULL
"""
# What each ledger account is due from the position rows, which the check above has verified.
_CASH_DUE = f"""
    WITH member AS (
        SELECT cm.code || ' ' || a.category AS account, sum(variation_usd_cents) / 100 AS variation,
               {", ".join(f"sum({fee}_fee_cents) / 100 AS {fee}" for fee in FEES)}
        FROM clearing_position p
        JOIN {accounts_on()} a ON a.id = p.account_id
        JOIN {members_on()} m ON m.id = a.member_id
        JOIN members_member cm ON cm.id = m.cleared_by_id
        WHERE day = %(day)s GROUP BY 1
    ), adjusted AS (
        SELECT cm.code || ' ' || category AS account, kind, amount_usd,
               {", ".join(f"{fee}_fee_cents * 0.01 AS {fee}" for fee in FEES)}
        FROM corrections_adjustment j
        JOIN members_member m ON m.id = member_id
        JOIN members_member cm ON cm.id = {clearer_id_sql("j.day", "m")} WHERE posted_on = %(day)s
    ), due (account, kind, amount) AS (
        SELECT account, 'variation', variation FROM member
        UNION ALL SELECT account, 'fees', -({" + ".join(FEES)}) FROM member
        UNION ALL SELECT account, 'adjustments', amount_usd FROM adjusted
    ), house (account, kind, amount) AS (
        SELECT 'rounding', 'variation', -sum(variation) FROM member
        {"".join(f"UNION ALL SELECT '{fee} fees', 'fees', sum({fee}) FROM member " for fee in FEES)}
        UNION ALL SELECT CASE kind WHEN 'bust_fee' THEN 'bust fees'
                                   WHEN 'manual' THEN 'manual adjustments' ELSE 'rounding' END,
                         'adjustments', -amount_usd FROM adjusted WHERE kind <> 'fee_correction'
        {"".join(f"UNION ALL SELECT '{f} fees', 'adjustments', {f} FROM adjusted " for f in FEES)}
    ), obligation AS (
        SELECT cm.code || ' ' || category AS account, o.* FROM settlement_obligation o
        JOIN members_member cm ON cm.id = o.clearing_member_id WHERE day = %(day)s
    ), compared (place, account, kind, stored, due) AS (
        SELECT 'ledger', account, kind, 0, amount FROM (TABLE due UNION ALL TABLE house) d
        UNION ALL
        SELECT 'ledger', l.code, e.kind, p.amount_usd, 0 FROM accounts_posting p
        JOIN accounts_journalentry e ON e.id = p.entry_id
        JOIN accounts_ledgeraccount l ON l.id = p.account_id WHERE e.day = %(day)s
        UNION ALL SELECT 'obligation', account, kind, 0, amount FROM due
        UNION ALL SELECT 'obligation', account, 'variation', variation_usd, 0 FROM obligation
        UNION ALL SELECT 'obligation', account, 'fees', -fees_usd, 0 FROM obligation
        UNION ALL SELECT 'obligation', account, 'adjustments', adjustments_usd, 0 FROM obligation
    )
    SELECT format('%%s of %%s: %%s is %%s USD, but positions and adjustments give %%s',
                  place, account, kind, sum(stored)::numeric(30, 2), sum(due)::numeric(30, 2))
    FROM compared GROUP BY place, account, kind HAVING sum(stored) <> sum(due)
"""
_OPEN_INTEREST = """
    SELECT format('open interest in %%s is %%s, but the movements give %%s', i.name,
                  coalesce(stored.lots, 0), coalesce(due.lots, 0))
    FROM (SELECT instrument_id, sum(lots) AS lots FROM audit_day WHERE lots > 0 GROUP BY 1) due
    FULL JOIN (SELECT * FROM settlement_openinterest WHERE day = %(day)s) stored
        USING (instrument_id)
    JOIN contracts_instrument i ON i.id = instrument_id
    WHERE coalesce(stored.lots, 0) <> coalesce(due.lots, 0)
"""
# A payment's entry belongs to no run, and so has no day.
_PAYMENTS = """
    WITH payment AS (
        SELECT CASE WHEN reverses_id IS NULL THEN 'payment ' ELSE 'reversal ' END || p.id AS key,
               CASE WHEN d.kind IN ('pay_in', 'pay_out') THEN cm.code || ' ' || d.category
                    ELSE 'margin calls' END AS account,
               CASE d.kind WHEN 'pay_out' THEN -p.amount_usd ELSE p.amount_usd END AS received
        FROM collateral_payment p
        JOIN collateral_due d ON d.id = p.due_id
        JOIN members_member cm ON cm.id = d.clearing_member_id
    ), compared (key, account, stored, due) AS (
        SELECT key, account, 0, received FROM payment
        UNION ALL SELECT key, 'bank', 0, -received FROM payment
        UNION ALL
        SELECT e.key, l.code, p.amount_usd, 0 FROM accounts_posting p
        JOIN accounts_journalentry e ON e.id = p.entry_id
        JOIN accounts_ledgeraccount l ON l.id = p.account_id WHERE e.day IS NULL
    )
    SELECT format('ledger of %%s: %%s is %%s USD, but the payments give %%s',
                  account, key, sum(stored)::numeric(30, 2), sum(due)::numeric(30, 2))
    FROM compared GROUP BY key, account HAVING sum(stored) <> sum(due)
"""
_DUES_PAID = """
    SELECT format('due %%s shows %%s USD paid, but its payments give %%s',
                  d.id, paid_usd, coalesce(sum(p.amount_usd), 0.00))
    FROM collateral_due d LEFT JOIN collateral_payment p ON p.due_id = d.id
    GROUP BY d.id HAVING paid_usd <> coalesce(sum(p.amount_usd), 0)
"""
_STRAY_DAYS = f"""
    SELECT day || ': there are ' || what || ' for a day that is not ' || state
    FROM (SELECT day, 'movements', 'a business day of this book' FROM clearing_movement
          WHERE day <> ALL (%(days)s::date[]) AND {counted("trade_id")}
          UNION
          SELECT day, 'positions', 'settled' FROM clearing_position
          WHERE day <> ALL (%(settled)s::date[])
          UNION
          SELECT day, 'ledger entries', 'settled' FROM accounts_journalentry
          WHERE day <> ALL (%(settled)s::date[])
          UNION
          SELECT day, 'margins', 'settled' FROM margin_accountmargin
          WHERE day <> ALL (%(settled)s::date[])
          UNION
          SELECT posted_on, 'posted adjustments', 'settled' FROM corrections_adjustment
          WHERE posted_on IS NOT NULL AND posted_on <> ALL (%(settled)s::date[])
          UNION
          SELECT day, 'obligations', 'settled' FROM settlement_obligation
          WHERE day <> ALL (%(settled)s::date[])) stray (day, what, state)
"""


def find_differences(progress: Progress = silent) -> list[str]:
    """Reads one snapshot, so a load or a run can go on beside it."""
    is_own_transaction = not connection.in_atomic_block
    with transaction.atomic(), connection.cursor() as cursor:
        if is_own_transaction:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        cursor.execute(_START)
        days = list(BusinessDay.objects.all())
        products = list(Product.objects.prefetch_related("changes"))
        settled = [day.date for day in days if day.settled_at]
        known = {"days": [day.date for day in days], "settled": settled}
        of_the_book = (
            _STRAY_DAYS,
            _PAYMENTS,
            _DUES_PAID,
            *pool_changes.CHECKS,
            *adjustments.CHECKS,
            *unloading.CHECKS,
        )
        differences = [text for check in of_the_book for text in _named(cursor, check, known)]
        for count, day in enumerate(days):
            progress(f"Auditing {day}", count / len(days))
            parameters = _parameters(day.date, products)
            checks = [_TRADES_AGAINST_MOVEMENTS, _MOVES_AGAINST_MOVEMENTS, _MOVEMENTS_NET_TO_ZERO]
            if day.settled_at:
                cursor.execute(_RECOMPUTE_DAY, parameters)
                parameters |= initial_margin.prepare_checks(cursor, day.date)
                corrected, its_parameters = adjustments.checks_of(day.date, days)
                parameters |= its_parameters
                checks += [
                    _POSITIONS,
                    _OPEN_INTEREST,
                    _CASH_DUE,
                    *initial_margin.CHECKS,
                    *corrected,
                ]
            for check in checks:
                differences += [f"{day}: {text}" for text in _named(cursor, check, parameters)]
            if day.settled_at:
                cursor.execute(_CARRY_FORWARD)
            differences += broken_seals(day.date)
        cursor.execute("DROP TABLE audit_open")
    return differences


def _parameters(day: date, products: list[Product]) -> dict[str, Any]:
    return {
        "day": day,
        "trade": Movement.Cause.TRADE.value,
        "moves": [cause.value for cause in Move.CAUSES],
        "products": [product.pk for product in products],
        "tick_values": [product.tick_value for product in products],
        **{f"{fee}_fees": [terms_on(p, day).fee(fee) for p in products] for fee in FEES},
    }


def _named(cursor: Any, check: str, parameters: dict[str, Any]) -> Iterator[str]:
    cursor.execute(
        f"SELECT text, count(*) OVER () FROM ({check}) found (text) ORDER BY 1 LIMIT {MOST_NAMED}",
        parameters,
    )
    rows = cursor.fetchall()
    yield from (text for text, _ in rows)
    if rows and rows[0][1] > MOST_NAMED:
        yield f"and {rows[0][1] - MOST_NAMED:,} more like those"
