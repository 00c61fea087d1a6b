"""How much of a processor each of a home's processes uses."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

# The first of these words in a command line names the process.
_NAMES = {
    "novate.polls": "live pages",
    "risk_worker": "risk worker",
    "matcher": "matching worker",
    "web": "web",
    "worker": "Celery's worker",
    "beat": "beat",
    "fix": "FIX gateway",
    "simulate": "simulator",
    "up": "up",
}


@contextmanager
def measuring(home: Path) -> Iterator[Counter[str]]:
    """Once the block ends, it holds the processor's seconds by process, and `wall`."""
    used: Counter[str] = Counter()
    before, started = _seconds_so_far(home.resolve()), time.perf_counter()
    yield used
    used["wall"] = time.perf_counter() - started  # type: ignore[assignment]
    used.update(_seconds_so_far(home.resolve()) - before)


def _seconds_so_far(home: Path) -> Counter[str]:
    seconds: Counter[str] = Counter()
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if name := _name_of(process, home):
                # With its children that have ended, as PostgreSQL's sessions do.
                seconds[name] += sum(process.cpu_times()[:4])
    return seconds


def _name_of(process: psutil.Process, home: Path) -> str:
    for program, name in (("postgres", "PostgreSQL"), ("redis-server", "Redis")):
        if process.name() == program:
            return name if Path(process.cwd()).is_relative_to(home) else ""
    words = process.cmdline()
    name = next((name for word, name in _NAMES.items() if word in words), "")
    return name if name and Path(process.environ().get("NOVATE_HOME", "")).resolve() == home else ""
