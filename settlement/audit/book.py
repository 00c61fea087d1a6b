"""The audit of the book: what holds of the whole, and then each day in turn."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.db import connection, transaction

from clearing import audit as unloading
from clearing.unloaded import counted
from contracts.models import BusinessDay
from core.progress import Progress, silent
from margin.pool_changes import audit as pool_changes
from settlement.audit import calls, cash, collateral, dues, wires
from settlement.audit.hooks import MORE_CHECKS
from settlement.audit.naming import named, narrowed
from settlement.audit.since import Since, checks_of_trades_and_repairs
from settlement.audit.walk import Walk
from settlement.corrections import audit as adjustments
from settlement.seals.checking import broken_seals

_STRAY_DAYS = f"""
    SELECT day || ': there are ' || what || ' for a day that is not ' || state
    FROM (SELECT day, 'movements', 'a business day of this book' FROM clearing_movement
          WHERE day <> ALL (%(days)s::date[]) AND {counted("trade_id")}
          UNION
          SELECT day, 'positions', 'settled' FROM clearing_position
          WHERE day <> ALL (%(settled)s::date[])
          UNION
          SELECT day, 'ledger entries', 'settled' FROM accounts_journalentry
          WHERE day IS NOT NULL AND day <> ALL (%(settled)s::date[])
          UNION
          SELECT day, 'margins', 'settled' FROM margin_accountmargin
          WHERE day <> ALL (%(settled)s::date[])
          UNION
          SELECT posted_on, 'posted adjustments', 'settled' FROM corrections_adjustment
          WHERE posted_on IS NOT NULL AND posted_on <> ALL (%(settled)s::date[])
          UNION
          SELECT day, 'exercises', 'settled' FROM exercise_exercise
          WHERE day <> ALL (%(settled)s::date[])
          UNION
          SELECT day, 'obligations', 'settled' FROM settlement_obligation
          WHERE day <> ALL (%(settled)s::date[])) stray (day, what, state)
"""
# These prove balances, so each audit reads all of their tables. None has a row for each trade.
_OF_MONEY_AND_MEMBERS = (
    *cash.OF_THE_BOOK,
    *dues.OF_THE_BOOK,
    *collateral.OF_THE_BOOK,
    *calls.OF_THE_BOOK,
    *pool_changes.CHECKS,
)
_OF_TRADES_AND_REPAIRS = (_STRAY_DAYS, *adjustments.CHECKS, *unloading.CHECKS)


@contextmanager
def one_snapshot() -> Iterator[None]:
    """So that a load or a run can go on beside the audit."""
    is_own_transaction = not connection.in_atomic_block
    with transaction.atomic():
        if is_own_transaction:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
                cursor.execute("SET LOCAL work_mem = '128MB'; SET LOCAL jit = off")
        yield


def find_differences(progress: Progress = silent, since: Since | None = None) -> list[str]:
    """Of the whole book, or of the days after `since` and the earlier ones repaired since then."""
    with one_snapshot():
        days = list(BusinessDay.objects.all())
        known = {"days": [d.date for d in days], "settled": [d.date for d in days if d.settled_at]}
        reached = since.days_reached() if since else []
        checks = _in_doubt(since, reached, known) if since else _OF_TRADES_AND_REPAIRS
        differences = [
            text for check in (*checks, *_OF_MONEY_AND_MEMBERS) for text in named(check, known)
        ]
        differences += wires.over_credited()
        differences += [text for check in MORE_CHECKS for text in check()]
        walk = Walk(days, since.day if since else None)
        chosen = [d for d in days if since is None or d.date > since.day or d.date in reached]
        for count, day in enumerate(chosen):
            progress(f"Auditing {day}", count / len(chosen))
            if day.date in reached:
                differences += [f"{day}: {text}" for text in walk.of_repaired_day(day)]
            else:
                differences += [f"{day}: {text}" for text in walk.of_day(day)]
                differences += broken_seals(day.date)
        walk.finish()
    return differences


def _in_doubt(since: Since, reached: list[date], known: dict[str, Any]) -> list[str]:
    """The checks of the whole book that fail on what is new. Only the whole can name the fault."""
    unsettled = since.between(known["settled"])
    stray = narrowed(
        _STRAY_DAYS,
        clearing_movement=since.between(known["days"]),
        clearing_position=unsettled,
        margin_accountmargin=unsettled,
        exercise_exercise=unsettled,
        corrections_adjustment=since.between(known["settled"], "posted_on"),
    )
    parameters = known | since.parameters(reached)
    pairs = [(stray, _STRAY_DAYS), *checks_of_trades_and_repairs()]
    return [whole for part, whole in pairs if named(part, parameters)]
