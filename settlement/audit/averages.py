"""Average price groups, from their movements and adjustments alone."""

from clearing.averages.models import Group
from clearing.models import Movement
from clearing.unloaded import is_late, stands
from contracts.models import BusinessDay

_AVERAGE = Movement.Cause.AVERAGE.value
_ALL_MOVEMENTS = f"""(
    SELECT day, trade_id, account_id, lots, price_ticks, fee_lots, cause FROM clearing_movement
    UNION ALL
    SELECT day, trade_id, account_id, lots, price_ticks, fee_lots, cause
    FROM corrections_latemovement
    WHERE cause <> {Movement.Cause.UNLOADED.value} AND trade_id IS NOT NULL)"""
_NAMES = """
    JOIN accounts_account a ON a.id = account_id JOIN members_member m ON m.id = a.member_id"""

# `paid` is a fill's price after any bust, and is null if it was cancelled.
_GROUPS = f"""
    WITH live AS (
        SELECT * FROM averages_group g
        WHERE day = %(day)s AND NOT EXISTS (SELECT FROM averages_undoing WHERE group_id = g.id)
    ), fill AS (
        SELECT g.id AS group_id, g.side, g.account_id AS source, t.id AS trade_id, t.lots,
               t.price_ticks,
               CASE WHEN b.id IS NULL THEN t.price_ticks ELSE b.price_ticks END AS paid
        FROM live g
        JOIN averages_fill f ON f.group_id = g.id
        -- OFFSET keeps the planner from starting with all of the day's trades.
        JOIN LATERAL (SELECT * FROM clearing_trade WHERE id = f.trade_id OFFSET 0) first ON true
        JOIN LATERAL (SELECT * FROM clearing_trade WHERE reference = first.reference OFFSET 0) t
            USING (reference, lots, buy_account_id, sell_account_id)
        LEFT JOIN LATERAL (SELECT * FROM clearing_bustedtrade WHERE trade_id = t.id OFFSET 0) b
            ON true
        WHERE (t.day, t.instrument_id) = (g.day, g.instrument_id) AND {stands("t.id")}
          AND b.day IS DISTINCT FROM t.day
          AND (t.id = first.id OR {is_late("t.id")} AND first.id = (
                SELECT max(id) FROM clearing_trade old
                WHERE (reference, day, instrument_id, lots, buy_account_id, sell_account_id)
                    = (t.reference, t.day, t.instrument_id, t.lots, t.buy_account_id,
                       t.sell_account_id) AND NOT {is_late("old.id")}))
    ), exact AS (
        SELECT group_id, side, sum(lots) FILTER (WHERE paid IS NOT NULL) AS all_lots,
               sum(lots::numeric * paid) AS cost,
               side * ceil(side * sum(lots::numeric * price_ticks) / sum(lots)) AS first_average
        FROM fill GROUP BY group_id, side
    ), priced AS (
        SELECT *, side * ceil(side * cost / all_lots) AS average FROM exact
    ), held AS (
        SELECT group_id, source, trade_id, account_id, sum(v.lots) AS lots, fill.price_ticks, paid
        FROM fill JOIN {_ALL_MOVEMENTS} v USING (trade_id)
        WHERE v.day = %(day)s AND sign(v.lots * fee_lots) = side
        GROUP BY group_id, source, trade_id, account_id, fill.price_ticks, paid
    )"""

_MOVEMENTS = f"""{_GROUPS}
    SELECT DISTINCT format('%%s/%%s does not hold trade %%s at the price that it should',
                           m.code, a.code, t.reference)
    FROM (SELECT trade_id, account_id
          FROM (SELECT trade_id, account_id, lots, lots::numeric * price_ticks AS cost
                FROM {_ALL_MOVEMENTS} v
                WHERE day = %(day)s AND cause = {_AVERAGE} AND {stands("trade_id")}
                UNION ALL
                SELECT trade_id, ends.id, 0, way * lots * (price_ticks - first_average)
                FROM held JOIN priced USING (group_id),
                    LATERAL (VALUES (account_id, 1), (source, -1)) ends (id, way)) parts
          GROUP BY trade_id, account_id HAVING sum(lots) <> 0 OR sum(cost) <> 0) odd
    JOIN clearing_trade t ON t.id = trade_id {_NAMES}
"""
_GROUPED_ONCE = f"""{_GROUPS}
    SELECT format('trade %%s is in two average price groups', reference)
    FROM fill JOIN clearing_trade t ON t.id = trade_id GROUP BY reference, side HAVING count(*) > 1
"""


def _cents(ticks: str) -> str:
    exact = f"(({ticks}) * tick_usd * 100)"
    return f"""CASE WHEN to_even AND abs({exact}) %% 1 = 0.5 THEN 2 * round({exact} / 2)
               ELSE round({exact}) END"""


