"""Following a repair's lots from their day to the open one. Hold the book's lock."""

from collections.abc import Collection
from datetime import date
from functools import partial
from typing import Any

from django.db import connection
from django.db.models import Sum

from accounts.models import Account
from clearing.ids import insert_movements
from clearing.models import Movement
from contracts.days import mark_movements
from contracts.holidays import CalendarChange
from contracts.models import Instrument
from core.audit_log import Stamp
from core.long_work import before_commit
from core.refusals import Refusal
from settlement.corrections.models import LateMovement, Repair
from settlement.corrections.portfolios import Step, moved_with_portfolios, steps_on
from settlement.corrections.restated import CARRIED, LATE_MOVEMENTS, MOVED, scope
from settlement.corrections.standing import Standing, standing_on

Cause = Movement.Cause
_ROWS_AT_ONCE = 5_000
_MOST_NAMED = 20

_CARRIED_BY = f"""
    SELECT account_id, instrument_id, sum(lots)::bigint FROM ({CARRIED}) carried
    WHERE account_id = ANY (%(accounts)s) GROUP BY 1, 2
"""
_MOVED_WITH_PORTFOLIOS = f"""
    SELECT account_id, instrument_id, sum(lots)::bigint FROM ({MOVED}) moved
    WHERE account_id = ANY (%(accounts)s) AND trade_id IS NULL
      AND cause = {Cause.PORTFOLIO_TRANSFER.value} GROUP BY 1, 2
"""
# Whatever the stored movements have not caught up with yet.
_TAKE_OUT = f"""
    INSERT INTO corrections_latemovement
        (repair_id, day, account_id, instrument_id, lots, fee_lots, cause)
    SELECT %(repair)s, %(day)s, account_id, instrument_id, -sum(lots), 0, %(cause)s
    FROM {LATE_MOVEMENTS} AND day <= %(day)s
    GROUP BY account_id, instrument_id HAVING sum(lots) <> 0
"""
_BROUGHT_COLUMNS = "day, account_id, instrument_id, lots, price_ticks, fee_lots, cause"
_BRING_IN = f"""
    SELECT day, account_id, instrument_id, -lots, previous.ticks, 0, cause
    FROM corrections_latemovement
    LEFT JOIN unnest(%(priced)s::int[], %(ticks)s::int[]) previous (instrument_id, ticks)
        USING (instrument_id)
    WHERE repair_id = %(repair)s AND day = %(day)s AND cause = {Cause.REPAIR.value}
    ORDER BY account_id, instrument_id
"""
_SEND_BACK = (
    f"""INSERT INTO corrections_latemovement
            (repair_id, day, account_id, instrument_id, lots, fee_lots, cause)
        SELECT %(repair)s, day, account_id, instrument_id, -sum(lots), 0, cause
        FROM {LATE_MOVEMENTS} AND day = %(day)s
        GROUP BY day, account_id, instrument_id, cause HAVING sum(lots) <> 0""",
    f"""INSERT INTO clearing_movement
            (day, account_id, instrument_id, lots, price_ticks, fee_lots, cause)
        SELECT day, account_id, instrument_id, -sum(lots), price_ticks, 0, cause
        FROM clearing_movement WHERE day = %(day)s AND cause = {Cause.REPAIR.value}
        GROUP BY day, account_id, instrument_id, price_ticks, cause HAVING sum(lots) <> 0""",
)
_HELD_LATE = f"""
    SELECT instrument_id FROM ({CARRIED}) carried
    GROUP BY account_id, instrument_id HAVING sum(lots) <> 0
    UNION
    SELECT instrument_id FROM {LATE_MOVEMENTS} AND day = %(day)s
    GROUP BY instrument_id HAVING sum(fee_lots) <> 0
"""


