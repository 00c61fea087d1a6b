"""The bytes of a file or pipe, which can be read again from the start at any time."""

import hashlib
import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from core.files import limits
from core.refusals import Refusal

CHUNK_BYTES = 2 * limits.MIB
HEAD_BYTES = 64 * 1024


class Source:
    def __init__(self, name: str, file: IO[bytes]) -> None:
        self.name = name
        self.file = file
        self.size = os.fstat(file.fileno()).st_size
        self.head = self._read(HEAD_BYTES, 0)

    def chunks(self) -> Iterator[bytes]:
        for offset in range(0, self.size, CHUNK_BYTES):
            yield self._read(CHUNK_BYTES, offset)

    def digest(self) -> str:
        digest = hashlib.sha256()
        for chunk in self.chunks():
            digest.update(chunk)
        return digest.hexdigest()

    def _read(self, count: int, offset: int) -> bytes:
        # Reading by offset lets a scan ahead share the file with the main pass.
        with _refusing_os_errors(self.name):
            return os.pread(self.file.fileno(), count, offset)


@contextmanager
def open_source(path: Path) -> Iterator[Source]:
    with ExitStack() as stack:
        with _refusing_os_errors(str(path)):
            file: IO[bytes] = stack.enter_context(path.open("rb"))
            if not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
                pipe, file = file, stack.enter_context(tempfile.TemporaryFile())
                while file.tell() <= limits.MAX_TEXT_BYTES and (chunk := pipe.read(CHUNK_BYTES)):
                    file.write(chunk)
                file.flush()
        source = Source(path.name, file)
        if source.size > limits.MAX_TEXT_BYTES:
            raise limits.too_large(source.name, f"{limits.MAX_TEXT_BYTES >> 30} GiB", "Split it.")
        yield source


@contextmanager
def _refusing_os_errors(name: str) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise Refusal("file_missing", f"There is no file {name}.") from None
    except IsADirectoryError:
        raise Refusal("file_is_folder", f"{name} is a folder, not a file.") from None
    except OSError as error:
        raise Refusal("file_unreadable", f"{name} cannot be read: {error.strerror}.") from None
