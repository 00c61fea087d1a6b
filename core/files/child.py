"""Reads a file in another process, which is ended if it takes too much memory or time.

The child is a fresh interpreter and never a fork, so it is safe to start from any thread. It knows
nothing of the database. After a small file it waits for the next, which then costs a millisecond.
"""

import atexit
import io
import math
import os
import pickle
import resource
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from multiprocessing.connection import Connection
from pathlib import Path
from typing import IO, Any

import psutil

from core.files import limits
from core.files.limits import MIB, Caps
from core.progress import Progress
from core.refusals import Refusal

# Given the file and where to report progress, it yields what it finds. It must pickle.
Reading = Callable[[Path, Progress], Iterable[Any]]

MOST_AT_ONCE = 4
SMALL_BYTES = 64 * 1024
LOOK_EVERY_SECONDS = 0.02
KEPT_IN_MEMORY_BYTES = 64 * MIB
# A child that has grown beyond this is not used again.
IDLE_BYTES = 200 * MIB
_PROGRESS, _ITEM, _END = b"p", b"i", b"e"

_turns = threading.BoundedSemaphore(MOST_AT_ONCE)
_idle: list["_Child"] = []
_in_place = ContextVar("small files are read in place", default=False)


class Findings:
    """What a reading yielded, which can be gone through again and again, and how it ended."""

    def __init__(self, name: str, file: IO[bytes]) -> None:
        self.refusal: Refusal | None = None
        self._name, self._file = name, file
        self._starts: list[int] = []

    def __len__(self) -> int:
        return len(self._starts)

    def __getitem__(self, index: int) -> Any:
        self._file.seek(self._starts[index])
        return pickle.load(self._file)

    def take(self, message: bytes, progress: Progress) -> bool:
        """Says whether that was the last."""
        kind, body = message[:1], memoryview(message)[1:]
        if kind == _PROGRESS:
            progress(*pickle.loads(body))
        elif kind == _ITEM:
            with _refusing_os_errors(self._name):
                self._starts.append(self._file.seek(0, io.SEEK_END))
                self._file.write(body)
                self._file.flush()
        elif ending := pickle.loads(body):
            # A refusal's subclasses take other arguments than they keep, so pickle cannot make one.
            error_type, arguments, attributes = ending
            error = error_type.__new__(error_type, *arguments)
            vars(error).update(attributes)
            if not isinstance(error, Refusal):
                raise error
            self.refusal = error
        return kind == _END


@contextmanager
def read_apart(path: Path, reading: Reading, progress: Progress) -> Iterator[Findings]:
    """The whole file is read before the block starts."""
    with tempfile.SpooledTemporaryFile(KEPT_IN_MEMORY_BYTES) as file:
        findings = Findings(path.name, file)
        with _open_to_others(path) as shared:
            size = shared.stat().st_size if os.path.isfile(shared) else 0
            if _in_place.get() and size <= SMALL_BYTES and _is_plain_text(shared):
                _read(shared, reading, lambda message: findings.take(message, progress))
            else:
                with _child() as child:
                    child.read(shared, reading, limits.caps_for(size), findings, progress)
        yield findings


@contextmanager
def small_files_in_place() -> Iterator[None]:
    """For a command, where a child would take longer to start than a few lines take to read."""
    token = _in_place.set(True)
    try:
        yield
    finally:
        _in_place.reset(token)


def _is_plain_text(path: Path) -> bool:
    """Not markup, a workbook or an archive, all of which can be far larger inside."""
    try:
        content = path.read_bytes()
    except (OSError, ValueError):
        return True  # Its reading will say what is wrong.
    return b"<" not in content and b"\0" not in content and not content.startswith(b"\x1f\x8b")


@contextmanager
def _open_to_others(path: Path) -> Iterator[Path]:
    """A pipe is this process's own, as is a name like /dev/stdin, so that is copied."""
    is_own = os.path.abspath(path).startswith(("/dev/", "/proc/")) or not os.path.isfile(path)
    if not is_own or not os.path.exists(path) or os.path.isdir(path):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, path.name)
        with _refusing_os_errors(str(path)), path.open("rb") as pipe, copy.open("wb") as file:
            while file.tell() <= limits.MAX_TEXT_BYTES and (chunk := pipe.read(MIB)):
                file.write(chunk)
        yield copy


