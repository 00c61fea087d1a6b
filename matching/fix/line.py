"""A client's socket, which carries messages. Its end, however it comes, raises `OSError`."""

import select
import socket
import time
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from matching.fix.messages import Message, Reader

# A client that reads nothing for this long is cut off. It can ask for the messages again.
WRITE_SECONDS = 10
LINGER_SECONDS = 1
# Beyond this much unserved input, the rest waits at the client's end.
MOST_BYTES_AHEAD = 16 * 2**20
# A silence this long shows that the client has nothing waiting at its end.
QUIET_SECONDS = 0.1
_CHUNK_BYTES = 65_536
# With less than this unread, the socket has had room for all that the client wanted to send.
_ROOMY_BYTES = 16_384


class Arrival(NamedTuple):
    """On the wall. Had the gateway been free to read, a message would have come between these."""

    earliest: float
    latest: float


class Line:
    """`arrival` is that of the message last given out. Only `wake` is for other threads."""

    def __init__(self, peer: socket.socket, address: str) -> None:
        self._socket, self.address = peer, address
        peer.setblocking(False)
        self._reader = Reader()
        self._ahead: deque[tuple[bytes, Arrival]] = deque()
        self._bytes_ahead = 0
        # When the client last had nothing waiting at its end, and whether it may have since.
        self._quiet_at, self._may_be_held_up = time.time(), False
        self.arrival = Arrival(self._quiet_at, self._quiet_at)
        self.has_ended = False
        self._bell, self._bell_pull = socket.socketpair()
        self._bell_pull.setblocking(False)

    def read(self, seconds: float) -> Message | None:
        """The next message. With none yet, it waits once: for input, to be woken, or this long."""
        if message := self.take():
            return message
        if self.has_ended:
            raise ConnectionResetError
        began, waiting = time.time(), select.poll()
        waiting.register(self._socket, select.POLLIN)
        waiting.register(self._bell, select.POLLIN)
        ready = dict(waiting.poll(seconds * 1000))
        if time.time() - began >= QUIET_SECONDS:
            self._quiet_at, self._may_be_held_up = began, False
        if self._bell.fileno() in ready:
            self._bell.recv(_CHUNK_BYTES)
        if self._socket.fileno() in ready:
            self._receive()
        return self.take()

    def take(self) -> Message | None:
        """The next of those that have been read ahead."""
        while (message := self._reader.next()) is None and self._ahead:
            data, self.arrival = self._ahead.popleft()
            self._bytes_ahead -= len(data)
            self._reader.feed(data)
        return message

    def read_ahead(self) -> None:
        """Take in what has come, and note when, however long it must then wait for its turn."""
        while self._wants_input and self._receive() == _CHUNK_BYTES:
            pass

    def is_abandoned(self) -> bool:
        """Whether the client has left, with nothing more said."""
        try:
            return not self._reader.has_bytes and not self._socket.recv(1, socket.MSG_PEEK)
        except BlockingIOError:
            return False

    def wake(self) -> None:
        with suppress(OSError):  # It is awake already, or closed.
            self._bell_pull.send(b".")

    def write(self, message: Message) -> None:
        self.write_all([message])

    def write_all(self, messages: Iterable[Message]) -> None:
        unsent = memoryview(b"".join(message.encode() for message in messages))
        deadline = time.monotonic() + WRITE_SECONDS
        while unsent:
            try:
                unsent = unsent[self._socket.send(unsent) :]
                deadline = time.monotonic() + WRITE_SECONDS
            except BlockingIOError:
                self._wait_for_room(deadline)

    def close(self) -> None:
        """Closing with input unread would reset the connection, and could lose the Logout."""
        deadline = time.monotonic() + LINGER_SECONDS
        with self._socket, self._bell, self._bell_pull, suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)
            self._socket.settimeout(LINGER_SECONDS)
            while self._socket.recv(_CHUNK_BYTES) and time.monotonic() < deadline:
                pass

    @property
    def _wants_input(self) -> bool:
        return not self.has_ended and self._bytes_ahead < MOST_BYTES_AHEAD

    def _receive(self) -> int:
        try:
            data = self._socket.recv(_CHUNK_BYTES)
        except BlockingIOError:
            return 0
        except ConnectionError:
            data = b""
        self.has_ended = not data
        self._ahead.append((data, arrival := Arrival(self._quiet_at, time.time())))
        self._bytes_ahead += len(data)
        self._may_be_held_up |= len(data) >= _ROOMY_BYTES
        if not self._may_be_held_up:
            self._quiet_at = arrival.latest
        return len(data)

    def _wait_for_room(self, deadline: float) -> None:
        """It goes on reading, as a client may read nothing until it has sent all that it has."""
        waiting = select.poll()
        waiting.register(self._socket, select.POLLOUT | (select.POLLIN * self._wants_input))
        if (seconds := deadline - time.monotonic()) <= 0 or not waiting.poll(seconds * 1000):
            raise TimeoutError
        self.read_ahead()
