"""The audit's checks of adjustments. As there, the SQL shares no arithmetic with the product."""

from datetime import date
from typing import Any

from accounts.categories import category_sql
from clearing.models import Move, Movement, Trade
from contracts.models import BusinessDay
from settlement.corrections.models import PriceCorrection

_EACH_ADJUSTMENT = f"""
    SELECT format('adjustment A%%s %%s', id, fault)
    FROM (SELECT j.id, CASE
            WHEN (a.member_id, {category_sql("j.day", "a")}) <> (j.member_id, j.category)
                THEN 'is not in the member and category of its account'
            WHEN j.usd_rate IS DISTINCT FROM price.usd_rate THEN 'is not at the rate of its day'
            -- A correction is the gap between two figures that were each rounded.
            WHEN abs(amount_usd - exact) > CASE WHEN correction_id IS NULL THEN 0.005 ELSE 0.01 END
                THEN format('is %%s USD, which is not %%s rounded', amount_usd, trim_scale(exact))
            END AS fault
          FROM corrections_adjustment j
          JOIN accounts_account a ON a.id = account_id
          JOIN contracts_instrument i ON i.id = instrument_id
          JOIN contracts_product product ON product.id = i.product_id
          LEFT JOIN contracts_settlementprice price USING (day, instrument_id),
          LATERAL (SELECT ticks * tick_value * j.usd_rate AS exact) usd) checked
    WHERE fault IS NOT NULL
"""
_SETS_NET_TO_ZERO = """
    SELECT format('the adjustments of %%s for %%s net to %%s ticks', reference, day, sum(ticks))
    FROM corrections_adjustment GROUP BY key, reference, instrument_id, day HAVING sum(ticks) <> 0
"""
CHECKS = (_EACH_ADJUSTMENT, _SETS_NET_TO_ZERO)

# Values the day again from the prices as they stand: closing lots, less opening lots, less cost.
_RECOMPUTED_DAY = """
    WITH price AS (
        SELECT p.instrument_id, p.day = %(day)s AS is_today, p.price_ticks AS posted,
               coalesce((SELECT new_ticks FROM corrections_pricecorrection
                         WHERE price_id = p.id ORDER BY id DESC LIMIT 1), p.price_ticks) AS ticks
        FROM contracts_settlementprice p
        WHERE day IN (%(day)s, %(day_before)s) AND instrument_id = ANY (%(corrected)s)
    ), due AS (
        SELECT account_id, instrument_id, sum(worth) AS ticks
        FROM (SELECT account_id, instrument_id,
                     CASE WHEN is_today THEN 1 ELSE -1 END * lots::numeric * ticks AS worth
              FROM clearing_position JOIN price USING (instrument_id)
              WHERE day IN (%(day)s, %(day_before)s) AND is_today = (day = %(day)s)
              UNION ALL
              SELECT v.account_id, v.instrument_id, -v.lots::numeric * CASE
                  WHEN cause = ANY (%(at_the_price)s) THEN today.ticks
                  -- Once it is cancelled, a trade stays at the price that it was reversed at.
                  WHEN t.kind = %(on_close)s AND t.price_ticks = today.posted
                      THEN coalesce(reversal.price_ticks, today.ticks)
                  WHEN cause = ANY (%(transfers)s) AND v.trade_id IS NULL THEN before.ticks
                  ELSE v.price_ticks END
              FROM clearing_movement v
              JOIN price today ON today.instrument_id = v.instrument_id AND today.is_today
              LEFT JOIN price before
                  ON before.instrument_id = v.instrument_id AND NOT before.is_today
              LEFT JOIN clearing_trade t ON t.id = v.trade_id
              LEFT JOIN clearing_bustedtrade b ON b.trade_id = t.id
              LEFT JOIN clearing_trade reversal ON reversal.id = b.reversal_id
              WHERE v.day = %(day)s) parts
        GROUP BY 1, 2
    ), paid AS (
        SELECT account_id, instrument_id, sum(ticks) AS ticks, sum(cents) AS cents
        FROM (SELECT account_id, instrument_id, variation_ticks, variation_usd_cents
              FROM clearing_position WHERE day = %(day)s AND instrument_id = ANY (%(corrected)s)
              UNION ALL
              SELECT account_id, instrument_id, ticks, amount_usd * 100 FROM corrections_adjustment
              WHERE day = %(day)s AND kind = 'price_correction'
                AND instrument_id = ANY (%(corrected)s)) p (account_id, instrument_id, ticks, cents)
        GROUP BY 1, 2
    )
    SELECT format('%%s/%%s %%s: variation margin with its corrections is %%s (%%s US cents), '
                  'but the corrected prices give %%s', m.code, a.code, i.name,
                  trim_scale(paid.ticks * tick_value), trim_scale(cents),
                  trim_scale(due.ticks * tick_value))
    FROM paid LEFT JOIN due USING (account_id, instrument_id)
    JOIN accounts_account a ON a.id = account_id
    JOIN members_member m ON m.id = a.member_id
    JOIN contracts_instrument i ON i.id = instrument_id
    JOIN contracts_product product ON product.id = i.product_id
    JOIN contracts_settlementprice rate ON rate.instrument_id = i.id AND rate.day = %(day)s
    WHERE paid.ticks IS DISTINCT FROM due.ticks
       OR abs(cents - due.ticks * tick_value * usd_rate * 100) > 0.5
"""


def checks_of(day: date, days: list[BusinessDay]) -> tuple[list[str], dict[str, Any]]:
    """Those of a settled day, with their parameters. Most days need none."""
    before = max((each.date for each in days if each.date < day), default=date.min)
    found = PriceCorrection.objects.filter(price__day__in=(day, before))
    corrected = list(found.values_list("price__instrument", flat=True))
    return [_RECOMPUTED_DAY] if corrected else [], {
        "day_before": before,
        "corrected": corrected,
        "at_the_price": [Movement.Cause.OPENING.value, Movement.Cause.EXPIRY.value],
        "transfers": [cause.value for cause in Move.CAUSES],
        "on_close": Trade.Kind.MOC.value,
    }