@contextmanager
def _refusing_os_errors(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Refusal("file_unreadable", f"{name} cannot be read: {error.strerror}.") from None


@contextmanager
def _child() -> Iterator["_Child"]:
    with _turns:
        try:
            while not (child := _idle.pop()).is_fit:
                child.end()
        except IndexError:
            child = _Child()
        try:
            yield child
        except BaseException:
            child.end()
            raise
        if child.is_fit and not _idle:
            _idle.append(child)
        else:
            child.end()


@atexit.register
def end_idle_children() -> None:
    while _idle:
        _idle.pop().end()


os.register_at_fork(after_in_child=_idle.clear)


class _Child:
    def __init__(self) -> None:
        ours, theirs = socket.socketpair()
        start = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import serve; serve()"
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-c", start],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                # Out of the reach of Ctrl-C, which is for the parent to handle.
                start_new_session=True,
            )
        self._line = Connection(ours.detach())
        self._usage = psutil.Process(self._process.pid)

    @property
    def is_fit(self) -> bool:
        return self._process.poll() is None and self._bytes() <= IDLE_BYTES

    def read(
        self, path: Path, reading: Reading, caps: Caps, findings: Findings, progress: Progress
    ) -> None:
        started, looked_at = time.monotonic(), 0.0
        self._line.send((os.getcwd(), path, reading, caps))
        while True:
            if self._line.poll(LOOK_EVERY_SECONDS):
                try:
                    message = self._line.recv_bytes()
                except (EOFError, OSError):
                    raise self._why_ended(path.name, caps) from None
                if findings.take(message, progress):
                    return
            elif time.monotonic() - started > caps.seconds * limits.CLOCK_SECONDS_A_SECOND:
                raise limits.too_slow(path.name, caps)
            if time.monotonic() - looked_at >= LOOK_EVERY_SECONDS:
                looked_at = time.monotonic()
                if self._bytes() > caps.memory_bytes:
                    raise limits.too_large_inside(path.name, caps)

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        self._line.close()

    def _bytes(self) -> int:
        try:
            return self._usage.memory_info().rss
        except psutil.Error:
            return 0

    def _why_ended(self, name: str, caps: Caps) -> Refusal:
        status = self._process.wait()
        if status == -signal.SIGXCPU:
            return limits.too_slow(name, caps)
        if status == -signal.SIGABRT:  # How the libraries end when they are denied memory.
            return limits.too_large_inside(name, caps)
        message = f"{name} could not be read: its reader ended with status {status}. Try again."
        return Refusal("file_unreadable", message)


def serve() -> None:
    """The child's life, which ends when its parent hangs up."""
    line = Connection(0)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(EOFError, OSError):
        while True:
            folder, path, reading, caps = line.recv()
            os.chdir(folder)
            _limit(resource.RLIMIT_CPU, math.ceil(time.process_time() + caps.seconds))
            # The parent watches what is in use. Libraries set aside far more than they touch.
            _limit(resource.RLIMIT_DATA, caps.memory_bytes + 2048 * MIB)
            try:
                _read(path, reading, line.send_bytes)
            except MemoryError:
                os.abort()
            except Exception:
                fault = RuntimeError(f"The reader failed.\n{traceback.format_exc()}")
                line.send_bytes(_ending(fault))


def _limit(kind: int, most: int) -> None:
    with suppress(ValueError):  # The limit that it was started with is lower.
        resource.setrlimit(kind, (most, resource.getrlimit(kind)[1]))


def _read(path: Path, reading: Reading, send: Callable[[bytes], object]) -> None:
    def progress(activity: str, share: float | None) -> None:
        send(_PROGRESS + pickle.dumps((activity, share)))

    try:
        for item in reading(path, progress):
            send(_ITEM + pickle.dumps(item, pickle.HIGHEST_PROTOCOL))
    except Refusal as refusal:
        send(_ending(refusal))
    else:
        send(_END + pickle.dumps(None))


def _ending(error: Exception) -> bytes:
    return _END + pickle.dumps((type(error), error.args, vars(error)))
