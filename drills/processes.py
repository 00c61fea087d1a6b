"""Starting, pausing and killing. Only what a drill has started, and its offspring, comes here."""

import socket
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from drills.checks import PATIENCE_SECONDS, wait_for


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(command: Sequence[object], log: Path, **options: Any) -> Iterator[psutil.Popen]:
    """It is asked to stop at the end, and killed if it does not."""
    with log.open("a") as file:
        process = psutil.Popen(
            [str(word) for word in command],
            **{"stdin": subprocess.DEVNULL, "stdout": file, "stderr": file, **options},
            start_new_session=True,
        )
    try:
        yield process
    finally:
        if process.poll() is None:
            process.terminate()
            try:
                process.wait(PATIENCE_SECONDS)
            except psutil.TimeoutExpired:
                kill(process)


def kill(process: psutil.Process) -> None:
    """kill -9, with its own processes. They stop first, so that none sees another die."""
    family = _suspend(process, with_children=True)
    for member in family:
        with suppress(psutil.NoSuchProcess):
            member.kill()
    wait_for(f"process {process.pid} to die", lambda: not any(map(is_alive, family)), every=0.01)


@contextmanager
def paused(process: psutil.Process) -> Iterator[None]:
    _suspend(process, with_children=False)
    try:
        yield
    finally:
        with suppress(psutil.NoSuchProcess):
            process.resume()


@contextmanager
def frozen(process: psutil.Process) -> Iterator[None]:
    """With its own processes."""
    family = _suspend(process, with_children=True)
    try:
        yield
    finally:
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.resume()


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def _suspend(process: psutil.Process, *, with_children: bool) -> list[psutil.Process]:
    process.suspend()
    children = process.children(recursive=True) if with_children else []
    for child in children:
        with suppress(psutil.NoSuchProcess):
            child.suspend()
    return [process, *children]
