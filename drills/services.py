"""Processes that are started again when they end, as systemd would do."""

import signal
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from threading import Event, Lock, Thread

import psutil

from drills import processes
from drills.checks import wait_for

RESTART_SECONDS = 1


@dataclass
class Service:
    name: str
    command: Sequence[object]
    folder: Path
    environment: Mapping[str, str]
    stop_signal: signal.Signals = signal.SIGTERM
    is_wanted: bool = True

    def __post_init__(self) -> None:
        self.log = self.folder / f"{self.name}.log"
        self._process: psutil.Popen | None = None
        self._start_at, self._turn = 0.0, Lock()

    def tend(self) -> None:
        with self._turn:
            if self._process and self._process.poll() is not None:
                self._process, self._start_at = None, time.monotonic() + RESTART_SECONDS
            if not self._process and self.is_wanted and time.monotonic() >= self._start_at:
                with self.log.open("a") as log:
                    self._process = psutil.Popen(
                        [str(word) for word in self.command],
                        env=self.environment,
                        cwd=self.folder,
                        stdin=subprocess.DEVNULL,
                        stdout=log,
                        stderr=log,
                        start_new_session=True,
                    )

    @contextmanager
    def held(self) -> Iterator[psutil.Process]:
        """Its process, which is neither collected nor replaced meanwhile."""
        while True:
            wait_for(f"{self.name} to run", lambda: self._process)
            with self._turn:
                if self._process and processes.is_alive(self._process):
                    yield self._process
                    return
            time.sleep(0.1)

    def kill(self) -> None:
        with self.held() as process:
            processes.kill(process)

    def restart(self) -> None:
        with self.held() as process:
            process.send_signal(self.stop_signal)
            wait_for(f"{self.name} to stop", lambda: not processes.is_alive(process))

    def end(self) -> None:
        """For good, and without a word."""
        with self._turn:
            self.is_wanted = False
            if self._process:
                with suppress(psutil.NoSuchProcess):
                    processes.kill(self._process)
                self._process.wait()

    def stop(self) -> None:
        """For good. Unlike a killed PostgreSQL, one that is asked frees its shared memory."""
        self.is_wanted = False
        if self._process and processes.is_alive(self._process):
            self.restart()


@contextmanager
def kept_running(services: Sequence[Service]) -> Iterator[None]:
    ending = Event()

    def keep(service: Service) -> None:
        service.tend()
        while not ending.wait(0.2):
            service.tend()

    keepers = [Thread(target=keep, args=[service]) for service in services]
    for keeper in keepers:
        keeper.start()
    try:
        yield
    finally:
        ending.set()
        for keeper in keepers:
            keeper.join()
        for service in services:
            service.end()
