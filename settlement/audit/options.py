"""Exercise and assignment, worked out again from the lots that expired and the declines."""

from clearing.models import Move, Movement
from contracts.models import Instrument
from settlement.audit.positions import HOLDING, NAMES

Cause = Movement.Cause
_TRANSFERS = ", ".join(str(cause.value) for cause in Move.CAUSES)

# The audit of positions shows that what expired is all that was held.
_OUTCOMES = f"""
    WITH held AS (
        SELECT account_id, v.instrument_id, -sum(lots) AS held
        FROM clearing_movement v
        JOIN contracts_instrument s ON s.id = v.instrument_id
        JOIN contracts_settlementprice future
            ON future.day = %(day)s AND future.instrument_id = s.underlying_id
        WHERE v.day = %(day)s AND cause = {Cause.EXPIRY.value}
          AND CASE s."right" WHEN 'C' THEN future.price_ticks > strike_ticks
                             ELSE future.price_ticks < strike_ticks END
        GROUP BY 1, 2
    ), said AS (
        SELECT DISTINCT ON (account_id, instrument_id) account_id, instrument_id, lots, id
        FROM exercise_decline ORDER BY account_id, instrument_id, id DESC
    ), kept AS (
        SELECT held.*, CASE WHEN held < 0 OR said.id IS NULL THEN 0
                            ELSE least(held, said.lots) END AS declined
        FROM held LEFT JOIN said USING (account_id, instrument_id)
    ), shared AS (
        SELECT *, sum(greatest(held, 0) - declined) OVER series AS exercised,
               sum(greatest(-held, 0)) OVER series AS short
        FROM kept WINDOW series AS (PARTITION BY instrument_id)
    ), due AS (
        SELECT account_id, instrument_id, held, declined, held - declined AS lots
        FROM kept WHERE held > 0
        UNION ALL
        SELECT account_id, instrument_id, held, 0, -whole - (
            row_number() OVER (PARTITION BY instrument_id ORDER BY remainder DESC, account_id)
            <= exercised - sum(whole) OVER (PARTITION BY instrument_id))::int
        FROM (SELECT *, div(-held * exercised, short) AS whole,
                     mod(-held * exercised, short) AS remainder FROM shared WHERE held < 0) parts
    )
    SELECT {HOLDING} || ': ' || CASE
        WHEN stored.id IS NULL THEN 'it ended in the money, but no exercise or assignment is stored'
        WHEN due.held IS NULL THEN 'an exercise is stored, but nothing expired in the money'
        ELSE format('%%s lots are held, %%s declined and %%s %%s, but %%s, %%s and %%s are due',
                    stored.held, stored.declined, abs(stored.lots),
                    CASE WHEN stored.held > 0 THEN 'exercised' ELSE 'assigned' END,
                    due.held, due.declined, abs(due.lots)) END
    FROM due
    FULL JOIN (SELECT * FROM exercise_exercise WHERE day = %(day)s) stored
        USING (account_id, instrument_id)
    {NAMES}
    WHERE (stored.held, stored.declined, stored.lots)
          IS DISTINCT FROM (due.held, due.declined, due.lots)
"""
_FUTURES_AT_THE_STRIKE = f"""
    SELECT {HOLDING} || ': exercises and assignments do not match their movements'
    FROM (SELECT DISTINCT account_id, instrument_id
          FROM (SELECT account_id, instrument_id, lots, price_ticks, fee_lots, 1 AS side
                FROM clearing_movement WHERE day = %(day)s AND cause = {Cause.EXERCISE.value}
                UNION ALL
                SELECT account_id, underlying_id, CASE s."right" WHEN 'C' THEN lots ELSE -lots END,
                       strike_ticks, 0, -1
                FROM exercise_exercise JOIN contracts_instrument s ON s.id = instrument_id
                WHERE day = %(day)s AND lots <> 0) sides
          GROUP BY account_id, instrument_id, lots, price_ticks, fee_lots
          HAVING sum(side) <> 0) odd
    {NAMES}
"""
_ONLY_TRADES_PAY_PREMIUM = f"""
    SELECT DISTINCT {HOLDING} || ': a position moved at a price, but only a trade pays premium'
    FROM clearing_movement {NAMES}
    WHERE day = %(day)s AND underlying_id IS NOT NULL AND price_ticks <> 0
      AND (cause IN ({Cause.OPENING.value}, {Cause.EXPIRY.value})
           OR cause IN ({_TRANSFERS}) AND trade_id IS NULL)
"""
_END_WITH_THEIR_FUTURES = """
    SELECT s.name || ' does not end with its future'
    FROM settlement_openinterest held
    JOIN contracts_instrument s ON s.id = held.instrument_id
    JOIN contracts_settlementprice own USING (day, instrument_id)
    LEFT JOIN contracts_settlementprice future
        ON future.day = held.day AND future.instrument_id = s.underlying_id
    WHERE held.day = %(day)s AND s.underlying_id IS NOT NULL
      AND own.is_final IS DISTINCT FROM future.is_final
"""


def checks_of_a_settled_day() -> tuple[str, ...]:
    """None in a book that has never held an option, as each reads the day's movements."""
    if not Instrument.objects.filter(
        underlying__isnull=False, last_traded_on__isnull=False
    ).exists():
        return ()
    return _OUTCOMES, _FUTURES_AT_THE_STRIKE, _ONLY_TRADES_PAY_PREMIUM, _END_WITH_THEIR_FUTURES
