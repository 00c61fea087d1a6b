"""The system's own PostgreSQL and redis-server, started on free ports with new folders."""

import os
import secrets
import shutil
import signal
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from redis import Redis, RedisError

from drills.checks import Failed, wait_for
from drills.installation import CHECKOUT, Installation
from drills.processes import free_port, running
from novate.embedded import unprivileged


@contextmanager
def postgres(folder: Path) -> Iterator[str]:
    """Yields the URL of a database made by deploy/database.sql, for a user with no privileges."""
    programs, port, password = _postgres_programs(), free_port(), secrets.token_hex(12)
    data = folder / "data"
    data.mkdir(parents=True)
    unprivileged.hand_over(data)
    as_owner = unprivileged.command_prefix()
    options: dict[str, Any] = {"env": {"PATH": os.defpath, "LC_ALL": "C"}, "cwd": folder}
    initdb = [programs / "initdb", "-D", data, "-U", "admin", "--auth-host=scram-sha-256"]
    _run([*as_owner, *initdb, "--auth-local=trust"], **options)
    server = [*as_owner, programs / "postgres", "-D", data, "-p", port, "-h", "127.0.0.1"]
    with running([*server, "-k", data], folder / "postgres.log", **options) as process:
        try:
            admin = f"host={data} port={port} user=admin dbname=postgres"
            wait_for("PostgreSQL", Installation(admin, {}).is_database_up)
            script = f"--file={CHECKOUT / 'deploy' / 'database.sql'}"
            psql = [programs / "psql", admin, "-X", "--set=ON_ERROR_STOP=1", script]
            _run([*psql, f"--set=password={password}"], **options)
            yield f"postgresql://novate:{password}@127.0.0.1:{port}/novate"
        finally:
            process.send_signal(signal.SIGINT)  # SIGTERM would wait for every client.
            process.wait()


def as_admin(folder: Path, url: str) -> str:
    """How the superuser reaches the database of a server from `postgres`."""
    return f"host={folder / 'data'} port={urlsplit(url).port} user=admin dbname=novate"


def split_roles(folder: Path, url: str) -> str:
    """Runs deploy/owner.sql on a server from `postgres`, and returns the owner's URL."""
    parts, password = urlsplit(url), secrets.token_hex(12)
    passwords = [f"--set=password={parts.password}", f"--set=owner_password={password}"]
    script = f"--file={CHECKOUT / 'deploy' / 'owner.sql'}"
    _run([_postgres_programs() / "psql", as_admin(folder, url), "-X", *passwords, script], env={})
    return url.replace(f"novate:{parts.password}@", f"novate_owner:{password}@")


@contextmanager
def redis(folder: Path) -> Iterator[str]:
    if not (program := shutil.which("redis-server")):
        raise Failed("This drill needs redis-server on PATH.")
    port, password = free_port(), secrets.token_hex(12)
    url = f"redis://:{password}@127.0.0.1:{port}/0"

    def answers() -> bool:
        with suppress(RedisError), Redis.from_url(url) as client:
            return bool(client.ping())
        return False

    options = ["--port", port, "--bind", "127.0.0.1", "--save", "", "--requirepass", password]
    with running([program, *options], folder / "redis.log", cwd=folder):
        wait_for("Redis", answers)
        yield url


def _postgres_programs() -> Path:
    """Debian keeps them off PATH."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not (initdb := shutil.which("initdb") or (debian[-1] if debian else None)):
        raise Failed("This drill needs PostgreSQL's initdb on PATH, or Debian's postgresql.")
    return Path(initdb).resolve().parent


def _run(command: list[Any], **options: Any) -> None:
    done = subprocess.run(command, capture_output=True, text=True, **options)
    if done.returncode:
        raise Failed(f"PostgreSQL could not be set up:\n{done.stderr}")
