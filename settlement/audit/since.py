"""What was written since a clean audit, and the book's checks cut down to that."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any

from django.db import connection

from clearing import audit as unloading
from settlement.audit.naming import narrowed
from settlement.corrections import audit as adjustments

# The audited days that a repair, a bust or an adjustment has reached since. They are found from
# causes and from results alike, so that a cause whose result is missing still brings in its day.
_REACHED = """
    WITH repair AS (SELECT id FROM corrections_repair WHERE made_on > %(since)s),
    priced AS (
        SELECT day FROM contracts_settlementprice WHERE id IN (
            SELECT price_id FROM corrections_pricecorrection WHERE made_on > %(since)s
            UNION SELECT price_id FROM corrections_ratecorrection WHERE repair_id IN (TABLE repair))
    ), run AS (
        SELECT first_id, last_id FROM clearing_latetrades WHERE booked_on > %(since)s
        UNION ALL
        SELECT first_id, last_id FROM clearing_unloadedtrades WHERE id > %(last_unloaded_id)s
        UNION ALL SELECT trade_id, trade_id FROM clearing_bustedtrade WHERE day > %(since)s
    )
    SELECT date FROM contracts_businessday WHERE date <= %(since)s AND (
        -- Late lots are carried through every later day.
        date >= (SELECT min(day) FROM repair, LATERAL (
            SELECT min(day) AS day FROM corrections_latemovement WHERE repair_id = repair.id) late)
        OR date IN (
            TABLE priced
            UNION SELECT (SELECT min(date) FROM contracts_businessday WHERE date > day) FROM priced
            UNION SELECT day FROM corrections_adjustment WHERE posted_on IS NULL
            UNION SELECT day FROM corrections_adjustment WHERE posted_on > %(since)s
            UNION SELECT day FROM run, LATERAL (
                SELECT DISTINCT day FROM clearing_trade WHERE id BETWEEN first_id AND last_id) t))
    ORDER BY 1
"""
_IN_REACH = "(day > %(since)s OR day = ANY (%(reached)s::date[]))"
_OF_REPAIRS = "repair_id = ANY (ARRAY(SELECT id FROM corrections_repair WHERE made_on > %({})s))"


@dataclass(frozen=True)
class Since:
    """Where a clean audit ended."""

    day: date
    last_unloaded_id: int

    def days_reached(self) -> list[date]:
        values: dict[str, Any] = {"since": self.day, "last_unloaded_id": self.last_unloaded_id}
        with connection.cursor() as cursor:
            cursor.execute(_REACHED, values)
            return [day for (day,) in cursor.fetchall()]

    def parameters(self, reached: list[date]) -> dict[str, object]:
        return {"since": self.day, "reached": reached, "earliest": min([self.day, *reached])}

    def between(self, days: list[date], column: str = "day") -> str:
        """Later, and on none of the days. As ranges, so that an index passes over those."""
        bounds = [self.day, *(day for day in days if day > self.day), date.max]
        return " OR ".join(f"{column} > '{a}' AND {column} < '{b}'" for a, b in pairwise(bounds))


def checks_of_trades_and_repairs() -> Iterator[tuple[str, str]]:
    """Each check of the whole book, after one that asks the same of only the days in reach."""
    yield (
        narrowed(unloading.UNLOADED_CANCEL, clearing_movement=_IN_REACH),
        unloading.UNLOADED_CANCEL,
    )
    later = _IN_REACH.replace("day ", "later.day ")
    yield f"{unloading.ONE_STANDS} AND {later}", unloading.ONE_STANDS
    by_day = {
        "clearing_trade": _IN_REACH,
        "clearing_movement": _IN_REACH,
        "clearing_latetrades": "booked_on > %(earliest)s",
        "corrections_adjustment": _IN_REACH,
        "corrections_latemovement": f"{_IN_REACH} AND {_OF_REPAIRS.format('earliest')}",
    }
    by_repair = {
        "clearing_movement": "day > %(since)s",
        "corrections_latemovement": _OF_REPAIRS.format("since"),
    }
    for check in adjustments.CHECKS:
        yield narrowed(check, **by_repair if check in adjustments.ACROSS_DAYS else by_day), check
