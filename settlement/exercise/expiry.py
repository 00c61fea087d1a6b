"""The run's part in an expiry: options in the money become futures at their strikes."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

import numpy as np

from clearing.ids import movement_ids
from clearing.models import Movement
from contracts.models import Instrument, SettlementPrice
from core.bulk import EPOCH_DAYS, copy_columns, read_columns
from settlement.exercise.arithmetic import future_lots, outcomes
from settlement.exercise.models import Decline, Exercise

# Each holding's lots as a day stands, given `day`, `previous_day` and the `instruments`.
HELD = """(
    SELECT account_id, instrument_id, sum(lots) AS lots
    FROM (SELECT account_id, instrument_id, lots FROM clearing_position WHERE day = %(previous_day)s
          UNION ALL
          SELECT account_id, instrument_id, lots FROM clearing_movement WHERE day = %(day)s) parts
    WHERE instrument_id = ANY (%(instruments)s::int[])
    GROUP BY account_id, instrument_id HAVING sum(lots) <> 0) held"""


def exercise_expiring(
    day: date, previous_day: date | None, prices: Sequence[SettlementPrice]
) -> None:
    """Call it before the day's expiries are closed, which then take these futures along."""
    series = _in_the_money(prices)
    if not series:
        return
    parameters = {"day": day, "previous_day": previous_day, "instruments": list(series)}
    columns = read_columns(("instrument_id", "account_id", "lots"), HELD, parameters)
    held: dict[int, dict[int, int]] = defaultdict(dict)
    for instrument, account, lots in zip(*(column.tolist() for column in columns), strict=True):
        held[instrument][account] = lots
    declined = Decline.objects.by_series(series)
    results, moved = [], []
    for pk in sorted(held):
        future, strike, is_call = (
            series[pk].underlying_id,
            series[pk].strike_ticks,
            series[pk].is_call,
        )
        for account, outcome in outcomes(held[pk], declined[pk]).items():
            results.append((account, pk, *outcome))
            if outcome.lots:
                moved.append((account, future, future_lots(outcome.lots, is_call=is_call), strike))
    if results:
        _store_results(day, results)
    if moved:
        _store_movements(day, moved)


def _in_the_money(prices: Sequence[SettlementPrice]) -> dict[int, Instrument]:
    finals = {price.instrument_id: price.price_ticks for price in prices if price.is_final}
    ending = (p.instrument for p in prices if p.is_final and p.instrument.underlying_id)
    found = {}
    for series in ending:
        future_ticks = finals.get(series.underlying_id or 0)
        if future_ticks is None:
            raise AssertionError(f"{series} ends, but its future has no final price")
        if series.intrinsic_ticks(future_ticks) > 0:
            found[series.pk] = series
    return found


def _store_results(day: date, rows: Sequence[tuple]) -> None:
    accounts, instruments, held, declined, lots = np.array(sorted(rows), np.int64).T
    figures = {"held": held, "declined": declined, "lots": lots}
    copy_columns(Exercise._meta.db_table, _holdings(day, accounts, instruments) | figures)


def _store_movements(day: date, rows: Sequence[tuple]) -> None:
    accounts, futures, lots, strikes = np.array(sorted(rows), np.int64).T
    count = len(rows)
    columns = _holdings(day, accounts, futures) | {
        "lots": lots,
        "price_ticks": strikes.astype(np.int32),
        "fee_lots": np.zeros(count, np.int32),
        "cause": np.full(count, Movement.Cause.EXERCISE, np.int16),
    }
    copy_columns(Movement._meta.db_table, movement_ids(count) | columns)


def _holdings(day: date, accounts: np.ndarray, instruments: np.ndarray) -> dict[str, np.ndarray]:
    days = np.datetime64(day, "D").astype(np.int32) - np.int32(EPOCH_DAYS)
    return {
        "day": np.full(len(accounts), days, np.int32),
        "account_id": accounts.astype(np.int32),
        "instrument_id": instruments.astype(np.int32),
    }
