"""Ids for trades and movements, which must commit in rising order, as workers follow them by id.

Work beside the market takes its ids from well ahead of the matching worker's, and touches no
sequence. As it commits, under the book's lock, it moves the sequence past them.
"""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
from django.db import connection

from clearing.models import Movement
from core.long_work import BESIDE_FROM, Work, beside
from core.refusals import Refusal

_TRADES, _MOVEMENTS = "clearing_trade", "clearing_movement"
# How many ids the market may use while the work lasts.
ROOM = {_TRADES: 500_000, _MOVEMENTS: 1_000_000}
# The bound spares a walk over the rows of a load that has not committed.
LAST_MOVEMENT = f"""(SELECT coalesce(max(id), 0) FROM {_MOVEMENTS}
    WHERE id <= (SELECT last_value FROM {_MOVEMENTS}_id_seq))"""


def trade_ids(count: int) -> np.ndarray:
    if work := beside():
        first = _ahead(work, _TRADES, count)
    else:
        # The book's lock keeps any other writer from drawing an ID between the two calls.
        drawing = "SELECT setval(s, nextval(s) + %s - 1) FROM pg_get_serial_sequence(%s, 'id') s"
        first = _one(drawing, [count, _TRADES]) - count + 1
    return np.arange(first, first + count, dtype=np.int64)


def first_trade_ahead() -> int | None:
    """Beside the market, all trades from this id on will be the work's own."""
    return _ahead(work, _TRADES, 0) if (work := beside()) else None


def left_to_the_market() -> range:
    """The ids that matched trades can take before work beside the market commits."""
    last = _last_drawn(_TRADES)
    return range(last + 1, last + ROOM[_TRADES] + 1)


def last_committed_trade() -> int:
    bound = f"(SELECT last_value FROM {_TRADES}_id_seq)"
    return _one(f"SELECT coalesce(max(id), 0) FROM {_TRADES} WHERE id <= {bound}", [])


def movement_ids(count: int) -> dict[str, np.ndarray]:
    """A column to copy with the others, or none where the sequence serves."""
    if not (work := beside()):
        return {}
    first = _ahead(work, _MOVEMENTS, count)
    return {"id": np.arange(first, first + count, dtype=np.int64)}


def numbered(movements: Iterable[Movement]) -> list[Movement]:
    """For `bulk_create`."""
    movements = list(movements)
    for movement, pk in zip(movements, movement_ids(len(movements)).get("id", ()), strict=False):
        movement.pk = int(pk)
    return movements


def insert_movements(columns: str, query: str, parameters: Mapping[str, Any]) -> None:
    """The query's rows, in its order."""
    if work := beside():
        before = _ahead(work, _MOVEMENTS, 0) - 1
        columns = f"id, {columns}"
        query = f"SELECT {before} + row_number() OVER (), * FROM ({query}) new"
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {_MOVEMENTS} ({columns}) {query}", parameters)
        if work:
            _ahead(work, _MOVEMENTS, cursor.rowcount)


def _ahead(work: Work, table: str, count: int) -> int:
    """The first of the next `count`."""
    if table not in work.next_ids:
        work.next_ids[table] = start = _last_drawn(table) + ROOM[table]
        work.last_steps.append(partial(_move_past, work, table, start))
    first = work.next_ids[table]
    work.next_ids[table] += count
    if table == _MOVEMENTS and not work.is_undone:
        _one("SELECT set_config(%s, %s, true)", [BESIDE_FROM, str(first)])
    return first


def _move_past(work: Work, table: str, start: int) -> None:
    if work.next_ids[table] == start:
        return
    if _last_drawn(table) >= start:
        message = "The market traded too much meanwhile. Nothing was changed. Try again."
        raise Refusal("market_busy", message)
    _one("SELECT setval(%s, %s)", [f"{table}_id_seq", work.next_ids[table] - 1])


def _last_drawn(table: str) -> int:
    return _one(f"SELECT last_value FROM {table}_id_seq", [])


def _one(query: str, parameters: list[Any]) -> Any:
    with connection.cursor() as cursor:
        cursor.execute(query, parameters)
        return cursor.fetchone()[0]
