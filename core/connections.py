"""Telling a lost database connection from a fault in the work."""

import psycopg
from django import db

# COPY raises the driver's errors unwrapped.
CONNECTION_ERRORS = (
    db.OperationalError,
    db.InterfaceError,
    psycopg.OperationalError,
    psycopg.InterfaceError,
)
# PostgreSQL's codes for a broken connection, a server that stops, and a session that it ends.
_ENDED = ("08", "57P", "25P03")


def is_connection_lost(error: BaseException) -> bool:
    """By the error, as Django connects again while it leaves a transaction.

    A deadlock or a full disk raises the same class of error, and is no lost connection.
    """
    cause = error.__cause__ if isinstance(error, db.Error) else error
    if code := getattr(cause, "sqlstate", None):
        return code.startswith(_ENDED)
    return isinstance(error, CONNECTION_ERRORS)
