"""A day's transfers of carried lots, played again on the lots that should have been carried."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import NamedTuple

from django.db import connection

from clearing.busting import EXCHANGE
from clearing.models import Movement

# The many moves of one portfolio make one step. Those that a bust repeats make none, and nor
# do those that went to an earlier day when its holiday was called off.
_STEPS = """
    SELECT source_id, destination_id, at, instrument_id, lots
    FROM (SELECT id, source_id, destination_id, at,
                 CASE WHEN cause <> %(portfolio)s THEN instrument_id END AS instrument_id, lots,
                 cause = %(portfolio)s AND (cause, source_id, destination_id, at)
                     = lag((cause, source_id, destination_id, at)) OVER (ORDER BY id) AS goes_on
          FROM clearing_move
          WHERE day = %(day)s
            AND (trade_id IS NULL OR cause = %(portfolio)s AND actor <> %(exchange)s)
            AND id > (SELECT coalesce(max(id), 0) FROM clearing_move
                      WHERE day < %(day)s AND trade_id IS NULL)) moves
    WHERE goes_on IS NOT TRUE ORDER BY id
"""


class Step(NamedTuple):
    """A transfer of so many lots or, with no instrument, of all that the source has."""

    source: int
    destination: int
    at: datetime
    instrument_id: int | None
    lots: int

    def is_portfolio(self) -> bool:
        return self.instrument_id is None


def steps_on(day: date) -> list[Step]:
    portfolio = Movement.Cause.PORTFOLIO_TRANSFER.value
    with connection.cursor() as cursor:
        cursor.execute(_STEPS, {"day": day, "portfolio": portfolio, "exchange": EXCHANGE})
        return [Step(*row) for row in cursor.fetchall()]


def moved_with_portfolios(
    steps: Sequence[Step], carried: Iterable[tuple[int, int, int]]
) -> Counter[tuple[int, int]]:
    """The net lots into each account and instrument. `carried` rows are those two, and lots."""
    held: dict[int, Counter[int]] = defaultdict(Counter)
    for account_id, instrument_id, lots in carried:
        held[account_id][instrument_id] += lots
    moved: Counter[tuple[int, int]] = Counter()
    for step in steps:
        going = {step.instrument_id: step.lots} if step.instrument_id else dict(held[step.source])
        held[step.source].subtract(going)
        held[step.destination].update(going)
        if step.is_portfolio():
            for instrument_id, lots in going.items():
                moved[step.source, instrument_id] -= lots
                moved[step.destination, instrument_id] += lots
    return moved
