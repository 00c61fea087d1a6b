"""Errors that PostgreSQL really raises, met on a second connection while Django's own is well."""

from contextlib import closing

import pytest
from django.db import connections

from core.api.errors import answer_error
from core.connections import CONNECTION_ERRORS

ENDING = "SELECT pg_terminate_backend(pg_backend_pid())"


def copy(cursor, query):
    with cursor.copy(f"COPY ({query}) TO STDOUT") as rows:
        list(rows)


def execute(cursor, query):
    cursor.execute(query)


@pytest.mark.parametrize("send", [execute, copy])
@pytest.mark.parametrize(("query", "is_lost"), [(ENDING, True), ("SELECT pg_sleep(9)", False)])
def test_only_a_lost_connection_is_answered_with_503(db, send, query, is_lost):
    with closing(connections.create_connection("default")) as other, other.cursor() as cursor:
        cursor.execute(f"SET statement_timeout = {0 if is_lost else 10}")
        with pytest.raises(CONNECTION_ERRORS) as raised:
            send(cursor, query)
    answer = answer_error(raised.value, {})
    expected = (503, "database_down") if is_lost else None
    assert (answer and (answer.status_code, answer.data["code"])) == expected
