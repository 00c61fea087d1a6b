"""Positions and lots awaiting delivery, as the columns that `initial_margin` takes."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import numpy as np

from contracts.days import current_day, settled_through
from core.bulk import read_columns
from core.integers import sums_by

_CHOSEN = "(%(accounts)s::int[] IS NULL OR account_id = ANY (%(accounts)s))"
AWAITED_DELIVERIES = """(
    SELECT * FROM margin_delivery d WHERE day <= %(day)s AND NOT EXISTS (
        SELECT FROM margin_deliverydone WHERE delivery_id = d.id AND day <= %(day)s)) awaited"""
_HELD = f"""(
    SELECT account_id, instrument_id, 0 AS lots, lots AS awaiting FROM {AWAITED_DELIVERIES}
    WHERE {_CHOSEN}
    UNION ALL
    SELECT account_id, instrument_id, lots, 0 FROM clearing_position
    WHERE day = %(settled)s AND lots <> 0 AND {_CHOSEN}
    UNION ALL
    SELECT account_id, instrument_id, lots, 0 FROM clearing_movement
    WHERE day = %(open)s AND {_CHOSEN}) held"""


class Holdings(NamedTuple):
    """A row for each account and instrument, in that order."""

    accounts: np.ndarray
    instruments: np.ndarray
    lots: np.ndarray
    awaiting: np.ndarray

    def plus(self, changes: Iterable[tuple[int, int, int]]) -> Holdings:
        """After these changes, each an account's id, an instrument's id and signed lots."""
        more = np.array([(*change, 0) for change in changes], np.int64).reshape(-1, 4).T
        return _merged(*(np.concatenate(both) for both in zip(self, more, strict=True)))


def current_holdings(account_ids: Iterable[int] | None = None) -> Holdings:
    """The last settled positions with the open day's movements, of these accounts or of all."""
    account_ids = _listed(account_ids)
    while True:
        day = current_day()
        held = _read(account_ids, day, settled_through(), day)
        # A run that ended meanwhile would have had its day counted twice.
        if current_day() == day:
            return held


def settled_holdings(day: date, account_ids: Iterable[int] | None = None) -> Holdings:
    return _read(_listed(account_ids), day, day, None)


def awaiting_delivery(day: date) -> Holdings:
    return _read(None, day, None, None)


def _listed(account_ids: Iterable[int] | None) -> list[int] | None:
    return None if account_ids is None else [int(each) for each in account_ids]


def _read(
    account_ids: list[int] | None, day: date | None, settled: date | None, open_day: date | None
) -> Holdings:
    parameters = {"accounts": account_ids, "day": day, "settled": settled, "open": open_day}
    columns = ("account_id", "instrument_id", "lots", "awaiting")
    return _merged(*read_columns(columns, _HELD, parameters))


def _merged(accounts: np.ndarray, instruments: np.ndarray, *lots: np.ndarray) -> Holdings:
    keys, open_lots, awaiting = sums_by((accounts << 32) + instruments, *lots)
    kept = (open_lots != 0) | (awaiting != 0)
    return Holdings(keys[kept] >> 32, keys[kept] & 0xFFFFFFFF, open_lots[kept], awaiting[kept])
