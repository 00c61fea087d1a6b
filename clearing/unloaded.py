"""Conditions that tell unloaded and late trades from the rest, in SQL and for querysets.

Both are stored as runs of ids. A query gathers the runs once and looks each row up among them in
memory, so a million unloaded trades cost it no more than ten. A null id is in no run.
"""

from typing import Any

from django.db.models import BooleanField, Func

UNLOADED = "clearing_unloadedtrades"
UNLOADED_IN_TIME = "clearing_unloadedtrades WHERE NOT is_late"
LATE = "clearing_latetrades"


def _among(runs: str, column: str) -> str:
    gathered = f"(SELECT range_agg(int8range(first_id, last_id, '[]')) FROM {runs})"
    return f"(({column} <@ {gathered}) IS TRUE)"


def stands(column: str) -> str:
    """The trade was never unloaded."""
    return f"NOT {_among(UNLOADED, column)}"


def counted(column: str) -> str:
    """It was not unloaded before its day settled, so the run counts its movements."""
    return f"NOT {_among(UNLOADED_IN_TIME, column)}"


def is_late(column: str) -> str:
    """It was loaded after its day had settled."""
    return _among(LATE, column)


def in_its_run(column: str) -> str:
    """Its own day's run counts it, or did."""
    return f"{counted(column)} AND NOT {is_late(column)}"


class Among(Func):
    """Whether the field holds the id of a trade in one of these runs."""

    output_field = BooleanField()

    def __init__(self, runs: str, field: Any = "pk") -> None:
        super().__init__(field, template=_among(runs, "%(expressions)s"))
