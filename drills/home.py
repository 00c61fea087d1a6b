"""A throwaway home under `up`, and its processes."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
from redis import Redis as RedisClient

from drills import processes
from drills.checks import confirm, confirm_soon, wait_for
from drills.installation import NOVATE, Installation, ask
from novate.embedded.postgres import Postgres
from novate.embedded.redis import Redis
from novate.embedded.server import Server
from novate.home import Home

PREFIX = "drill:"


class DrillHome(Installation):
    up: psutil.Popen

    def __init__(self, path: Path) -> None:
        self.postgres, self.redis = Postgres(Home(path)), Redis(Home(path))
        self.port, self.log = processes.free_port(), path.with_suffix(".log")
        self.metrics_token = secrets.token_hex(16)
        settings = {
            "NOVATE_HOME": str(path),
            "NOVATE_REDIS_PREFIX": PREFIX,
            "NOVATE_LOG_LEVEL": "info",
            "NOVATE_FIX_PORT": "0",  # Any that is free: a real home may want the usual one.
            "NOVATE_METRICS_TOKEN": self.metrics_token,
        }
        super().__init__(self.postgres.url, settings)
        self.redis_client: Any = RedisClient.from_url(self.redis.url)

    def close(self) -> None:
        self.novate("down")

    @contextmanager
    def running(self) -> Iterator[None]:
        command = [*NOVATE, "up", "--port", self.port]
        with (
            self.log.with_suffix(".out").open("w") as out,
            processes.running(command, self.log, env=self.environment, stdout=out) as self.up,
        ):
            wait_for("`up`", lambda: self.up.poll() is not None or "Ctrl-C" in self.log.read_text())
            confirm(self.is_healthy(), "`up` runs, and /healthz answers 200")
            yield

    def is_healthy(self) -> bool:
        return ask(self.port, "/healthz").status == 200

    def child(self, command: str) -> psutil.Process:
        """The process of `up` that runs this command."""

        def find() -> psutil.Process | None:
            for child in self.up.children():
                with suppress(psutil.Error):
                    if child.cmdline()[1:4] == ["-m", "novate", command]:
                        return child
            return None

        return wait_for(f"the {command} process", find)

    def server_process(self, server: Server) -> psutil.Process:
        return psutil.Process(wait_for(server.title, server.lock.holder))

    def confirm_replaced(self, victim: psutil.Process, what: str | Server) -> None:
        successor = self.child(what) if isinstance(what, str) else self.server_process(what)
        confirm(
            not processes.is_alive(victim) and successor.pid != victim.pid,
            f"process {victim.pid} is dead, and `up` has started {successor.pid}",
        )
        confirm_soon(self.is_healthy, "/healthz answers 200 again")
