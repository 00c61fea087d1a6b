"""Sets of ids, kept as runs: `[[1, 3], [7, 7]]` is 1, 2, 3 and 7."""

import numpy as np
from django.db.models import BooleanField, Func, Q, Value
from numpy.typing import ArrayLike

Runs = list[list[int]]


def runs_of(ids: ArrayLike) -> Runs:
    in_order = np.unique(np.asarray(ids, np.int64))
    if not len(in_order):
        return []
    is_last = np.diff(in_order) > 1
    return np.column_stack(
        [in_order[np.r_[True, is_last]], in_order[np.r_[is_last, True]]]
    ).tolist()


def ids_in(runs: Runs) -> np.ndarray:
    return np.concatenate([np.empty(0, np.int64), *(np.arange(a, b + 1) for a, b in runs)])


def count_in(runs: Runs) -> int:
    return sum(last - first + 1 for first, last in runs)


def joined(*sets: Runs) -> Runs:
    result: Runs = []
    for first, last in sorted(run for runs in sets for run in runs):
        if result and first <= result[-1][1] + 1:
            result[-1][1] = max(result[-1][1], last)
        else:
            result.append([first, last])
    return result


def are_among(ids: np.ndarray, runs: Runs) -> np.ndarray:
    edges = (np.array(runs, np.int64).reshape(-1, 2) + np.array([0, 1])).ravel()
    return edges.searchsorted(ids, side="right") % 2 == 1


def as_multirange(runs: Runs) -> str:
    return "{" + ",".join(f"[{first},{last}]" for first, last in runs) + "}"


def in_runs(runs: Runs, field: str = "pk") -> Q:
    """The outer bounds are there to let PostgreSQL use an index."""
    if not runs:
        return Q(pk__in=[])
    return Q(_InRuns(field, runs), **{f"{field}__gte": runs[0][0], f"{field}__lte": runs[-1][1]})


class _InRuns(Func):
    output_field = BooleanField()
    arg_joiner, template = "::bigint <@ ", "(%(expressions)s::int8multirange)"

    def __init__(self, field: str, runs: Runs) -> None:
        super().__init__(field, Value(as_multirange(runs)))
