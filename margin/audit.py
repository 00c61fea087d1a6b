"""The audit's queries for initial margin. They share the run's parameters, and none of its sums."""

from datetime import date
from decimal import Decimal
from typing import Any

from accounts.categories import accounts_on
from clearing.models import Movement
from contracts.terms import Delivery, terms_on
from core.row_hashes import new_salt, row_hash
from margin.options import audit as options
from margin.parameters import PARAMETERS, Parameters
from members.clearers import members_on

_TERMS = (*PARAMETERS, "short_option_minimum")
# A series gives its future's product a row, and no lots. Floats add whole lots exactly, and faster.
_LOTS = """
    CREATE TEMP TABLE audit_margin ON COMMIT DROP AS
    SELECT account_id, product_id, long, short, awaiting, long - short AS unmatched, 0.0 AS credited
    FROM (SELECT account_id, product_id, sum(greatest(lots, 0))::bigint AS long,
                 sum(greatest(-lots, 0))::bigint AS short, sum(awaiting)::bigint AS awaiting
          FROM (SELECT account_id, product_id, lots * counts AS lots, 0::float8 AS awaiting
                FROM clearing_position
                JOIN (SELECT i.id, f.product_id, (i.underlying_id IS NULL)::int::float8 AS counts
                      FROM contracts_instrument i
                      JOIN contracts_instrument f ON f.id = coalesce(i.underlying_id, i.id)
                      ) margined ON id = instrument_id
                WHERE day = %(day)s AND lots <> 0
                UNION ALL
                SELECT account_id, product_id, 0, abs(lots)
                FROM margin_delivery d JOIN contracts_instrument i ON i.id = instrument_id
                LEFT JOIN margin_deliverydone done ON done.delivery_id = d.id
                WHERE d.day <= %(day)s AND (done.day IS NULL OR done.day > %(day)s)) held
          GROUP BY account_id, product_id) sums
"""
_LEGS = "unnest(%(pair)s::int[], %(lots)s::int[]) leg (product_id, lots)"
_CREDIT = f"""
    UPDATE audit_margin own
    SET unmatched = unmatched - sign(unmatched) * times * lots,
        credited = credited + times * lots * %(share)s
    FROM (SELECT account_id, least(max(div(unmatched::numeric, lots)),
                                   -min(div(unmatched::numeric, lots))) AS times
          FROM audit_margin JOIN {_LEGS} USING (product_id) GROUP BY account_id) matched, {_LEGS}
    WHERE matched.account_id = own.account_id AND leg.product_id = own.product_id AND times > 0
"""
_ACCOUNT = f"""
    JOIN {accounts_on()} a ON a.id = account_id JOIN {members_on()} m ON m.id = a.member_id
"""
_DELIVERIES = f"""
    SELECT format('%%s/%%s %%s: %%s lots await delivery, but %%s expired open',
                  m.code, a.code, i.name, sum(stored), sum(due))
    FROM (SELECT account_id, instrument_id, lots AS stored, 0 AS due FROM margin_delivery
          WHERE day = %(day)s AND expired_earlier_on IS NULL
          UNION ALL
          SELECT account_id, instrument_id, 0, -lots
          FROM clearing_movement JOIN contracts_instrument i ON i.id = instrument_id
          WHERE day = %(day)s AND cause = %(expiry)s AND product_id = ANY (%(physical)s::int[])) d
    JOIN contracts_instrument i ON i.id = instrument_id {_ACCOUNT}
    GROUP BY m.code, a.code, i.name HAVING sum(stored) <> sum(due)
"""
_STORED = "(SELECT * FROM margin_productmargin WHERE day = %(day)s) stored"
_DUE = f"""(
    SELECT account_id, product_id, round(cents) AS cents, round(cents * usd_rate) AS usd_cents
    FROM (SELECT account_id, product_id, usd_rate, CASE WHEN scan IS NOT NULL THEN {options.CENTS}
              ELSE 100 * extra_margin * (long + short) + rate * (
              100 * (abs(long - short) - credited + awaiting * delivery_multiple)
              + 2 * least(long, short) * (100 - spread_benefit)) END AS cents
          FROM audit_margin LEFT JOIN audit_options USING (account_id, product_id)
          JOIN unnest(%(margined)s::int[], %(usd_rates)s::numeric[],
                      {", ".join(f"%({name})s::numeric[]" for name in _TERMS)})
               terms (product_id, usd_rate, {", ".join(_TERMS)}) USING (product_id)
          OFFSET 0) exact) due"""
