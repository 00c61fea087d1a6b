"""Booking what a restated day gives, less what has been booked for it. Hold the book's lock."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from django.db import connection

from accounts.categories import accounts_on
from contracts.terms import FEES
from core.audit_log import Stamp
from settlement.corrections.models import Adjustment
from settlement.corrections.restated import RESTATED, valuation


class Label(NamedTuple):
    """What one instrument's adjustments say of themselves. Members read it."""

    kind: str
    reference: str
    cause: str
    correction_id: int | None = None
    repair_id: int | None = None


def _each_fee(text: str, between: str = ", ") -> str:
    return between.join(text.format(fee=fee) for fee in FEES)


_BOOK = f"""
    WITH {RESTATED}, booked AS (
        SELECT account_id, instrument_id, sum(ticks) AS ticks, sum(cents) AS cents,
               {_each_fee("sum({fee}_fee_cents) AS {fee}_fee")}
        FROM (SELECT account_id, instrument_id, variation_ticks AS ticks,
                     variation_usd_cents AS cents, {_each_fee("{fee}_fee_cents")}
              FROM clearing_position
              WHERE day = %(day)s AND instrument_id = ANY (%(instruments)s::int[])
              UNION ALL
              SELECT account_id, instrument_id, ticks,
                     CASE WHEN ticks IS NOT NULL THEN amount_usd * 100 END,
                     {_each_fee("{fee}_fee_cents")}
              FROM corrections_adjustment
              WHERE day = %(day)s AND instrument_id = ANY (%(instruments)s::int[])
                AND kind = ANY (%(restating)s)) parts
        GROUP BY account_id, instrument_id
    ), owed AS (
        SELECT restated.*, restated.ticks - coalesce(booked.ticks, 0) AS more_ticks,
               restated.cents - coalesce(booked.cents, 0) AS more_cents,
               {_each_fee("restated.{fee}_fee - coalesce(booked.{fee}_fee, 0) AS more_{fee}")}
        FROM restated LEFT JOIN booked USING (account_id, instrument_id)
    ), lines AS (
        SELECT account_id, instrument_id, false AS is_fees, more_ticks AS ticks, usd_rate,
               more_cents AS cents, {_each_fee("0 AS {fee}")},
               jsonb_build_object('lots', lots, 'carried', carried, 'at_previous', at_previous,
                                  'at_price', at_price, 'cost', cost, 'price', price,
                                  'previous', previous, 'ticks', ticks, 'cents', cents) AS figures
        FROM owed WHERE more_ticks <> 0 OR more_cents <> 0
        UNION ALL
        SELECT account_id, instrument_id, true, NULL, 1, -({_each_fee("more_{fee}", " + ")}),
               {_each_fee("more_{fee}")},
               jsonb_build_object('fee_lots', fee_lots, {_each_fee("'{fee}', {fee}_fee")})
        FROM owed WHERE {_each_fee("more_{fee} <> 0", " OR ")}
    )
    INSERT INTO corrections_adjustment (
        key, line, kind, reference, cause, link, correction_id, repair_id, member_id, category,
        account_id, instrument_id, day, ticks, usd_rate, amount_usd, restated,
        {_each_fee("{fee}_fee_cents")}, booked_at, booked_by)
    SELECT %(key)s, row_number() OVER (ORDER BY instrument_id, account_id, is_fees),
           CASE WHEN is_fees THEN %(fees)s ELSE kind END, reference, cause, '', correction_id,
           repair_id, a.member_id, a.category, account_id, instrument_id, %(day)s, ticks, usd_rate,
           cents * 0.01, figures, {_each_fee("{fee}")}, %(at)s, %(actor)s
    FROM lines
    JOIN unnest(%(instruments)s::int[], %(kind)s::text[], %(reference)s::text[], %(cause)s::text[],
                %(correction_id)s::int[], %(repair_id)s::int[])
         label (instrument_id, {", ".join(Label._fields)}) USING (instrument_id)
    JOIN {accounts_on()} a ON a.id = account_id
    ORDER BY 2
"""
_UNBALANCED = """
    SELECT instrument_id FROM corrections_adjustment WHERE key = %(key)s
    GROUP BY instrument_id HAVING sum(ticks) <> 0
"""


def book_day(
    day: date,
    labels: Mapping[int, Label],
    *,
    key: str,
    stamp: Stamp,
    supposing: Mapping[int, int] | None = None,
) -> None:
    """For the instruments that have a label, on a day whose positions are stored."""
    parameters = valuation(day, labels, supposing)
    for name in Label._fields:
        parameters[name] = [getattr(labels[pk], name) for pk in parameters["instruments"]]
    fees = Adjustment.Kind.FEE_CORRECTION.value
    parameters |= {
        "key": key,
        "at": stamp.at,
        "actor": stamp.actor,
        "fees": fees,
        "restating": [fees, *(kind.value for kind in Adjustment.OF_VARIATION)],
    }
    with connection.cursor() as cursor:
        cursor.execute(_BOOK, parameters)
        cursor.execute(_UNBALANCED, parameters)
        if unbalanced := [pk for (pk,) in cursor.fetchall()]:
            raise AssertionError(
                f"restating instruments {unbalanced} on {day} does not net to zero"
            )
