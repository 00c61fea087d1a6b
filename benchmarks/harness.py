"""A scratch home whose database can be copied, and commands timed in it."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import django
import psutil
import psycopg
from django.conf import settings
from django.db import connection

MANAGE = Path(__file__).resolve().parents[1] / "manage.py"
MIB = 2**20


@dataclass(frozen=True)
class Run:
    """`peak_bytes` is the most that one process held: the command, or any of PostgreSQL's."""

    seconds: float
    peak_bytes: int


class Database:
    def __init__(self, name: str) -> None:
        from novate.embedded.postgres import Postgres

        self.name, self._server = name, Postgres(settings.NOVATE_HOME)
        self.url = self._server.url.replace("/postgres?", f"/{name}?")

    def connect(self) -> psycopg.Connection:
        return psycopg.connect(self.url, autocommit=True, cursor_factory=psycopg.ClientCursor)

    def copy_as(self, name: str) -> "Database":
        """Every timed run starts from such a copy, just after a checkpoint."""
        connection.close()
        with Database("template1").connect() as admin:
            admin.execute(f"DROP DATABASE IF EXISTS {name} (FORCE)")
            admin.execute(f"CREATE DATABASE {name} TEMPLATE {self.name} STRATEGY FILE_COPY")
            admin.execute("CHECKPOINT")
        return Database(name)

    def vacuum(self) -> None:
        """As autovacuum would by the close. Left to itself, it would compete with a timed run."""
        with self.connect() as admin:
            admin.execute("VACUUM ANALYZE")
            admin.execute("CHECKPOINT")

    def novate(self, *arguments: str | Path) -> Run:
        """The whole command, from starting Python to its exit."""
        pid = int((self._server.data / "postmaster.pid").read_text().split()[0])
        with tempfile.TemporaryFile() as messages, _watching(psutil.Process(pid)) as peaks:
            started = time.perf_counter()
            process = subprocess.Popen(
                [sys.executable, MANAGE, *arguments],
                env=os.environ | {"DATABASE_URL": self.url},
                stdout=messages,
                stderr=messages,
            )
            peaks.add(psutil.Process(process.pid))
            status = process.wait()
            seconds = time.perf_counter() - started
            if status:
                messages.seek(0)
                sys.exit(f"{arguments[0]} failed:\n{messages.read().decode()}")
        return Run(seconds, peaks.most)


class _Peaks:
    def __init__(self, server: psutil.Process) -> None:
        self._server, self._others, self.most = server, list[psutil.Process](), 0

    def add(self, process: psutil.Process) -> None:
        self._others.append(process)

    def sample(self) -> None:
        for process in [*self._server.children(), *self._others]:
            with suppress(psutil.Error, OSError):
                self.most = max(self.most, _peak_bytes(process))


def _peak_bytes(process: psutil.Process) -> int:
    """Linux keeps the peak itself, so nothing is missed between two samples."""
    if psutil.LINUX:
        for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
            if line.startswith("VmHWM:"):
                return int(line.split()[1]) * 1024
    return process.memory_info().rss


@contextmanager
def _watching(server: psutil.Process) -> Iterator[_Peaks]:
    peaks, done = _Peaks(server), threading.Event()

    def watch() -> None:
        while not done.wait(0.1):
            peaks.sample()

    thread = threading.Thread(target=watch)
    thread.start()
    try:
        yield peaks
    finally:
        done.set()
        thread.join()


@contextmanager
def scratch_home(kept: Path | None = None) -> Iterator[tuple[Path, Database]]:
    """A folder for files, and a home's database, to which Django is connected.

    The home is new and is then removed, unless one to keep is named.
    """
    with tempfile.TemporaryDirectory(prefix="novate-benchmark-") as folder:
        os.environ.pop("DATABASE_URL", None)
        os.environ.pop("REDIS_URL", None)
        os.environ["NOVATE_HOME"] = str(kept or f"{folder}/home")
        os.environ["DJANGO_SETTINGS_MODULE"] = "novate.settings"
        django.setup()
        from novate import database, servers

        try:
            for server in servers.embedded_servers(settings.NOVATE_HOME):
                server.start()
            database.bring_up_to_date()
            yield Path(folder), Database("postgres")
        finally:
            connection.close()
            servers.stop_servers(settings.NOVATE_HOME)


def spread(seconds: list[float]) -> str:
    return f"{median(seconds):.2f} s ({min(seconds):.2f} to {max(seconds):.2f})"


def verdict(is_met: bool, target: str) -> str:
    return f", {'within' if is_met else 'OVER'} the target of {target}"


def print_memory(name: str, runs: Iterable[Run], target_bytes: int) -> None:
    peak = max(run.peak_bytes for run in runs)
    judged = verdict(peak <= target_bytes, f"{target_bytes // MIB:,} MiB")
    print(f"{name}: largest process {peak // MIB:,} MiB{judged}")


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
