"""An expiry's exercise and assignment, worked out again from the lots and the price that stand.

The declines are those that were made in time. Writing needs the book's lock.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from django.db import connection

from clearing.models import Movement
from contracts.models import Instrument, SettlementPrice
from settlement.corrections.models import ExerciseCorrection, LateMovement, Repair
from settlement.corrections.restated import CARRIED, MOVED, scope
from settlement.exercise.arithmetic import Outcome, outcomes
from settlement.exercise.models import Decline, Exercise
from settlement.exercise.telling import announce_changes

Cause = Movement.Cause
_ROWS_AT_ONCE = 5_000
_NOTHING = Outcome(0, 0, 0)

_HELD_AT_EXPIRY = f"""
    SELECT instrument_id, account_id, sum(lots)::bigint
    FROM ({CARRIED}
          UNION ALL
          SELECT account_id, instrument_id, lots FROM ({MOVED}) moved
          WHERE cause NOT IN ({Cause.EXPIRY.value}, {Cause.REPAIR.value})) parts
    GROUP BY instrument_id, account_id HAVING sum(lots) <> 0
"""


def traded_series(future: Instrument) -> dict[int, Instrument]:
    return future.series.exclude(last_traded_on=None).select_related("product").in_bulk()


def changes_at(final: SettlementPrice, ticks: int) -> list[ExerciseCorrection]:
    """What would differ from today, with the future's final price at `ticks`. None is saved."""
    if not final.is_final or not (series := traded_series(final.instrument)):
        return []
    held: dict[int, dict[int, int]] = defaultdict(dict)
    with connection.cursor() as cursor:
        cursor.execute(_HELD_AT_EXPIRY, scope(final.day, series))
        for pk, account, lots in cursor.fetchall():
            held[pk][account] = lots
    before: dict[int, dict[int, int]] = defaultdict(dict)
    for model in (Exercise, ExerciseCorrection):
        rows = model.objects.filter(day=final.day, instrument__in=list(series)).order_by("id")
        for pk, account, lots in rows.values_list("instrument", "account", "lots"):
            before[pk][account] = lots
    declined, changes = Decline.objects.by_series(series), []
    for pk in sorted(held.keys() | before.keys()):
        due = outcomes(held[pk], declined[pk]) if series[pk].intrinsic_ticks(ticks) else {}
        for account in sorted(due.keys() | before[pk].keys()):
            outcome, old_lots = due.get(account, _NOTHING), before[pk].get(account, 0)
            if outcome.lots != old_lots:
                changes.append(
                    ExerciseCorrection(
                        day=final.day,
                        account_id=account,
                        instrument=series[pk],
                        held=held[pk].get(account, 0),
                        declined=outcome.declined,
                        old_lots=old_lots,
                        lots=outcome.lots,
                    )
                )
    return changes


def book(changes: Sequence[ExerciseCorrection], repair: Repair) -> None:
    """Each becomes a late movement in the future, at the strike. Expire the future afterwards."""
    for each in changes:
        each.repair = repair
    ExerciseCorrection.objects.bulk_create(changes, _ROWS_AT_ONCE)
    rows = (
        LateMovement(
            repair=repair,
            day=each.day,
            account_id=each.account_id,
            instrument_id=each.instrument.underlying_id or 0,
            lots=each.more_futures,
            price_ticks=each.instrument.strike_ticks,
            fee_lots=0,
            cause=Cause.EXERCISE,
        )
        for each in changes
    )
    LateMovement.objects.bulk_create(rows, _ROWS_AT_ONCE)
    if changes and (future := changes[0].instrument.underlying):
        lots = [(each.account_id, each.old_lots, each.lots) for each in changes]
        announce_changes(future=future, changes=lots, repair=str(repair), now=repair.made_at)


def gains(changes: Sequence[ExerciseCorrection], final_ticks: int) -> Counter[int]:
    """Lots times ticks in the future, by account."""
    gained: Counter[int] = Counter()
    for each in changes:
        strike = each.instrument.strike_ticks or 0
        gained[each.account_id] += each.more_futures * (final_ticks - strike)
    return gained


def described(changes: Sequence[ExerciseCorrection]) -> Iterator[str]:
    """A sentence for each series, which names no account."""
    by_series: dict[Instrument, list[ExerciseCorrection]] = defaultdict(list)
    for each in changes:
        by_series[each.instrument].append(each)
    for series, its in by_series.items():
        more = sum(max(each.lots, 0) - max(each.old_lots, 0) for each in its)
        how = f"{abs(more):,} {'more' if more > 0 else 'fewer'}" if more else "as many"
        yield (
            f"In {series}, {how} lot(s) are exercised, and exercise or assignment changes for "
            f"{len(its):,} account(s)."
        )
