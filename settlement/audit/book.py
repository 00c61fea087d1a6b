"""The audit's walk through the book: what holds of the whole, and then each day in turn."""

from typing import Any

from django.db import connection, transaction

from clearing import audit as unloading
from clearing.unloaded import counted
from contracts.models import BusinessDay, Product
from core.progress import Progress, silent
from margin import audit as initial_margin
from margin.pool_changes import audit as pool_changes
from settlement.audit import averages, calls, cash, collateral, dues, options, positions, wires
from settlement.audit.hooks import MORE_CHECKS
from settlement.audit.naming import named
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
_OF_THE_BOOK = (
    _STRAY_DAYS,
    *cash.OF_THE_BOOK,
    *dues.OF_THE_BOOK,
    *collateral.OF_THE_BOOK,
    *calls.OF_THE_BOOK,
    *pool_changes.CHECKS,
    *adjustments.CHECKS,
    *unloading.CHECKS,
)
_OF_A_SETTLED_DAY = (
    *positions.OF_A_SETTLED_DAY,
    *cash.OF_A_SETTLED_DAY,
    *initial_margin.CHECKS,
    *dues.OF_A_SETTLED_DAY,
    *collateral.OF_A_SETTLED_DAY,
    *calls.OF_A_SETTLED_DAY,
)


def find_differences(progress: Progress = silent) -> list[str]:
    """Reads one snapshot, so a load or a run can go on beside it."""
    is_own_transaction = not connection.in_atomic_block
    with transaction.atomic(), connection.cursor() as cursor:
        if is_own_transaction:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        cursor.execute(positions.START)
        days = list(BusinessDay.objects.all())
        products = list(Product.objects.prefetch_related("changes"))
        settled = [day.date for day in days if day.settled_at]
        known = {"days": [day.date for day in days], "settled": settled}
        differences = [text for check in _OF_THE_BOOK for text in named(check, known)]
        differences += wires.over_credited()
        differences += [text for check in MORE_CHECKS for text in check()]
        for count, day in enumerate(days):
            progress(f"Auditing {day}", count / len(days))
            differences += [f"{day}: {text}" for text in _of_day(cursor, day, days, products)]
            differences += broken_seals(day.date)
        cursor.execute("DROP TABLE audit_open, audit_day")
    return differences


def _of_day(
    cursor: Any, day: BusinessDay, days: list[BusinessDay], products: list[Product]
) -> list[str]:
    parameters = positions.parameters_of(day.date, products)
    checks = [*positions.OF_ANY_DAY, *averages.checks_of(day)]
    if day.settled_at:
        cursor.execute(positions.RECOMPUTE_DAY, parameters)
    with transaction.atomic():
        if day.settled_at:
            parameters |= initial_margin.prepare_checks(cursor, day.date)
            parameters |= calls.parameters_of(day.date)
            corrected, its_parameters = adjustments.checks_of(day.date, days)
            parameters |= its_parameters
            checks += [*_OF_A_SETTLED_DAY, *options.checks_of_a_settled_day(), *corrected]
        differences = [text for check in checks for text in named(check, parameters)]
        # Frees the day's locks, of which some years would fill PostgreSQL's table.
        transaction.set_rollback(True)
    if day.settled_at:
        cursor.execute(positions.CARRY_FORWARD)
    return differences