_CAPPED = (f"least({column}, {2**63 - 1})" for column in ("cents", "usd_cents"))
_HASHES = f"sum({row_hash(('account_id', 'product_id', *_CAPPED), '%(salt)s')})"
# The rows are matched only if the sums of their hashes differ.
_PRODUCTS = f"""
    SELECT format('%%s/%%s %%s: initial margin is %%s cents (%%s US), but %%s (%%s US) are due',
                  m.code, a.code, p.symbol, stored, stored_usd, due, due_usd)
    FROM (SELECT account_id, product_id, sum(stored) AS stored, sum(stored_usd) AS stored_usd,
                 sum(due) AS due, sum(due_usd) AS due_usd, sum(side) AS excess
          FROM (SELECT account_id, product_id, cents AS stored, usd_cents AS stored_usd,
                       0 AS due, 0 AS due_usd, 1 AS side FROM {_STORED}
                UNION ALL
                SELECT account_id, product_id, 0, 0, cents, usd_cents, -1 FROM {_DUE}) sides
          GROUP BY account_id, product_id) compared
    JOIN contracts_product p ON p.id = product_id {_ACCOUNT}
    WHERE (stored <> due OR stored_usd <> due_usd OR excess <> 0)
      AND (SELECT {_HASHES} FROM {_STORED}) IS DISTINCT FROM (SELECT {_HASHES} FROM {_DUE})
"""
_TOTALS = f"""
    WITH account AS (
        SELECT account_id, m.code || '/' || a.code AS name, m.code, cleared_by_id, category, due
        FROM (SELECT account_id, sum(usd_cents) / 100 AS due FROM margin_productmargin
              WHERE day = %(day)s GROUP BY account_id) sums {_ACCOUNT}
    ), compared (name, stored, due) AS (
        SELECT name, 0, due FROM account
        UNION ALL SELECT code || ' ' || category, 0, due FROM account
        UNION ALL SELECT cm.code || ' ' || category, 0, due
        FROM account JOIN members_member cm ON cm.id = account.cleared_by_id
        UNION ALL SELECT m.code || '/' || a.code, usd_cents * 0.01, 0
        FROM margin_accountmargin {_ACCOUNT} WHERE day = %(day)s
        UNION ALL SELECT code || ' ' || category, amount_usd, 0
        FROM margin_membermargin JOIN members_member m ON m.id = member_id WHERE day = %(day)s
    )
    SELECT format('initial margin of %%s is %%s USD, but its products give %%s',
                  name, sum(stored)::numeric(30, 2), sum(due)::numeric(30, 2))
    FROM compared GROUP BY name HAVING sum(stored) <> sum(due)
"""
CHECKS = (_DELIVERIES, options.ARRAYS, _PRODUCTS, _TOTALS)


def prepare_checks(cursor: Any, day: date) -> dict[str, Any]:
    """Sum a settled day's lots into a table for `CHECKS`, and return the values that they take."""
    parameters = Parameters.settled(day)
    products = [each.product for each in parameters.products]
    cursor.execute("DROP TABLE IF EXISTS pg_temp.audit_margin, pg_temp.audit_options")
    cursor.execute(_LOTS, {"day": day})
    # The planner takes a day that has just settled for a few rows, and would loop over millions.
    cursor.execute("SET LOCAL enable_nestloop = off")
    cursor.execute(options.SUMS, options.values_for_sums(parameters))
    cursor.execute(options.AT_DELTA)
    cursor.execute("SET LOCAL enable_nestloop TO DEFAULT")
    for credit in parameters.credits:
        pair = [each for each in products if each.symbol in (credit.first, credit.second)]
        legs = {"pair": [p.pk for p in pair], "lots": [credit.lots_of(p.symbol) for p in pair]}
        cursor.execute(_CREDIT, legs | {"share": credit.percent / 100})
    return {
        "salt": new_salt(),
        "expiry": Movement.Cause.EXPIRY.value,
        "physical": [p.pk for p in products if terms_on(p, day).delivery == Delivery.PHYSICAL],
        "wrong_arrays": list(options.wrong_arrays(parameters)),
        "margined": [product.pk for product in products],
        "usd_rates": [parameters.usd_rate(p.currency) or Decimal(0) for p in products],
        **{name: [getattr(each, name) for each in parameters.products] for name in _TERMS},
    }
