"""What the embedded servers share: starting detached, being found again, and stopping."""

import os
import signal
import subprocess
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import AbstractContextManager, suppress
from importlib.util import find_spec
from pathlib import Path

from core.refusals import Refusal
from novate.home import Home, make_private_folder
from novate.pidlock import POLL_SECONDS, PidLock

# Crash recovery and the closing checkpoint can each have gigabytes to write.
PATIENCE_SECONDS = 300

Command = Sequence[str | Path]


class Server(ABC):
    name: str
    title: str
    socket_name: str
    stop_signal: signal.Signals

    def __init__(self, home: Home) -> None:
        self.home = home
        self.socket = home.sockets / self.socket_name
        self.log = home.logs / f"{self.name}.log"
        # Every process of the server inherits this lock, so it is free only when all are gone.
        self.lock = PidLock(home.run / f"{self.name}.pid")

    @abstractmethod
    def answers(self) -> bool: ...

    @abstractmethod
    def prepare(self, lock_descriptor: int) -> Command:
        """Make the server's files ready, and return the command that runs it."""

    def start(self) -> bool:
        """Return once the server answers, saying whether this call started it."""
        self.home.make()
        with self.one_caller_at_a_time():
            make_private_folder(self.home.sockets)
            if self.lock.is_held() and not self.socket.exists():
                self.end()  # Its home was moved, or its socket swept away.
            started = False
            deadline = time.monotonic() + PATIENCE_SECONDS
            while time.monotonic() < deadline:
                if not self.lock.is_held():
                    if started:
                        break
                    self.launch()
                    started = True
                elif self.answers():
                    return started
                time.sleep(POLL_SECONDS)
            raise self.failure("did not start")

    def stop(self) -> bool:
        """Return once the server is gone, saying whether it was running."""
        if not self.lock.path.exists():
            return False
        with self.one_caller_at_a_time():
            was_running = self.lock.is_held()
            self.end()
            if self.home.sockets != self.home.run:
                with suppress(OSError):  # The other server may still be using it.
                    self.home.sockets.rmdir()
            return was_running

    def spawn(self, command: Command, lock_descriptor: int) -> subprocess.Popen[bytes]:
        """Run with none of the caller's pipes, terminal, folder or PG* variables."""
        with self.log.open("ab") as log:
            return subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                cwd=self.home.run,
                env={"LC_ALL": "C", "TZ": "UTC"} | _inherited("PATH", "LD_LIBRARY_PATH"),
                pass_fds=[lock_descriptor],
                start_new_session=True,
                umask=0o077,
            )

    def failure(self, what: str) -> Refusal:
        last_lines = self.log.read_text(errors="replace").splitlines()[-6:]
        return Refusal(
            "server_failed", f"The embedded {self.title} {what}. {self.log} ends:", last_lines
        )

    def one_caller_at_a_time(self) -> AbstractContextManager[int]:
        return PidLock(self.home.run / f"{self.name}.lock").hold(wait=True)

    def launch(self) -> None:
        with self.lock.hold(wait=True) as descriptor:
            self.socket.unlink(missing_ok=True)
            process = self.spawn(self.prepare(descriptor), descriptor)
            self.lock.record(process.pid)
        # A long-lived caller would otherwise collect zombies.
        threading.Thread(target=process.wait, daemon=True).start()

    def end(self) -> None:
        if not self.lock.end_holder(self.stop_signal, patience_seconds=PATIENCE_SECONDS):
            raise self.failure("did not stop")


def package_folder(package: str) -> Path:
    """Find a package that ships binaries without importing its helpers."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise Refusal(
            "server_missing",
            f"The package {package} is not installed. "
            "Install it, or name external servers with DATABASE_URL and REDIS_URL.",
        )
    return Path(spec.origin).parent


def _inherited(*names: str) -> dict[str, str]:
    return {name: os.environ[name] for name in names if name in os.environ}
