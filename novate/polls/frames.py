"""Messages on the socket pair that only a web process and its child hold: a length, then JSON."""

import json
from typing import Any

LENGTH_BYTES = 4
READY = "ready"
# By then its browser has given up on a poll.
PATIENCE_SECONDS = 30


def packed(head: Any, body: bytes = b"") -> bytes:
    content = json.dumps(head).encode() + b"\n" + body
    return len(content).to_bytes(LENGTH_BYTES) + content


def unpacked(content: bytes) -> tuple[Any, bytes]:
    head, _, body = content.partition(b"\n")
    return json.loads(head), body