# An account's change of price is rounded once, with what the busts themselves have paid it. The
# group's own account is made up to the residual that it pays. Older books rounded the difference
# alone, which is accepted too.
# The whole residual is rounded to a cent and then shared, so a part is within a cent and a half.
_CASH = f"""{_GROUPS}, rated AS MATERIALIZED (
        SELECT g.id AS group_id, g.account_id AS source, g.instrument_id,
               tick_value * coalesce(r.new_rate, p.usd_rate, 0) AS tick_usd,
               coalesce(r.ties_to_even, p.ties_to_even) AS to_even
        FROM averages_group g
        JOIN contracts_instrument i ON i.id = g.instrument_id
        JOIN contracts_product product ON product.id = i.product_id
        LEFT JOIN contracts_settlementprice p USING (day, instrument_id)
        LEFT JOIN LATERAL (SELECT * FROM corrections_ratecorrection WHERE price_id = p.id
                           ORDER BY id DESC LIMIT 1) r ON true
        WHERE g.day = %(day)s
    ), due AS (
        SELECT group_id, ends.id AS account_id,
               way * lots * (coalesce(paid - average, 0) - (price_ticks - first_average)) AS ticks,
               way * abs(lots) * CASE WHEN paid IS NULL THEN 0
                                 ELSE abs(average - cost / all_lots) END AS residual
        FROM held JOIN priced USING (group_id),
            LATERAL (VALUES (account_id, 1), (source, -1)) ends (id, way)
    ), repriced AS (
        SELECT group_id, account_id, {_cents("change")} - of_busts AS cents
        FROM (SELECT group_id, account_id,
                     sum(lots * (first_average
                                 - CASE WHEN paid IS NULL THEN price_ticks ELSE average END))
                         AS change,
                     sum({_cents("lots * coalesce(price_ticks - paid, 0)")}) AS of_busts
              FROM held JOIN priced USING (group_id) JOIN rated USING (group_id)
              GROUP BY group_id, account_id) sums
        JOIN rated USING (group_id)
    ), made_up AS (
        SELECT group_id, source AS account_id,
               {_cents("at_last")} - {_cents("so_far")} + {_cents("so_far - at_first")} AS cents
        FROM (SELECT *, sum(at_first) OVER (PARTITION BY source, instrument_id ORDER BY group_id)
                            AS so_far
              FROM (SELECT group_id, sum(lots * (first_average - price_ticks)) AS at_first,
                           coalesce(sum(lots * (average - paid)), 0) AS at_last
                    FROM held JOIN priced USING (group_id) GROUP BY group_id) residuals
              JOIN rated USING (group_id)) running
    ), compared AS (
        SELECT group_id, account_id, ticks, 0 AS cents, residual,
               0 AS paid_ticks, 0 AS usd, 0 AS residual_usd
        FROM due
        UNION ALL
        SELECT group_id, account_id, 0, cents, 0, 0, 0, 0
        FROM (TABLE repriced UNION ALL TABLE made_up) parts
        UNION ALL
        SELECT substring(reference FROM '[0-9]+')::int, account_id, 0, 0, 0, coalesce(ticks, 0),
               CASE kind WHEN 'residual' THEN 0 ELSE amount_usd END,
               CASE kind WHEN 'residual' THEN amount_usd ELSE 0 END
        FROM corrections_adjustment
        WHERE day = %(day)s AND kind IN ('residual', 'average_difference')
    ), summed AS (
        SELECT group_id, account_id, sum(ticks) AS ticks, sum(cents) AS cents,
               sum(residual) AS residual, sum(paid_ticks) AS paid_ticks, sum(usd) AS usd,
               sum(residual_usd) AS residual_usd
        FROM compared GROUP BY group_id, account_id
    )
    SELECT format('%%s/%%s in AP%%s: %%s', m.code, a.code, group_id, fault)
    FROM (SELECT group_id, account_id, CASE
            WHEN paid_ticks <> ticks OR usd * 100 NOT IN (cents, {_cents("ticks")})
                THEN format('busts have moved %%s USD for the average, but %%s is due',
                            usd, round(cents / 100, 2))
            WHEN abs(residual_usd - residual * tick_usd) > 0.015
                THEN format('its residual is %%s USD, but %%s is due',
                            residual_usd, round(residual * tick_usd, 2))
            WHEN sum(residual_usd) OVER (PARTITION BY group_id) <> 0
                THEN 'the parts of the residual do not add up' END AS fault
          FROM summed JOIN rated USING (group_id)) checked {_NAMES}
    WHERE fault IS NOT NULL
"""


def checks_of(day: BusinessDay) -> list[str]:
    """A day with no group needs none."""
    if not Group.objects.filter(day=day.date).exists():
        return []
    return [_MOVEMENTS, _GROUPED_ONCE, *([_CASH] if day.settled_at else [])]
