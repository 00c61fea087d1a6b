"""Serves the polls that come on the socket that is its standard input, until that closes."""

import gc
import io
import os
import socket
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http import HTTPStatus
from pathlib import Path
from typing import Any

from core.stack import with_room
from novate.polls import frames

THREADS = 3  # Each holds a database connection. With one, a slow page would hold up the rest.
# A quarter of a processor against one rival. With less, a large load would stop the pages.
NICENESS = 5


class Server:
    def __init__(self, line: socket.socket, application: Callable[..., Any]) -> None:
        self._line, self._application = line, application
        self._writing = threading.Lock()

    def serve(self) -> None:
        threads, incoming = ThreadPoolExecutor(THREADS, "poll"), self._line.makefile("rb")
        self._send(frames.READY)
        while length := incoming.read(frames.LENGTH_BYTES):
            (number, environ), _ = frames.unpacked(incoming.read(int.from_bytes(length)))
            threads.submit(with_room, self._answer, number, environ, time.monotonic())

    def _answer(self, number: int, environ: dict[str, Any], came_at: float) -> None:
        head: list[Any] = [number, HTTPStatus.SERVICE_UNAVAILABLE, []]
        body = b""

        def start(status: str, headers: list[tuple[str, str]]) -> None:
            head[1:] = int(status[:3]), [(name, value.strip()) for name, value in headers]

        try:
            # Turning away those that have queued for long is how an overload ends.
            if time.monotonic() - came_at < frames.PATIENCE_SECONDS / 3:
                streams = {"wsgi.input": io.BytesIO(), "wsgi.errors": sys.stderr}
                response = self._application(environ | streams, start)
                try:
                    body = b"".join(response)
                finally:
                    response.close()
        finally:
            self._send(head, body)

    def _send(self, head: Any, body: bytes = b"") -> None:
        with self._writing:
            self._line.sendall(frames.packed(head, body))


def main() -> None:
    from django.urls import get_resolver

    from core import keeping
    from novate.operations.logs import log_as_service
    from novate.wsgi import application

    log_as_service("web")
    assert get_resolver().url_patterns  # Imports every page before the first poll comes.
    gc.freeze()
    gc.set_threshold(50_000)
    _give_way()
    with keeping.switched_on(), suppress(ConnectionError):
        Server(socket.socket(fileno=sys.stdin.fileno()), application).serve()
    os._exit(0)  # Nobody is left to read the answers that its threads are working on.


def _give_way() -> None:
    os.nice(NICENESS)
    # Linux may share the processor between sessions first, and this process has its own.
    with suppress(OSError):
        Path("/proc/self/autogroup").write_text(str(NICENESS))


if __name__ == "__main__":
    main()
