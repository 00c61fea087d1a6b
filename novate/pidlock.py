"""Who is running, told by file locks. Unlike a pid file, a lock cannot outlive its holder."""

import fcntl
import os
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

POLL_SECONDS = 0.02


@dataclass(frozen=True)
class PidLock:
    path: Path

    @contextmanager
    def hold(self, *, wait: bool) -> Iterator[int]:
        """Yield the locked descriptor; a child that inherits it keeps the lock for its life.

        Without `wait`, raises BlockingIOError if another process has the lock.
        """
        descriptor = os.open(self.path, os.O_RDWR | os.O_CREAT, 0o600)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            os.ftruncate(descriptor, 0)
            yield descriptor
        finally:
            os.close(descriptor)

    def record(self, pid: int) -> None:
        self.path.write_text(f"{pid}\n")

    def is_held(self) -> bool:
        try:
            with self.path.open() as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
        except (FileNotFoundError, NotADirectoryError):
            pass
        return False

    def holder(self) -> int | None:
        text = self.path.read_text().strip() if self.is_held() else ""
        return int(text) if text.isdigit() else None

    def end_holder(self, signal_number: signal.Signals, *, patience_seconds: float) -> bool:
        """Signal the holder, and say whether the lock came free in time."""
        if pid := self.holder():
            with suppress(ProcessLookupError):
                os.kill(pid, signal_number)
        deadline = time.monotonic() + patience_seconds
        while self.is_held():
            if time.monotonic() > deadline:
                return False
            time.sleep(POLL_SECONDS)
        return True
