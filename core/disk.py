"""Writing a file whole or not at all, and telling a full disk from a fault in Novate."""

import errno
import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import psycopg

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_OPEN_FILES = (Path("/dev"), Path("/dev/fd"), Path("/proc/self/fd"))


def lack_of_room(error: BaseException | None) -> str:
    """The system's words for it, if this error or one that led to it is that. Else nothing."""
    while error is not None:
        if isinstance(error, OSError) and error.errno in _NO_ROOM:
            return os.strerror(error.errno)
        if isinstance(error, psycopg.errors.DiskFull):
            return "The database's disk is full"
        error = error.__cause__ or error.__context__
    return ""


@contextmanager
def written_whole(path: Path) -> Iterator[IO[bytes]]:
    """A failure leaves no part of the new file, and an earlier one of that name as it was."""
    target = Path(os.path.realpath(path))
    is_there = path.exists()
    if is_there and not (target.is_file() and _is_ours_to_replace(path, target)):
        with _written_in_place(path) as stream:
            yield stream
        return
    draft = target.with_name(f".unfinished-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as stream:
            if is_there:
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _is_ours_to_replace(path: Path, target: Path) -> bool:
    """Not one that is open already, as /dev/stdout is, or that has another owner or name."""
    found = target.stat()
    is_alone = found.st_uid == os.geteuid() and found.st_nlink == 1 and not target.is_mount()
    is_writable = os.access(target, os.W_OK) and os.access(target.parent, os.W_OK)
    return is_alone and is_writable and path.absolute().parent not in _OPEN_FILES


@contextmanager
def _written_in_place(path: Path) -> Iterator[IO[bytes]]:
    stream = path.open("wb")
    try:
        with stream:
            yield stream
    except BaseException:
        if path.is_file():
            os.truncate(path, 0)  # Half a report could pass for a whole one.
        raise
