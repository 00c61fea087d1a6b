"""An installation seen from outside: its command line, its database and its web servers."""

import json
import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Any, NamedTuple

import psycopg

from core.locks import LOCK_SPACE, Lock
from drills.checks import Failed, wait_for

CHECKOUT = Path(__file__).resolve().parents[1]
NOVATE = (sys.executable, str(CHECKOUT / "manage.py"))
HOST_NAME = "novate.example"
# Whatever the caller's environment names, a drill must reach no real installation.
_SETTINGS = ("NOVATE_", "DATABASE_URL", "REDIS_URL", "SECRET_KEY", "DJANGO_", "CELERY_", "PG")
_ADVISORY = """
    SELECT pid FROM pg_locks
    WHERE locktype = 'advisory' AND classid = %s AND objid = %s AND granted = %s
"""
_HELD_UP = """
    SELECT pid, backend_xid::text FROM pg_stat_activity
    WHERE %s = ANY(pg_blocking_pids(pid)) AND backend_xid IS NOT NULL
      AND query_start > clock_timestamp() - %s * interval '1 second'
"""
_TCP_OPTIONS = {"TCP_NODELAY": 1, "TCP_KEEPIDLE": 1, "TCP_KEEPINTVL": 1, "TCP_USER_TIMEOUT": 4000}

# On this machine, or with the address of a drill's host.
Port = int | tuple[str, int]


class Answer(NamedTuple):
    """The status is 0 if there was none."""

    status: int
    text: str

    @property
    def json(self) -> Any:
        return json.loads(self.text)


def connect(port: Port, timeout: float) -> socket.socket:
    """Like a proxy's, the line is soon given up if its host has vanished."""
    line = socket.create_connection(("127.0.0.1", port) if isinstance(port, int) else port, 1)
    line.settimeout(timeout)
    line.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, True)
    for name, value in _TCP_OPTIONS.items():
        if hasattr(socket, name):
            line.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
    return line


def ask(
    port: Port, path: str, *, authorization: str = "", body: object = None, key: str = ""
) -> Answer:
    """As a proxy that ends TLS would pass it on."""
    headers = {"Host": HOST_NAME, "X-Forwarded-Proto": "https", "Authorization": authorization}
    try:
        with closing(HTTPConnection(HOST_NAME)) as client:
            client.auto_open, client.sock = False, connect(port, 30)
            if body is None:
                client.request("GET", path, headers=headers)
            else:
                headers["Content-Type"] = "application/json"
                headers |= {"Idempotency-Key": key} if key else {}
                client.request("POST", path, json.dumps(body), headers)
            response = client.getresponse()
            return Answer(response.status, response.read().decode())
    except (OSError, HTTPException):
        return Answer(0, "")


@dataclass
class Installation:
    database_url: str
    settings: dict[str, str]

    @property
    def environment(self) -> dict[str, str]:
        inherited = {k: v for k, v in os.environ.items() if not k.startswith(_SETTINGS)}
        # Traders who try again and again through an outage would meet the usual limit.
        ours = {"ALLOWED_HOSTS": HOST_NAME, "NOVATE_API_REQUESTS_A_MINUTE": "1000000"}
        return inherited | ours | self.settings

    def novate(self, *arguments: object, given: str = "") -> str:
        command = [*NOVATE, *map(str, arguments)]
        done = subprocess.run(
            command, env=self.environment, input=given, capture_output=True, text=True
        )
        if done.returncode:
            raise Failed(f"`novate {arguments[0]}` failed:\n{done.stdout}{done.stderr}")
        return done.stdout

    def rows(self, query: str, *values: object) -> list[tuple[Any, ...]]:
        with psycopg.connect(self.database_url, autocommit=True) as connection:
            return connection.execute(query, values).fetchall()

    def value(self, query: str, *values: object) -> Any:
        return self.rows(query, *values)[0][0]

    def is_database_up(self) -> bool:
        with suppress(psycopg.OperationalError):
            return self.value("SELECT true")
        return False

    def sessions_at(self, lock: Lock, *, holding: bool = True) -> list[int]:
        return [pid for (pid,) in self.rows(_ADVISORY, LOCK_SPACE, lock.value, holding)]

    def outcome_of(self, transaction_id: str) -> str:
        return self.value("SELECT pg_xact_status(%s::xid8)", transaction_id)

    @contextmanager
    def stalling(self, table: str, holder: Lock, *, fresh_seconds: float = 60) -> Iterator["Stall"]:
        """Keep writers out of a table, so that a fault lands at a known point of a transaction."""
        with closing(psycopg.connect(self.database_url)) as connection:
            connection.execute(f"LOCK TABLE {table} IN SHARE MODE")
            yield Stall(self, connection.info.backend_pid, holder, fresh_seconds)


@dataclass
class Stall:
    installation: Installation
    session: int
    holder: Lock
    fresh_seconds: float

    def catch(self) -> str:
        """Wait until the lock's holder is held up with work uncommitted. Names its transaction."""
        return wait_for(f"the holder of {self.holder.name} to be held up", self._caught, every=0.02)

    def _caught(self) -> str | None:
        held_up = dict(self.installation.rows(_HELD_UP, self.session, self.fresh_seconds))
        holders = self.installation.sessions_at(self.holder) if held_up else []
        return held_up.get(holders[0]) if holders else None
