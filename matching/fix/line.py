"""A client's socket, which carries messages. Its end, however it comes, raises `OSError`."""

import socket
import time
from contextlib import suppress

from matching.fix.messages import Message, Reader

# A client that reads nothing for this long is cut off. It can ask for the messages again.
WRITE_SECONDS = 10
LINGER_SECONDS = 1


class Line:
    def __init__(self, peer: socket.socket, address: str) -> None:
        self._socket, self.address = peer, address
        self._reader = Reader()

    def read(self, seconds: float) -> Message | None:
        deadline = time.monotonic() + seconds
        while (message := self._reader.next()) is None:
            self._socket.settimeout(max(deadline - time.monotonic(), 0))
            try:
                data = self._socket.recv(65_536)
            except (TimeoutError, BlockingIOError):
                return None
            if not data:
                raise ConnectionResetError
            self._reader.feed(data)
            if time.monotonic() >= deadline:
                return self._reader.next()
        return message

    def write(self, message: Message) -> None:
        self._socket.settimeout(WRITE_SECONDS)
        self._socket.sendall(message.encode())

    def close(self) -> None:
        """Closing with input unread would reset the connection, and could lose the Logout."""
        deadline = time.monotonic() + LINGER_SECONDS
        with self._socket, suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)
            self._socket.settimeout(LINGER_SECONDS)
            while self._socket.recv(65_536) and time.monotonic() < deadline:
                pass
