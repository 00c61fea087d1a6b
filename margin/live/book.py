"""The open day's holdings as columns: lots, and what they cost."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.bulk import read_columns
from core.integers import sums_by, times, weighted_sum
from margin.deliveries import awaited_on

_KEY = "(instrument_id::bigint << 32) + account_id"
_CHOSEN = "(%(accounts)s::int[] IS NULL OR account_id = ANY (%(accounts)s))"
_CARRIED = f"clearing_position WHERE day = %(day)s AND lots <> 0 AND {_CHOSEN}"
_OF_THE_DAY = f"""clearing_movement
    WHERE day BETWEEN %(day)s AND %(last)s AND id <= %(through)s AND {_CHOSEN}"""
# The subtraction keeps the planner off the index of days, which would read all of today.
_SINCE = f"""clearing_movement
    WHERE id > %(after)s AND id <= %(through)s AND {_CHOSEN}
      AND day - %(day)s::date BETWEEN 0 AND %(last)s::date - %(day)s::date"""


class Rows(NamedTuple):
    """A key is an instrument's id and an account's. Cost is lots times the price in ticks."""

    keys: np.ndarray
    lots: np.ndarray
    cost_ticks: np.ndarray
    awaiting: np.ndarray

    @classmethod
    def at_prices(cls, keys: np.ndarray, lots: np.ndarray, price_ticks: np.ndarray) -> Rows:
        return cls(keys, lots, times(lots, price_ticks), np.zeros_like(lots))


class Spans(NamedTuple):
    """Instruments' ids, and where the rows of each start and end."""

    ids: np.ndarray
    starts: np.ndarray
    ends: np.ndarray

    def only(self, chosen: np.ndarray) -> Spans:
        return Spans(*(column[chosen] for column in self))

    def each(self) -> Iterator[tuple[int, slice]]:
        columns = (column.tolist() for column in self)
        return ((pk, slice(start, end)) for pk, start, end in zip(*columns, strict=True))

    def rows(self) -> np.ndarray:
        sizes = self.ends - self.starts
        return np.arange(sizes.sum()) + np.repeat(self.ends - sizes.cumsum(), sizes)


class Book:
    """A row for each holding that was carried in or has moved, by instrument and then account."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows

    @classmethod
    def of(cls, *parts: Rows) -> Book:
        return cls(Rows(*sums_by(*map(np.concatenate, zip(*parts, strict=True)))))

    @cached_property
    def accounts(self) -> np.ndarray:
        return self.rows.keys & 0xFFFFFFFF

    @cached_property
    def instruments(self) -> np.ndarray:
        return self.rows.keys >> 32

    @cached_property
    def spans(self) -> Spans:
        keys = self.rows.keys
        first, last = (keys[[0, -1]] >> 32) if len(keys) else (0, -1)
        ids = np.arange(first, last + 2)
        edges = keys.searchsorted(ids << 32)
        held = np.flatnonzero(np.diff(edges))
        return Spans(ids[held], edges[held], edges[held + 1])

    @cached_property
    def long_lots(self) -> list[tuple[int, int]]:
        """The open interest in each instrument that has any."""
        sums = np.add.reduceat(np.maximum(self.rows.lots, 0), self.spans.starts).tolist()
        return [each for each in zip(self.spans.ids.tolist(), sums, strict=True) if each[1]]

    def by_instrument(self) -> Iterator[tuple[int, slice]]:
        return self.spans.each()

    def plus(self, more: Rows) -> Book:
        """Sorts only what is added, so it suits a few rows on a large book."""
        keys, *amounts = Book.of(more).rows
        places = self.rows.keys.searchsorted(keys)
        is_new = places == self.rows.keys.searchsorted(keys, side="right")
        new_places, held = places[is_new], places + is_new.cumsum() - is_new
        columns = [np.insert(self.rows.keys, new_places, keys[is_new])]
        for before, added in zip(self.rows[1:], amounts, strict=True):
            column = np.insert(before, new_places, 0)
            sums = weighted_sum(len(keys), [(1, column[held]), (1, added)])
            column = column.astype(np.result_type(column, sums), copy=False)
            column[held] = sums
            columns.append(column)
        return Book(Rows(*columns))


def read_carried(day: date | None, prices: Mapping[int, int], accounts: list[int] | None) -> Rows:
    """A settled day's positions, which cost that day's prices."""
    keys, lots = read_columns((_KEY, "lots"), _CARRIED, {"day": day, "accounts": accounts})
    by_instrument = np.zeros(max(prices, default=0) + 1, np.int64)
    by_instrument[list(prices)] = list(prices.values())
    return Rows.at_prices(keys, lots, by_instrument[keys >> 32])


def read_awaiting(day: date, accounts: list[int] | None) -> Rows:
    awaited = awaited_on(day) if accounts is None else awaited_on(day).filter(account__in=accounts)
    found = np.array(list(awaited.values_list("instrument", "account", "lots")), np.int64)
    instruments, owners, lots = found.reshape(-1, 3).T
    return Rows((instruments << 32) + owners, np.zeros_like(lots), np.zeros_like(lots), lots)


def read_movements(
    day: date,
    accounts: list[int] | None,
    *,
    after_id: int | None = None,
    through_id: int,
    last_day: date | None = None,
) -> Rows:
    """Whatever their cause. With a `last_day`, those of every day up to it."""
    parameters = {"day": day, "accounts": accounts, "after": after_id, "through": through_id}
    parameters["last"] = last_day or day
    source = _OF_THE_DAY if after_id is None else _SINCE
    return Rows.at_prices(*read_columns((_KEY, "lots", "price_ticks"), source, parameters))