def follow_portfolios(day: date, instrument_ids: Collection[int], repair: Repair) -> None:
    """A portfolio transfer leaves its source flat, whatever that turns out to have carried."""
    steps = [step for step in steps_on(day) if step.instrument_id in (None, *instrument_ids)]
    if not any(map(Step.is_portfolio, steps)):
        return
    accounts = list({pk for step in steps for pk in (step.source, step.destination)})
    parameters = scope(day, instrument_ids) | {"accounts": accounts}
    owed = moved_with_portfolios(steps, _rows(_CARRIED_BY, parameters))
    owed.subtract({(a, i): lots for a, i, lots in _rows(_MOVED_WITH_PORTFOLIOS, parameters)})
    shared = {"repair": repair, "day": day, "fee_lots": 0, "cause": Cause.PORTFOLIO_TRANSFER}
    rows = [
        LateMovement(account_id=account_id, instrument_id=instrument_id, lots=lots, **shared)
        for (account_id, instrument_id), lots in sorted(owed.items())
        if lots
    ]
    LateMovement.objects.bulk_create(rows, _ROWS_AT_ONCE)


def held_late(day: date, instrument_ids: Collection[int]) -> set[int]:
    """Of instruments that the day's run found unheld, those that late trades make held."""
    return {pk for (pk,) in _rows(_HELD_LATE, scope(day, instrument_ids))}


def expire(day: date, instrument_ids: Collection[int], repair: Repair) -> None:
    """Close, at the final price, the late lots of those that ended on the day."""
    standing = standing_on(day, instrument_ids)
    if ended := [pk for pk, each in standing.items() if each.posted.is_final]:
        with connection.cursor() as cursor:
            values = {"repair": repair.pk, "cause": Cause.EXPIRY.value}
            cursor.execute(_TAKE_OUT, scope(day, ended) | values)


def bring_into_open_day(day: date, instrument_ids: Collection[int], repair: Repair) -> None:
    """They come at the price that the carried lots run from, which is the one that was posted."""
    follow_portfolios(day, instrument_ids, repair)
    parameters = scope(day, instrument_ids)
    parameters |= {"repair": repair.pk, "cause": Cause.REPAIR.value}
    previous = standing_on(parameters["before"], instrument_ids)
    parameters["priced"] = list(previous)
    parameters["ticks"] = [_carried_at(each) for each in previous.values()]
    with connection.cursor() as cursor:
        cursor.execute(_TAKE_OUT, parameters)
        if cursor.rowcount:
            insert_movements(_BROUGHT_COLUMNS, _BRING_IN, parameters)
            before_commit(partial(mark_movements, day, now=repair.made_at))
    _check_closed_accounts_stay_flat(day, repair)


def _carried_at(previous: Standing) -> int | None:
    posted = previous.posted
    return (
        previous.mark
        if posted.price_ticks is None
        else posted.instrument.cash_mark(posted.price_ticks)
    )


def follow_open_day(change: CalendarChange, stamp: Stamp) -> list[str]:
    """When a holiday is called off, the lots that came into the day after it come into it."""
    old, new = change.open_before, change.open_now
    if old is None or new is None or new >= old:
        return []
    brought = Movement.objects.filter(day=old, cause=Cause.REPAIR)
    if not (instrument_ids := set(brought.values_list("instrument", flat=True))):
        return []
    repair = Repair.objects.create(
        what=f"The lots of earlier repairs come into {new}, and not {old}.",
        reason="A holiday was called off.",
        made_on=old,
        made_at=stamp.at,
        made_by=stamp.actor,
    )
    with connection.cursor() as cursor:
        for statement in _SEND_BACK:
            cursor.execute(statement, scope(old, instrument_ids) | {"repair": repair.pk})
    bring_into_open_day(new, instrument_ids, repair)
    return [repair.what]


def _check_closed_accounts_stay_flat(day: date, repair: Repair) -> None:
    brought = LateMovement.objects.filter(
        repair=repair, day=day, cause=Cause.REPAIR, account__closed_at__isnull=False
    )
    sums = brought.values_list("account", "instrument").annotate(Sum("lots"))
    causes = [
        f"{Account.objects.get(pk=account)} would hold {-lots:+,} of "
        f"{Instrument.objects.get(pk=instrument)}"
        for account, instrument, lots in sums.order_by("account", "instrument")[:_MOST_NAMED]
    ]
    if causes:
        message = "That would leave lots in a closed account. Have it reopened first."
        raise Refusal("account_closed", message, causes)


def _rows(query: str, parameters: dict[str, Any]) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(query, parameters)
        return cursor.fetchall()
