"""Running one check: a query whose every row is a sentence that names a difference."""

from collections.abc import Mapping
from typing import Any

from django.db import connection

MOST_NAMED = 50


def named(check: str, parameters: Mapping[str, Any] | None = None) -> list[str]:
    """The query writes a percent sign twice, whether or not it has parameters."""
    query = f"SELECT text, count(*) OVER () FROM ({check}) found (text) ORDER BY 1"
    with connection.cursor() as cursor:
        cursor.execute(f"{query} LIMIT {MOST_NAMED}", parameters or {})
        rows = cursor.fetchall()
    more = rows[0][1] - len(rows) if rows else 0
    return [text for text, _ in rows] + ([f"and {more:,} more like those"] if more else [])


def narrowed(check: str, **conditions: str) -> str:
    """The check, seeing of each table that is named only the rows that meet its condition."""
    tables = ", ".join(
        f"{table} AS NOT MATERIALIZED (SELECT * FROM {table} WHERE {condition})"
        for table, condition in conditions.items()
    )
    return f"WITH {tables} SELECT * FROM ({check}) narrowed"
