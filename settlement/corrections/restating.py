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


def _still_owed(figure: str, column: str) -> str:
    return f"restated.{figure} - coalesce(posted.{column}, 0) - coalesce(booked.{figure}, 0)"


def _of_label(name: str, kind: str) -> str:
    return f"(%({name})s::{kind}[])[place]"


_BOOK = f"""
    WITH {RESTATED}, booked AS (
        SELECT account_id, instrument_id, sum(ticks) AS ticks,
               sum(amount_usd * 100) FILTER (WHERE ticks IS NOT NULL) AS cents,
               {_each_fee("sum({fee}_fee_cents) AS {fee}_fee")}
        FROM corrections_adjustment
        WHERE day = %(day)s AND instrument_id = ANY (%(instruments)s::int[])
          AND kind = ANY (%(restating)s)
        GROUP BY account_id, instrument_id
    ), posted AS (
        SELECT * FROM clearing_position
        WHERE day = %(day)s AND instrument_id = ANY (%(instruments)s::int[])
    ), owed AS (
        SELECT restated.*, a.member_id, a.category,
               {_still_owed("ticks", "variation_ticks")} AS more_ticks,
               {_still_owed("cents", "variation_usd_cents")} AS more_cents,
               {_each_fee(_still_owed("{fee}_fee", "{fee}_fee_cents") + " AS more_{fee}")}
        FROM restated
        LEFT JOIN posted USING (account_id, instrument_id)
        LEFT JOIN booked USING (account_id, instrument_id)
        JOIN {accounts_on()} a ON a.id = account_id
        ORDER BY instrument_id, account_id
    )
    -- The lines are wide, so they are made only once their holdings are in order.
    INSERT INTO corrections_adjustment (
        key, line, kind, reference, cause, link, correction_id, repair_id, member_id, category,
        account_id, instrument_id, day, ticks, usd_rate, amount_usd, restated,
        {_each_fee("{fee}_fee_cents")}, booked_at, booked_by)
    SELECT %(key)s, row_number() OVER (),
           CASE WHEN is_fees THEN %(fees)s ELSE {_of_label("kind", "text")} END,
           {_of_label("reference", "text")}, {_of_label("cause", "text")}, '',
           {_of_label("correction_id", "int")}, {_of_label("repair_id", "int")},
           member_id, category, account_id, instrument_id, %(day)s,
           CASE WHEN NOT is_fees THEN more_ticks END, CASE WHEN is_fees THEN 1 ELSE usd_rate END,
           CASE WHEN is_fees THEN -({_each_fee("more_{fee}", " + ")}) ELSE more_cents END * 0.01,
           CASE WHEN is_fees THEN ARRAY[{", ".join(Adjustment.FIGURES_OF_FEES)}]
                ELSE ARRAY[{", ".join(Adjustment.FIGURES_OF_VARIATION)}] END,
           {_each_fee("CASE WHEN is_fees THEN more_{fee} ELSE 0 END")}, %(at)s, %(actor)s
    FROM (SELECT *, array_position(%(instruments)s::int[], instrument_id) AS place, unnest(
            CASE WHEN more_ticks <> 0 OR more_cents <> 0 THEN ARRAY[false] END
            || CASE WHEN {_each_fee("more_{fee} <> 0", " OR ")} THEN ARRAY[true] END) AS is_fees
          FROM owed) lines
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
        # The planner knows nothing of rows just written, and would loop over millions as over one.
        cursor.execute("SET LOCAL enable_nestloop = off")
        cursor.execute(_BOOK, parameters)
        cursor.execute("SET LOCAL enable_nestloop TO DEFAULT")
        cursor.execute(_UNBALANCED, parameters)
        if unbalanced := [pk for (pk,) in cursor.fetchall()]:
            raise AssertionError(
                f"restating instruments {unbalanced} on {day} does not net to zero"
            )
