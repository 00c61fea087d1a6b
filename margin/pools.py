"""Sums over a pool: the accounts of one category that one clearing member clears."""

from collections.abc import Callable

import numpy as np

from accounts.models import Category
from core.bulk import read_columns
from core.integers import sums_by

_CATEGORIES = Category.values
_POOL = f"m.cleared_by_id * {len(_CATEGORIES)} + array_position(%(kinds)s::text[], category) - 1"
_ACCOUNTS = "accounts_account a JOIN members_member m ON m.id = a.member_id"


class Pools:
    def __init__(self) -> None:
        ids, pools = read_columns(["a.id", _POOL], _ACCOUNTS, {"kinds": _CATEGORIES})
        self._pools, places = np.unique(pools, return_inverse=True)
        self._places = np.zeros(ids.max(initial=0) + 1, np.int64)
        self._places[ids] = places
        self._held: list[list[np.ndarray]] = []

    def sums(self, accounts: np.ndarray, *columns: np.ndarray) -> list[tuple]:
        """Rows of clearing member's id, category and each column's sum."""
        return self._named(sums_by(self._places[accounts], *columns))

    def hold(self, accounts: np.ndarray, instruments: np.ndarray, lots: np.ndarray) -> None:
        keys = instruments * len(self._pools) + self._places[accounts]
        self._held.append(sums_by(keys[lots != 0], lots[lots != 0]))

    def positions(self) -> list[tuple]:
        """Rows of clearing member's id, category, instrument's id and net lots held."""
        return self._named(self._netted())

    def positions_apart(
        self, are_series: Callable[[np.ndarray], np.ndarray]
    ) -> tuple[list[tuple], list[tuple]]:
        """Those of futures, and a row for each pool with lists of its series and their lots."""
        columns = self._netted()
        is_series = are_series(columns[1])
        places, instruments, lots = (column[is_series] for column in columns)
        holders = np.unique(places)
        options = [
            (*pool, instruments[places == place].tolist(), lots[places == place].tolist())
            for pool, place in zip(self._named([holders]), holders, strict=True)
        ]
        return self._named([column[~is_series] for column in columns]), options

    def _netted(self) -> list[np.ndarray]:
        if not self._held:
            return [np.zeros(0, np.int64)] * 3
        keys, lots = sums_by(*map(np.concatenate, zip(*self._held, strict=True)))
        instruments, places = np.divmod(keys, len(self._pools))
        return [places, instruments, lots]

    def _named(self, columns: list[np.ndarray]) -> list[tuple]:
        clearers, categories = np.divmod(self._pools[columns[0]], len(_CATEGORIES))
        names = [_CATEGORIES[place] for place in categories]
        rest = (column.tolist() for column in columns[1:])
        return list(zip(clearers.tolist(), names, *rest, strict=True))
