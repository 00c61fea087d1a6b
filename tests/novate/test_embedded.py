"""The embedded servers, as commands start them."""

import os
import signal
import stat
from pathlib import Path

import psutil
import pytest
from django.conf import settings
from django.db import connection
from kombu import Connection

from core.refusals import Refusal
from novate.embedded.postgres import Postgres
from novate.embedded.redis import Redis
from novate.home import Home
from novate.servers import broker_url, embedded_servers
from tests.processes import wait_until

COUNT = [
    "shell",
    "--verbosity=0",
    "-c",
    "from members.models import *; print(Member.objects.count())",
]


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_first_use_by_several_at_once_then_a_crash_and_a_move(home):
    folder = home.path.parent
    home.path = folder / ("long " * 20) / 'it\'s "دبي", 100%'
    racers = [home.popen(*COUNT) for _ in range(3)]
    # This also shows that the servers hold none of the pipes, or it would never return.
    outputs = [racer.communicate() for racer in racers]
    assert [stdout for stdout, _ in outputs] == ["0\n"] * 3
    assert "".join(stderr for _, stderr in outputs) == "Setting up the database.\n"
    assert mode(home.path) == mode(Home(home.path).sockets) == 0o700

    for server in Postgres(Home(home.path)), Redis(Home(home.path)):
        os.kill(server.lock.holder(), signal.SIGKILL)
        wait_until(lambda server=server: not server.lock.is_held())
        server.lock.record(os.getpid())  # A stale pid that some other process now has.
    assert home.run(*COUNT).stdout == "0\n"

    assert home.run("down").stderr == "Stopped.\n"
    assert not Home(home.path).sockets.exists()
    home.path = home.path.rename(folder / "moved")
    moved = home.run(*COUNT)
    assert (moved.stdout, moved.stderr) == ("0\n", "")


def test_only_the_owner_can_reach_the_servers(servers):
    home = settings.NOVATE_HOME
    if not (embedded := embedded_servers(home)):
        pytest.skip("This run uses external servers.")
    for server in embedded:
        assert server.socket.parent.stat().st_uid == os.geteuid()
        assert mode(server.socket.parent) == mode(server.socket) == 0o700
        process = psutil.Process(server.lock.holder())
        if process.uids().real == os.geteuid():
            assert process.net_connections("inet") == []


def test_postgresql_has_no_tcp_port_and_is_utf8_with_c_collation(db):
    if os.environ.get("DATABASE_URL"):
        pytest.skip("This run uses an external PostgreSQL.")
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT current_setting('listen_addresses'), pg_encoding_to_char(encoding), datcollate "
            "FROM pg_database WHERE datname = current_database()"
        )
        assert cursor.fetchone() == ("", "UTF8", "C")
    guard = Postgres(settings.NOVATE_HOME).data.parent
    assert (guard.stat().st_uid, mode(guard)) == (os.geteuid(), 0o700)


@pytest.mark.parametrize("name", ["a b", "it's دبي", "5%20 #1?;", "a,b", "x" * 120])
def test_celery_reaches_redis_wherever_the_home_is(home, name):
    server = Redis(Home(home.path / name))
    try:
        server.start()
        with Connection(broker_url(server.url)) as broker:
            assert broker.channel().client.ping()
    finally:
        server.stop()


def test_a_swept_away_socket_is_replaced(home):
    server = Redis(Home(home.path))
    assert server.start()
    assert not server.start()
    server.socket.unlink()
    assert server.start()
    assert server.answers()


def test_folders_that_were_already_there_keep_their_permissions(tmp_path):
    home = Home(tmp_path / "shared")
    home.path.mkdir()
    home.path.chmod(0o755)
    key = home.secret_key()
    assert (mode(tmp_path), mode(home.path), mode(home.run)) == (0o700, 0o755, 0o700)
    assert mode(home.path / "secret_key") == 0o600
    assert home.secret_key() == key != Home(tmp_path / "other").secret_key()


def test_a_home_that_is_a_file_is_refused():
    with pytest.raises(Refusal, match="NOVATE_HOME"):
        Home(Path(__file__)).make()
