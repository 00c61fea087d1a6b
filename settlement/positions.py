"""The run's work on the big tables: closing what expires, and the day's position rows."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np
from django.db import connection

from clearing.models import Movement
from clearing.partitions import new_positions_table
from contracts.models import SettlementPrice
from core.bulk import copy_columns
from core.integers import as_stored, sums_by
from margin.nightly import DayMargin
from settlement.holdings import Parts, accounts_of, instruments_of, parts_by_account
from settlement.marks import CASH_COLUMNS, Marks, cash_ticks

_CLOSE_EXPIRING = """
    INSERT INTO clearing_movement
        (day, account_id, instrument_id, lots, price_ticks, fee_lots, cause)
    SELECT %(day)s, account_id, instrument_id, -sum(lots), final.price_ticks, 0, %(cause)s
    FROM (SELECT account_id, instrument_id, lots FROM clearing_position WHERE day = %(previous_day)s
          UNION ALL
          SELECT account_id, instrument_id, lots FROM clearing_movement WHERE day = %(day)s) held
    JOIN unnest(%(ids)s::int[], %(prices)s::int[]) final (instrument_id, price_ticks)
        USING (instrument_id)
    GROUP BY account_id, instrument_id, final.price_ticks
    HAVING sum(lots) <> 0
    ORDER BY account_id, instrument_id
"""


@dataclass(frozen=True)
class Totals:
    """Sums of the rows stored: `CASH_COLUMNS` for each account, long lots for each instrument.

    `premium` is the part of each account's first column that comes from options.
    """

    account_ids: np.ndarray
    cash: list[np.ndarray]
    open_interest: dict[int, int]
    premium: np.ndarray = field(default_factory=lambda: np.zeros(0, np.int64))


def close_expiring(day: date, previous_day: date | None, prices: Sequence[SettlementPrice]) -> None:
    """Move every position in an instrument that ends today out at its final price, or at zero."""
    if final := [price for price in prices if price.is_final]:
        parameters = {
            "day": day,
            "previous_day": previous_day,
            "ids": [price.instrument_id for price in final],
            "prices": [cash_ticks(price) for price in final],
            "cause": Movement.Cause.EXPIRY.value,
        }
        with connection.cursor() as cursor:
            cursor.execute(_CLOSE_EXPIRING, parameters)


def store_positions(
    day: date,
    previous_day: date | None,
    prices: Sequence[SettlementPrice],
    margin: DayMargin,
    without: Collection[int] = (),
) -> Totals:
    """Merge the day's movements into the positions of the day before.

    `without` are instruments that a repair has emptied, whose lots all cancel.
    """
    marks = Marks(day, prices)
    by_account, by_instrument = [], []
    with new_positions_table(day) as table:
        for parts in parts_by_account(day, previous_day):
            if without:
                kept = ~np.isin(instruments_of(parts.keys), list(without))
                if not kept.any():
                    continue
                parts = Parts(*(column[kept] for column in parts))
            keys, rows = marks.settle(parts)
            accounts, instruments, lots = accounts_of(keys), instruments_of(keys), rows["lots"]
            copy_columns(table, _as_stored(day, accounts, instruments, rows), is_new=True)
            margin.add(accounts, instruments, lots)
            cash = [rows[name] for name in CASH_COLUMNS]
            by_account.append(sums_by(accounts, marks.premiums(keys, cash[0]), *cash))
            by_instrument.append(sums_by(instruments, lots.clip(0), lots, rows["variation_ticks"]))
    ids, long_lots, net_lots, net_ticks = sums_by(*_joined(by_instrument))
    if unbalanced := ids[(net_lots != 0) | (net_ticks != 0)].tolist():
        raise AssertionError(f"positions in instruments {unbalanced} do not net to zero on {day}")
    account_ids, premium, *cash = _joined(by_account)
    open_interest = dict(zip(ids.tolist(), long_lots.tolist(), strict=True))
    return Totals(account_ids, cash, open_interest, premium)


def _as_stored(
    day: date, accounts: np.ndarray, instruments: np.ndarray, rows: dict[str, np.ndarray]
) -> dict[str, np.ndarray]:
    return {name: as_stored(column, day) for name, column in rows.items()} | {
        "account_id": accounts.astype(np.int32),
        "instrument_id": instruments.astype(np.int32),
    }


def _joined(pieces: list[list[np.ndarray]]) -> list[np.ndarray]:
    return [np.concatenate(column) for column in zip(*pieces, strict=True)]
