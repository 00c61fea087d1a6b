"""Carries requests from Granian to Django, and the answers back.

Granian's own WSGI gives `X_Forwarded_For` and `X-Forwarded-For` one name, and lends a thread to
a client that never sends its body. Here a thread is lent only once a small body has come whole.
"""

import asyncio
import io
import sys
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any

from granian.rsgi import ProtocolClosed

from core.stack import with_room
from core.waiting import ration_this_thread
from core.web.bodies import MOST_ANONYMOUS_BYTES
from novate.polls.relay import Relay, is_poll

THREADS = 8  # Each holds a database connection.
SILENT_SECONDS = 30
# A client that is cut off while it still sends shows a broken connection, and not our answer.
DISCARDING_SECONDS = 20
# How long a busy thread may keep Python from one that waits. The default is five times this.
SWITCH_SECONDS = 0.001
_UNPREFIXED = ("CONTENT_TYPE", "CONTENT_LENGTH")


class Gateway:
    def __init__(self, application: Callable[..., Any]) -> None:
        self._application = application
        self._threads = ThreadPoolExecutor(THREADS, "request", ration_this_thread)
        self._relay = Relay()

    async def __rsgi__(self, scope: Any, protocol: Any) -> None:
        loop, environ = asyncio.get_running_loop(), _environ(scope)
        body = _Body(protocol, environ)
        await body.gather(MOST_ANONYMOUS_BYTES + 1)
        if body.is_empty and is_poll(environ) and (relayed := await self._relay.ask(environ)):
            protocol.response_bytes(*relayed)
            return
        environ["wsgi.input"] = io.BufferedReader(body)
        answer = _Answer(loop)
        make = partial(answer.make, self._application, environ)
        work = loop.run_in_executor(self._threads, with_room, make)
        first = await answer.parts.get()
        await body.discard()
        if answer.is_streamed:
            await answer.stream(protocol, first)
        elif first is not None:
            protocol.response_bytes(answer.status, answer.headers, first)
        await work


def gateway() -> Gateway:
    """Called in each process that serves."""
    from novate.wsgi import application

    sys.setswitchinterval(SWITCH_SECONDS)
    return Gateway(application)


def _environ(scope: Any) -> dict[str, Any]:
    host, _, port = scope.server.rpartition(":")
    environ = {
        "REQUEST_METHOD": scope.method,
        "SCRIPT_NAME": "",
        "PATH_INFO": scope.path.encode().decode("latin-1"),
        "QUERY_STRING": scope.query_string,
        "SERVER_NAME": host,
        "SERVER_PORT": port,
        "SERVER_PROTOCOL": f"HTTP/{scope.http_version}",
        "REMOTE_ADDR": scope.client.rpartition(":")[0].strip("[]"),
        "wsgi.url_scheme": scope.scheme,
        "wsgi.errors": sys.stderr,
        "wsgi.input_terminated": True,
    }
    if scope.authority:
        environ["HTTP_HOST"] = scope.authority
    # Granian withholds a value that is not ASCII. Such a header is empty, rather than absent.
    headers: dict[str, list[str]] = {name: [] for name in scope.headers.keys()}  # noqa: SIM118
    for name, value in scope.headers.items():
        headers[name].append(value)
    for name, values in headers.items():
        if "_" not in name:
            key = name.upper().replace("-", "_")
            joined = ("; " if key == "COOKIE" else ",").join(values)
            environ[key if key in _UNPREFIXED else f"HTTP_{key}"] = joined
    return environ


class _Body(io.RawIOBase):
    """Read by the request's thread. One that stops short raises `OSError`, and never just ends."""

    def __init__(self, protocol: Any, environ: dict[str, Any]) -> None:
        self._loop = asyncio.get_running_loop()
        self._chunks: AsyncIterator[bytes] = aiter(protocol)
        self._waiting = bytearray()
        self._follows_empty = self._is_broken = False
        self._has_ended = environ["SERVER_PROTOCOL"].startswith("HTTP/1") and (
            environ.get("CONTENT_LENGTH", "0") == "0" and "HTTP_TRANSFER_ENCODING" not in environ
        )

    @property
    def is_empty(self) -> bool:
        return self._has_ended and not self._waiting

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not (self._waiting or self._has_ended):
            asyncio.run_coroutine_threadsafe(self.gather(len(buffer)), self._loop).result()
        if self._is_broken:
            raise OSError("The request's body stopped short.")
        count = min(len(buffer), len(self._waiting))
        buffer[:count] = self._waiting[:count]
        del self._waiting[:count]
        return count

    async def gather(self, size: int) -> None:
        try:
            async with asyncio.timeout(SILENT_SECONDS):
                while len(self._waiting) < size and not self._has_ended:
                    self._waiting += await self._next()
        except TimeoutError:
            self._has_ended = self._is_broken = True

    async def discard(self) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(DISCARDING_SECONDS):
                while not self._has_ended:
                    await self._next()

    async def _next(self) -> bytes:
        try:  # With a default, `anext` crashes Python 3.11 on Granian's iterator.
            chunk = await anext(self._chunks)
        except StopAsyncIteration:
            chunk = None
        # Granian ends every body with an empty chunk, and tells of a fault only by one more.
        self._is_broken = self._follows_empty and chunk is not None
        self._has_ended = self._is_broken or chunk is None
        self._follows_empty = not chunk
        return chunk or b""


class _Answer:
    """Made by the request's thread, and sent by the loop. `None` follows the last of its parts."""

    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self._loop = loop
        self.parts: asyncio.Queue[bytes | None] = asyncio.Queue()
        self.status = 500
        self.headers: list[tuple[str, str]] = []
        self.is_streamed = self._is_unwanted = False

    def make(self, application: Callable[..., Any], environ: dict[str, Any]) -> None:
        try:
            response = application(environ, self._start)
            try:
                self.is_streamed = response.streaming
                for part in response if response.streaming else [response.content]:
                    if self._is_unwanted:
                        break
                    self._put(part)
            finally:
                response.close()
        finally:
            self._put(None)

    async def stream(self, protocol: Any, part: bytes | None) -> None:
        transport = protocol.response_stream(self.status, self.headers)
        try:
            with suppress(ProtocolClosed):
                while part is not None:
                    await transport.send_bytes(part)
                    part = await self.parts.get()
        finally:
            self._is_unwanted = True

    def _start(self, status: str, headers: list[tuple[str, str]]) -> None:
        self.status = int(status[:3])
        self.headers = [(name, value.strip()) for name, value in headers]

    def _put(self, part: bytes | None) -> None:
        self._loop.call_soon_threadsafe(self.parts.put_nowait, part)
