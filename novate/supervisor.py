"""Keeps child processes running, and makes sure that none outlives this one."""

import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from core import heartbeats
from core.refusals import Refusal
from novate.embedded.server import Server
from novate.home import PACKAGE

logger = logging.getLogger(__name__)

# A child's stdin is a pipe that only we hold. However we end, it closes, and a watcher in the
# child's process group then kills the whole group.
DIE_WITH_PARENT = 'exec 3<&0 </dev/null; { read -r _ <&3; kill -s KILL 0; } & exec "$@" 3<&-'

SERVER_CHECK_SECONDS = 2
LONGEST_BACKOFF_SECONDS = 30
# A child that has run this long was not failing to start, so its back-off begins again.
STABLE_SECONDS = 60
# A job cut short is rolled back and run again, so a stop need not wait for a long one.
STOP_GRACE_SECONDS = 8


@dataclass
class Child:
    name: str
    command: Sequence[str]
    environment: Mapping[str, str]
    is_optional: bool = False  # `up` starts even if this one cannot.
    process: subprocess.Popen[bytes] | None = None
    started_at: float = 0
    start_at: float = 0
    failures: int = 0

    def start(self) -> None:
        heartbeats.forget(self.name)  # One left by an earlier process says nothing of this one.
        self.started_at = time.monotonic()
        self.process = subprocess.Popen(
            ["/bin/sh", "-c", DIE_WITH_PARENT, self.name, *self.command],
            stdin=subprocess.PIPE,
            stdout=sys.stderr,
            cwd=PACKAGE.parent,
            env=self.environment,
            start_new_session=True,  # Ctrl-C reaches only us, and we stop things in order.
        )

    def kill_group(self) -> None:
        if self.process is None:
            return
        with self.process, suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process = None
        heartbeats.forget(self.name)

    def back_off(self) -> float:
        now = time.monotonic()
        self.failures = 1 if now - self.started_at > STABLE_SECONDS else self.failures + 1
        delay = min(2 ** (self.failures - 1), LONGEST_BACKOFF_SECONDS)
        self.start_at = now + delay
        return delay


@dataclass
class Supervisor:
    children: Sequence[Child]
    servers: Sequence[Server]
    servers_checked_at: float = 0

    def tend(self) -> None:
        """Start whatever is not running. Call it often."""
        if time.monotonic() - self.servers_checked_at > SERVER_CHECK_SECONDS:
            self._tend_servers()
            self.servers_checked_at = time.monotonic()
        for child in self.children:
            if child.process is None:
                if time.monotonic() >= child.start_at:
                    child.start()
            elif (status := child.process.poll()) is not None:
                child.kill_group()  # Its own workers may still hold the port or a job.
                delay = child.back_off()
                logger.warning(
                    "The %s process ended (%d). Restarting in %d s.", child.name, status, delay
                )

    def stop(self) -> None:
        running = [child.process for child in self.children if child.process]
        for process in running:
            process.terminate()
        deadline = time.monotonic() + STOP_GRACE_SECONDS
        for process in running:
            with suppress(subprocess.TimeoutExpired):
                process.wait(max(0, deadline - time.monotonic()))
        for child in self.children:
            child.kill_group()

    def _tend_servers(self) -> None:
        for server in self.servers:
            if server.lock.is_held() and server.socket.exists():
                continue  # Asking it to answer would cost PostgreSQL a new process each time.
            try:
                if server.start():
                    logger.warning("%s had stopped, and is running again.", server.title)
            except Refusal as refusal:
                logger.error("%s", refusal)
