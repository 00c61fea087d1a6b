"""Each settled day's positions are a partition of their own.

It is filled with no index and then attached. That takes half the time of adding to one big table,
and no longer as history grows. Two functions in the database do both, as the tables' owner.

A query must name its days as values. Given a subquery or a join, PostgreSQL locks every partition.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from django.db import connection


@contextmanager
def new_positions_table(day: date) -> Iterator[str]:
    """The name of an empty table, whose rows become the day's. Use it inside a transaction."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT novate_start_positions(%s)", [day])
        (table,) = cursor.fetchone()
    yield table
    with connection.cursor() as cursor:
        cursor.execute("SELECT novate_attach_positions(%s)", [day])
