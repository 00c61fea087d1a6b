"""`up` and `down`, on real processes. Starting is slow, so each test follows a whole story."""

import os
import signal
import socket
from contextlib import suppress

import psutil
import pytest

from novate.embedded.postgres import Postgres
from novate.embedded.redis import Redis
from novate.home import Home
from tests.processes import free_port, wait_until


def alive(processes):
    found = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


def descendants(server):
    return psutil.Process(server.process.pid).children(recursive=True)


def child_running(server, word):
    children = alive(psutil.Process(server.process.pid).children())
    return next((child for child in children if word in child.cmdline()), None)


def is_healthy(server):
    return server.health() == (200, {"ready": True, "not_ready": []})


def test_serves_on_loopback_refuses_a_second_and_stops_everything_on_ctrl_c(home):
    with home.up() as server:
        assert server.url in server.output
        assert is_healthy(server)
        listening = child_running(server, "web").children(recursive=True)
        addresses = {
            connection.laddr.ip
            for process in listening
            for connection in process.net_connections("tcp")
        }
        assert addresses == {"127.0.0.1"}

        second = home.run("up", "--port", free_port())
        assert second.returncode == 1
        assert "already running" in second.stderr
        assert is_healthy(server)
        everything = descendants(server)

    assert server.process.returncode == 0
    assert "Traceback" not in server.output
    wait_until(lambda: not alive(everything))
    assert home.run("down").stderr == "Nothing was running.\n"


def test_restarts_what_dies_and_ends_on_down(migrated_home):
    home = migrated_home
    servers = [Postgres(Home(home.path)), Redis(Home(home.path))]
    with home.up() as server:
        victims = [child_running(server, word).pid for word in ("web", "worker", "beat")]
        survivors = [child_running(server, word) for word in ("matcher", "risk_worker")]
        for pid in victims + [embedded.lock.holder() for embedded in servers]:
            os.kill(pid, signal.SIGKILL)
        server.wait_until(lambda: server.output.count("Restarting") >= 3)
        server.wait_until(lambda: is_healthy(server))
        assert alive(survivors) == survivors  # They have found both servers again by themselves.

        assert home.run("down").returncode == 0
        assert server.process.wait() == 0
    assert not any(embedded.lock.is_held() for embedded in servers)


def test_children_do_not_outlive_a_kill_and_external_servers_leave_no_data_in_the_home(attached):
    with attached.up(env={"ALLOWED_HOSTS": "novate.example"}) as server:
        children = descendants(server)
        server.process.kill()
        wait_until(lambda: not alive(children))
    socket.create_server(("127.0.0.1", server.port)).close()
    assert not (attached.path / "postgres").exists()
    assert not Redis(Home(attached.path)).log.exists()


def test_a_port_in_use_is_refused_before_anything_is_made(home):
    # As Granian binds it, which would let a second Granian share the port.
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as listener:
        port = listener.getsockname()[1]
        result = home.run("up", "--port", port)
    assert result.returncode == 1
    assert result.stderr.startswith(f"Port {port} is already in use")
    assert not home.path.exists()


def test_a_refusal_stops_the_server_that_up_started(home):
    nowhere = f"redis://:hunter2@127.0.0.1:{free_port()}/0"
    result = home.run("up", "--port", free_port(), env={"REDIS_URL": nowhere})
    assert result.returncode == 1
    assert result.stderr.startswith("Cannot connect to Redis")
    assert "hunter2" not in result.stderr
    postgres = Postgres(Home(home.path))
    assert postgres.data.exists()
    assert not postgres.lock.is_held()


@pytest.mark.parametrize("port", ["0", "70000"])
def test_an_impossible_port_is_refused(home, port):
    assert home.run("up", "--port", port).stderr.startswith("--port must be")
