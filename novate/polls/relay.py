"""Hands polls to the process that serves them. While there is none, the caller serves its own."""

import asyncio
import logging
import os
import socket
import subprocess
import sys
import time
from contextlib import suppress
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import Resolver404, resolve

from core.web.middleware import is_background
from novate.home import PACKAGE
from novate.polls import frames

logger = logging.getLogger(__name__)

RESTART_SECONDS = 10


class Relayed(NamedTuple):
    status: int
    headers: list[tuple[str, str]]
    body: bytes


def is_poll(environ: dict[str, Any]) -> bool:
    if environ["REQUEST_METHOD"] != "GET":
        return False
    request = HttpRequest()
    request.method, request.META = "GET", environ
    return is_background(request) and _is_polled(environ["PATH_INFO"])


@lru_cache(maxsize=1024)
def _is_polled(path: str) -> bool:
    try:
        return getattr(getattr(resolve(path).func, "view_class", None), "is_polled", False)
    except Resolver404:
        return False


def _start(line: socket.socket) -> subprocess.Popen[bytes]:
    """On this checkout's code, but in the folder that relative paths in the settings start from."""
    paths = filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")])
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "novate.polls"],
        stdin=line.fileno(),
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
        start_new_session=True,
    )


class Relay:
    """For one event loop. The first poll starts the process, so an idle server has none."""

    def __init__(self) -> None:
        self._keeper: asyncio.Task[None] | None = None
        self._writer: asyncio.StreamWriter | None = None
        self._waiting: dict[int, asyncio.Future[Relayed | None]] = {}
        self._numbers = count()
        self._start_at = 0.0

    async def ask(self, environ: dict[str, Any]) -> Relayed | None:
        if self._keeper is None and time.monotonic() >= self._start_at:
            self._keeper = asyncio.create_task(self._keep())
        if (writer := self._writer) is None:
            return None
        number = next(self._numbers)
        self._waiting[number] = answer = asyncio.get_running_loop().create_future()
        texts = {name: value for name, value in environ.items() if isinstance(value, str)}
        writer.write(frames.packed([number, texts]))
        try:
            async with asyncio.timeout(frames.PATIENCE_SECONDS):
                return await answer
        except TimeoutError:
            writer.transport.abort()  # It hangs, and `_keep` ends it.
            return None
        finally:
            del self._waiting[number]

    async def _keep(self) -> None:
        try:
            ours, theirs = socket.socketpair()
            with ours, theirs:
                process = _start(theirs)
                try:
                    theirs.close()
                    with suppress(asyncio.IncompleteReadError, ConnectionError):
                        await self._listen(ours)
                finally:
                    process.kill()
                    process.wait()
            logger.warning("The process that serves live pages ended, and will be started again.")
        except OSError as error:
            logger.warning("No process could be started to serve live pages: %s", error)
        finally:
            self._keeper = self._writer = None
            self._start_at = time.monotonic() + RESTART_SECONDS
            for answer in self._waiting.values():
                if not answer.done():
                    answer.set_result(None)

    async def _listen(self, line: socket.socket) -> None:
        reader, writer = await asyncio.open_unix_connection(sock=line)
        try:
            while True:
                length = int.from_bytes(await reader.readexactly(frames.LENGTH_BYTES))
                head, body = frames.unpacked(await reader.readexactly(length))
                if head == frames.READY:
                    self._writer = writer
                elif (answer := self._waiting.get(head[0])) and not answer.done():
                    answer.set_result(Relayed(head[1], [(n, v) for n, v in head[2]], body))
        finally:
            writer.close()
