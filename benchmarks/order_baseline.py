"""The bare loop that the order path is measured against: Redis to COPY, and nothing else.

Each entry of its stream holds the finished rows of one command, already in COPY's format. It
matches nothing, checks nothing, updates no order and answers nobody.
"""

import sys
import time
from typing import Any

from benchmarks.harness import Database
from core.redis import redis_client

STREAM = "benchmark:rows"
_FILLS = "(SELECT DISTINCT trade_id, command_id FROM matching_orderevent) e"
# Each table that the worker fills, with the join that finds the command behind a row.
_SOURCES = {
    "matching_loggedcommand": "JOIN LATERAL (SELECT t.id AS command_id) e ON true",
    "clearing_trade": f"JOIN {_FILLS} ON e.trade_id = t.id",
    "clearing_movement": f"JOIN {_FILLS} USING (trade_id)",
    "matching_order": "JOIN matching_orderevent e ON e.order_id = t.id AND e.kind = 'accepted'",
    "matching_orderevent": "JOIN LATERAL (SELECT t.command_id) e ON true",
}
_SEPARATOR = b"\0"


def rows_by_command(database: Database) -> list[bytes]:
    """For each command that was sent, its lines for each table."""
    with database.connect() as connection:
        sent = connection.execute(
            "SELECT id FROM matching_loggedcommand WHERE key IS NOT NULL ORDER BY id"
        )
        lines = {command_id: [b""] * len(_SOURCES) for (command_id,) in sent}
        for index, (table, join) in enumerate(_SOURCES.items()):
            query = f"COPY (SELECT e.command_id, t.* FROM {table} t {join} ORDER BY t.id) TO STDOUT"
            with connection.cursor().copy(query) as copy:
                for line in copy:
                    command_id, _, row = bytes(line).partition(b"\t")
                    if int(command_id) in lines:
                        lines[int(command_id)][index] += row
    return [_SEPARATOR.join(each) for each in lines.values()]


def copy_from_redis(database: Database, entries: list[bytes], batch_size: int) -> float:
    """Returns the seconds from a full stream to the last commit."""
    client: Any = redis_client()
    for start in range(0, len(entries), batch_size):
        pipeline = client.pipeline(transaction=False)
        for entry in entries[start : start + batch_size]:
            pipeline.xadd(STREAM, {"rows": entry})
        pipeline.execute()
    with database.connect() as connection, connection.cursor() as cursor:
        started, last_id = time.perf_counter(), 0
        while found := client.xread({STREAM: last_id}, batch_size):
            batch = found[0][1]
            by_table = zip(*(fields[b"rows"].split(_SEPARATOR) for _, fields in batch), strict=True)
            with connection.transaction():
                for table, lines in zip(_SOURCES, by_table, strict=True):
                    with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                        copy.write(b"".join(lines))
            last_id = batch[-1][0]
        seconds = time.perf_counter() - started
    client.delete(STREAM)
    return seconds


def check_same_rows(matched: Database, bare: Database) -> None:
    for table in _SOURCES:
        sent_only = "WHERE key IS NOT NULL" if table == "matching_loggedcommand" else ""
        query = f"SELECT count(*), sum(hashtext(t::text)) FROM {table} t {sent_only}"
        with matched.connect() as one, bare.connect() as other:
            if one.execute(query).fetchone() != other.execute(query).fetchone():
                sys.exit(f"The worker and the bare loop stored different rows in {table}.")
