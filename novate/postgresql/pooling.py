"""Whether a pooler shares sessions between its clients."""

from contextlib import closing

from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper

# On a busy pooler, one look could find each client on a session of its own by chance.
LOOKS = 10


def are_sessions_shared() -> bool:
    """Such a pooler gives one client several sessions in turn, or two clients the same one."""
    if _session_of(connection) == connection.connection.info.backend_pid:
        return False  # A pooler makes up the process id that it greets a client with.
    with closing(connection.copy()) as second:
        ours: set[int] = set()
        theirs: set[int] = set()
        for _ in range(LOOKS):
            ours |= {_session_of(connection), _session_of(connection)}
            theirs.add(_session_of(second))
    return len(ours) > 1 or len(theirs) > 1 or ours == theirs


def _session_of(client: BaseDatabaseWrapper) -> int:
    with client.cursor() as cursor:
        cursor.execute("SELECT pg_backend_pid()")
        return cursor.fetchone()[0]
