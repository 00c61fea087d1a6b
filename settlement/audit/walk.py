"""Each day in turn. Sums vouch for most of it, and what they cannot is worked out by holding."""

from datetime import date
from typing import Any

from django.db import connection, transaction

from contracts.models import BusinessDay, Product
from core.row_hashes import new_salt
from margin import audit as initial_margin
from settlement.audit import averages, calls, cash, collateral, dues, options, positions, sums
from settlement.audit.naming import named
from settlement.corrections import audit as adjustments

_OF_A_SETTLED_DAY = (
    *cash.OF_A_SETTLED_DAY,
    *dues.OF_A_SETTLED_DAY,
    *collateral.OF_A_SETTLED_DAY,
    *calls.OF_A_SETTLED_DAY,
)


class Walk:
    """Use it inside one transaction, and give it the days after `since` in order."""

    def __init__(self, days: list[BusinessDay], since: date | None) -> None:
        self._days, self._last_settled = days, since
        self._products = list(Product.objects.prefetch_related("changes"))
        self._salt = new_salt()
        self._carried = sums.carried_from(since, self._salt) if since else {}
        # Stored positions in these may be wrong, so `audit_open` carries what they should be.
        self._followed: set[int] = set()
        _execute(positions.START)

    def finish(self) -> None:
        _execute("DROP TABLE audit_open, audit_day")

    def of_day(self, day: BusinessDay) -> list[str]:
        parameters = positions.parameters_of(day.date, self._products)
        summed = sums.DaySums(parameters, self._salt)
        checks = [
            *([] if summed.trades_match() else [positions.TRADES_AGAINST_MOVEMENTS]),
            positions.MOVES_AGAINST_MOVEMENTS,
            *([] if summed.net_to_zero() else [positions.MOVEMENTS_NET_TO_ZERO]),
            *averages.checks_of(day),
        ]
        differences = _leaving_no_lock(checks, parameters)
        if day.settled_at:
            differences += self._of_positions(day.date, summed, parameters)
            differences += self._of_the_run(day.date, parameters)
        return differences

    def of_repaired_day(self, day: BusinessDay) -> list[str]:
        """What a repair can change of a day that was audited before it."""
        corrected, its_own = adjustments.checks_of(day.date, self._days)
        parameters = positions.parameters_of(day.date, self._products) | its_own
        return _leaving_no_lock([*averages.checks_of(day), *corrected], parameters)

    def _of_positions(
        self, day: date, summed: sums.DaySums, parameters: dict[str, Any]
    ) -> list[str]:
        doubted = summed.doubted(self._carried) | self._followed
        self._carried, day_before, self._last_settled = summed.carried, self._last_settled, day
        if not doubted:
            return []
        if day_before:
            fresh = list(doubted - self._followed)
            _execute(positions.OPEN_AS_STORED, {"day": day_before, "instruments": fresh})
        parameters = parameters | {"instruments": list(doubted)}
        _execute(positions.RECOMPUTE_DAY, parameters)
        differences = _leaving_no_lock(list(positions.OF_A_SETTLED_DAY), parameters)
        self._followed = doubted if differences else set()
        _execute(positions.CARRY_FORWARD if differences else "TRUNCATE audit_open, audit_day")
        return differences

    def _of_the_run(self, day: date, parameters: dict[str, Any]) -> list[str]:
        with transaction.atomic(), connection.cursor() as cursor:
            corrected, its_own = adjustments.checks_of(day, self._days)
            parameters = parameters | its_own | calls.parameters_of(day)
            parameters |= initial_margin.prepare_checks(cursor, day)
            checks = [*_OF_A_SETTLED_DAY, *initial_margin.CHECKS]
            checks += [*options.checks_of_a_settled_day(), *corrected]
            differences = [text for check in checks for text in named(check, parameters)]
            transaction.set_rollback(True)
        return differences


def _leaving_no_lock(checks: list[str], parameters: dict[str, Any]) -> list[str]:
    """The locks of some years of days would fill PostgreSQL's table."""
    with transaction.atomic():
        differences = [text for check in checks for text in named(check, parameters)]
        transaction.set_rollback(True)
    return differences


def _execute(statement: str, parameters: dict[str, Any] | None = None) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)
