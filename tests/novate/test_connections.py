"""Connections over TCP, through a real PgBouncer in front of the tests' database."""

import os
import shutil
import socket
import subprocess
from contextlib import ExitStack, closing, suppress

import pytest
from django.db import OperationalError, connection

from core.refusals import Refusal
from novate import database
from novate.embedded import unprivileged
from novate.postgresql import pooling
from novate.postgresql.base import DatabaseWrapper
from tests.processes import wait_until

PGBOUNCER = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
needs_pgbouncer = pytest.mark.skipif(not PGBOUNCER, reason="PgBouncer is not installed")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@pytest.fixture
def client(monkeypatch):
    """Makes a connection like Django's own, with some settings changed."""
    monkeypatch.setattr(DatabaseWrapper, "last_reached", ("", ""))
    with ExitStack() as stack:
        yield lambda **changed: stack.enter_context(
            closing(DatabaseWrapper(connection.settings_dict | {"OPTIONS": {}} | changed))
        )


@pytest.fixture
def pooler(db, tmp_path, client):
    """Starts one with these settings, and returns its port."""
    ours, started = connection.settings_dict, []

    def start(*lines):
        port = free_port()
        names = {"host": "HOST", "port": "PORT", "user": "USER", "password": "PASSWORD"}
        target = " ".join(f"{name}='{ours[key]}'" for name, key in names.items() if ours[key])
        settings = ["listen_addr = 127.0.0.1", f"listen_port = {port}", "unix_socket_dir ="]
        head = ["[databases]", f"{ours['NAME']} = {target}", "[pgbouncer]", "auth_type = any"]
        (file := tmp_path / "pgbouncer.ini").write_text("\n".join([*head, *settings, *lines, ""]))
        started.append(subprocess.Popen([*unprivileged.command_prefix(), PGBOUNCER, "-q", file]))

        def answers():
            with suppress(OperationalError), closing(client(HOST="127.0.0.1", PORT=port)) as first:
                return first.cursor()

        wait_until(answers)
        return port

    yield start
    for process in started:
        process.kill()
        process.wait()


def start_through(wrapper, monkeypatch):
    for module in (database, pooling):
        monkeypatch.setattr(module, "connection", wrapper)
    database.connect()


@needs_pgbouncer
@pytest.mark.parametrize("mode", ["transaction", "statement"])
@pytest.mark.parametrize("in_turn", [0, 1])
def test_a_pooler_that_shares_sessions_is_refused(pooler, client, monkeypatch, mode, in_turn):
    port = pooler(f"pool_mode = {mode}", f"server_round_robin = {in_turn}")
    if mode == "transaction":  # So that it has two sessions to choose from.
        busy = [client(HOST="127.0.0.1", PORT=port).cursor() for _ in range(2)]
        for statement in ("BEGIN", "COMMIT"):
            for cursor in busy:
                cursor.execute(statement)
    with pytest.raises(Refusal, match="pooler in transaction or statement mode"):
        start_through(client(HOST="127.0.0.1", PORT=port), monkeypatch)


@needs_pgbouncer
@pytest.mark.parametrize(("is_patient", "milliseconds"), [(False, 8000), (True, 120_000)])
def test_a_pooler_in_session_mode_is_taken_and_both_ends_watch_the_line(
    pooler, client, monkeypatch, is_patient, milliseconds
):
    monkeypatch.setattr(DatabaseWrapper, "is_patient", is_patient)
    port, options = pooler("pool_mode = session"), {"keepalives_count": "7"}
    start_through(ours := client(HOST="127.0.0.1", PORT=port, OPTIONS=options), monkeypatch)
    with socket.socket(fileno=os.dup(ours.connection.fileno())) as line:
        assert line.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert line.getsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPCNT) == 7
        assert line.getsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT) == milliseconds
    with ours.cursor() as cursor:
        cursor.execute("SELECT name FROM pg_settings WHERE source = 'session'")
        assert {"tcp_keepalives_idle", "tcp_user_timeout"} <= {name for (name,) in cursor}


@needs_pgbouncer
def test_the_host_that_answered_is_tried_first_from_then_on(pooler, client):
    port = pooler("pool_mode = session")
    with socket.socket() as lost:
        lost.bind(("127.0.0.1", 0))
        gone = lost.getsockname()[1]
        both = {"HOST": "127.0.0.1,127.0.0.1", "PORT": f"{gone},{port}"}
        DatabaseWrapper.last_reached = ("", "")
        assert client(**both).get_connection_params()["port"] == f"{gone},{port}"
        client(**both).ensure_connection()
    assert client(**both).get_connection_params()["port"] == f"{port},{gone}"


def test_of_several_hosts_only_a_primary_will_do_unless_the_url_says_otherwise(client):
    def asked(**changed):
        given = client(PORT="", **changed).get_connection_params()
        return given.get("target_session_attrs"), given["connect_timeout"]

    assert asked(HOST="one.invalid") == (None, 10)
    assert asked(HOST="one.invalid,two.invalid") == ("read-write", 3)
    own = {"target_session_attrs": "primary", "connect_timeout": "5"}
    assert asked(HOST="one.invalid,two.invalid", OPTIONS=own) == ("primary", "5")
