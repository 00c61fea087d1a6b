"""Exact arithmetic on columns of integers.

NumPy wraps silently at 64 bits. A column that could get there turns into Python's own integers,
which are slower and have no limit.
"""

from collections.abc import Sequence
from datetime import date

import numpy as np

from core.refusals import Refusal

_ROOM = 2**62


def times(values: np.ndarray, factors: np.ndarray) -> np.ndarray:
    return _with_room(values, _largest(factors)) * factors


def weighted_sum(length: int, terms: Sequence[tuple[int, np.ndarray]]) -> np.ndarray:
    """Columns of this length, each times its weight, added up."""
    terms = [(weight, column) for weight, column in terms if weight]
    bound = sum(abs(weight) * max(_largest(column), 1) for weight, column in terms)
    total = np.zeros(length, np.int64 if bound < _ROOM else object)
    for weight, column in terms:
        column = column.astype(total.dtype, copy=False)
        total += column if weight == 1 else column * weight
    return total


def nearest_ratio(
    numerators: np.ndarray, denominators: np.ndarray | int, *, ties_to_even: np.ndarray | bool
) -> np.ndarray:
    """A tie that does not go to the even number goes away from zero. Denominators are positive."""
    sizes = abs(numerators)
    if isinstance(denominators, int) and denominators >= _ROOM:
        sizes = sizes.astype(object)
    whole = sizes // denominators
    below = sizes - whole * denominators
    above = denominators - below
    tie_goes_up = np.logical_not(ties_to_even) | (whole % 2 == 1)
    rounded = whole + ((below > above) | (below == above) & tie_goes_up)
    return np.where(numerators < 0, -rounded, rounded)


def sums_by(keys: np.ndarray, *columns: np.ndarray) -> list[np.ndarray]:
    """The distinct keys in order, and then each column's sum for each of them."""
    if not len(keys):
        return [keys, *columns]
    # NumPy sorts two-byte integers by radix, several times as fast as longer ones.
    is_narrow = int(keys.max()) - int(keys.min()) < 2**16
    order = np.argsort((keys - keys.min()).astype(np.uint16) if is_narrow else keys, kind="stable")
    keys = keys[order]
    starts = np.flatnonzero(np.r_[True, keys[1:] != keys[:-1]])
    sums = [np.add.reduceat(_with_room(column, len(keys))[order], starts) for column in columns]
    return [keys[starts], *sums]


def numbered(ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct ids in order, and each row's place among them."""
    size = int(ids.max(initial=0)) + 1
    if size > 16 * len(ids):
        return np.unique(ids, return_inverse=True)
    # Marking a table is many times as fast as sorting.
    is_present = np.zeros(size, bool)
    is_present[ids] = True
    return np.flatnonzero(is_present), (is_present.cumsum() - 1).take(ids)


def column_of(values: list[int]) -> np.ndarray:
    return np.array(values, np.int64 if max(map(abs, values), default=0) < _ROOM else object)


def as_stored(column: np.ndarray, day: date) -> np.ndarray:
    """In the eight bytes that the database has for each."""
    try:
        return column.astype(np.int64, copy=False)
    except OverflowError as error:
        message = f"An amount on {day} has more than 18 digits. Check that day's prices and rates."
        raise Refusal("amount_too_large", message) from error


def _with_room(values: np.ndarray, factor: int) -> np.ndarray:
    return values if _largest(values) * factor < _ROOM else values.astype(object)


def _largest(values: np.ndarray) -> int:
    return max(int(values.max(initial=0)), -int(values.min(initial=0)))
