"""A day worked out again in SQL, from its movements, the late ones, and the prices that stand.

This is the one calculation behind every repair. It depends on no earlier result, so repairs can
come in any order: each books what this gives, less all that has been booked.
"""

from collections.abc import Collection, Mapping
from datetime import date
from typing import Any

from django.db.models import Max

from clearing.models import Move, Movement, Trade
from clearing.unloaded import counted, is_late
from contracts.models import BusinessDay
from contracts.terms import FEES, terms_on
from margin.variation import cents_per_tick
from settlement.corrections import reversals
from settlement.corrections.models import Repair
from settlement.corrections.standing import standing_on

Cause = Movement.Cause
_TRANSFERS = ", ".join(str(cause.value) for cause in Move.CAUSES)
_CHOSEN = "instrument_id = ANY (%(instruments)s::int[])"
# The lots of a repair that was made before this day have reached its stored positions.
LATE_MOVEMENTS = (
    f"corrections_latemovement WHERE repair_id = ANY (%(repairs)s::int[]) AND {_CHOSEN}"
)
# Each holding's lots at the start of the day, in several rows.
CARRIED = f"""
    SELECT account_id, instrument_id, lots FROM clearing_position
    WHERE day = %(before)s AND lots <> 0 AND {_CHOSEN}
    UNION ALL
    SELECT account_id, instrument_id, lots FROM {LATE_MOVEMENTS} AND day < %(day)s"""
_COLUMNS = "account_id, instrument_id, trade_id, lots, price_ticks, fee_lots, cause"
MOVED = f"""
    SELECT {_COLUMNS} FROM clearing_movement
    WHERE day = %(day)s AND {_CHOSEN} AND {counted("trade_id")}
    UNION ALL
    SELECT {_COLUMNS} FROM {LATE_MOVEMENTS} AND day = %(day)s"""

_TERMS = {
    "price": "int",
    "previous": "int",
    "close": "int",
    "posted": "int",
    "usd_rate": "numeric",
    "tick_cents": "numeric",
    "ties_to_even": "bool",
    **{f"{fee}_cents": "numeric" for fee in FEES},
}
# The members of a WITH clause. The last is `restated`, with a row for each holding.
RESTATED = f"""
    terms AS (
        SELECT * FROM unnest(%(instruments)s::int[],
            {", ".join(f"%({name})s::{kind}[]" for name, kind in _TERMS.items())})
        t (instrument_id, {", ".join(_TERMS)})
    ), on_close AS MATERIALIZED (
        SELECT t.id AS trade_id, terms.close AS ticks
        FROM terms JOIN clearing_trade t USING (instrument_id)
        WHERE t.day = %(day)s AND t.kind = {Trade.Kind.MOC.value} AND t.price_ticks = terms.posted
          AND NOT {is_late("t.id")} AND t.id <> ALL (%(cancelled)s::bigint[])
        UNION ALL
        SELECT * FROM unnest(%(cancelled)s::bigint[], %(cancelled_at)s::int[])
    ), summed AS (
        SELECT account_id, instrument_id, sum(lots) AS lots, sum(fee_lots) AS fee_lots,
               coalesce(sum(lots) FILTER (WHERE cause IS NULL), 0) AS carried,
               coalesce(sum(lots) FILTER (WHERE basis = 'previous'), 0) AS at_previous,
               coalesce(sum(lots) FILTER (WHERE basis = 'price'), 0) AS at_price,
               coalesce(sum(lots * ticks) FILTER (WHERE basis = 'own'), 0) AS cost
        FROM (SELECT account_id, instrument_id, lots, 0 AS fee_lots, NULL AS cause,
                     'previous' AS basis, NULL::int AS ticks
              FROM ({CARRIED}) carried
              UNION ALL
              SELECT account_id, instrument_id, lots, fee_lots, cause,
                     CASE WHEN cause IN ({Cause.OPENING.value}, {Cause.EXPIRY.value}) THEN 'price'
                          WHEN cause IN ({_TRANSFERS}) AND trade_id IS NULL THEN 'previous'
                          ELSE 'own' END,
                     coalesce(on_close.ticks, price_ticks)
              FROM ({MOVED}) moved LEFT JOIN on_close USING (trade_id)
              WHERE cause <> {Cause.REPAIR.value}) parts
        GROUP BY account_id, instrument_id
    ), restated AS (
        SELECT summed.*, price, previous, usd_rate, ticks,
               CASE WHEN ties_to_even AND abs(mod(exact, 2)) = 0.5 THEN trunc(exact)
                    ELSE round(exact) END AS cents,
               {", ".join(f"round(fee_lots * {fee}_cents) AS {fee}_fee" for fee in FEES)}
        FROM summed JOIN terms USING (instrument_id),
        LATERAL (SELECT (lots - at_price) * coalesce(price, 0)
                        - at_previous * coalesce(previous, 0) - cost AS ticks) gained,
        LATERAL (SELECT ticks * tick_cents AS exact) usd
    )"""


def day_before(day: date) -> date:
    earlier = BusinessDay.objects.filter(date__lt=day)
    return earlier.aggregate(last=Max("date"))["last"] or date.min


def scope(day: date, instrument_ids: Collection[int]) -> dict[str, Any]:
    """The parameters of `CARRIED`, `MOVED` and `LATE_MOVEMENTS`."""
    before = day_before(day)
    repairs = Repair.objects.filter(made_on__gt=before).values_list("pk", flat=True)
    return {
        "day": day,
        "before": before,
        "instruments": sorted(instrument_ids),
        "repairs": list(repairs),
    }


def valuation(
    day: date, instrument_ids: Collection[int], supposing: Mapping[int, int | None] | None = None
) -> dict[str, Any]:
    """The parameters of `RESTATED`. `supposing` gives other ticks to some prices, by their id."""
    today = standing_on(day, instrument_ids)
    parameters, supposing = scope(day, today), supposing or {}
    before = standing_on(parameters["before"], today)
    rows = []
    for pk in parameters["instruments"]:
        now, then = today[pk], before.get(pk)
        product = now.posted.instrument.product
        fees = terms_on(product, day)
        close = supposing.get(now.posted.pk, now.ticks)
        previous = supposing.get(then.posted.pk, then.ticks) if then else None
        rows.append(
            (
                # An option is marked to zero, so only a trade on its close feels its price.
                *((0, 0) if product.is_option else (close, previous)),
                close,
                now.posted.price_ticks,
                now.usd_rate,
                # Where there is no rate, nothing is gained.
                cents_per_tick(product, now.usd_rate) if now.usd_rate else product.tick_value * 0,
                now.ties_to_even,
                *(fees.fee(fee) * 100 for fee in FEES),
            )
        )
    cancelled = {
        pk: each.ticks(supposing)
        for each in reversals.touching(day)
        for pk in (each.original_id, each.trade.pk)
    }
    parameters |= {"cancelled": list(cancelled), "cancelled_at": list(cancelled.values())}
    return parameters | {name: [row[n] for row in rows] for n, name in enumerate(_TERMS)}
