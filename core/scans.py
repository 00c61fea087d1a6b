"""Reading all of a large day in the order in which its rows lie."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction


@contextmanager
def in_table_order() -> Iterator[None]:
    """For queries that only read. It is rolled back, which also frees their locks.

    PostgreSQL takes a day's rows to lie in the order of any index that starts with the day, and
    would fetch them one by one from all over the table. A bitmap scan is several times quicker.
    """
    with transaction.atomic():
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL enable_indexscan = off")
        yield
        transaction.set_rollback(True)
