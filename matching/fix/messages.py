"""Messages as lists of fields, and as bytes on the wire."""

import re
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Self

from matching.fix.tags import Tag

VERSION = "FIX.4.4"
COMP_ID = "NOVATE"
LONGEST_BODY = 16_384
# Each field that may hold any bytes, and the one before it that gives its length.
DATA_LENGTHS = {89: 93} | {
    tag: tag - 1
    for tag in (91, 96, 213, 349, 351, 353, 355, 357, 359, 361, 363, 365, 446, 619, 622)
}

_START = re.compile(rb"8=(FIXT?\.\d\.\d)\x019=(\d{1,9})\x01")
_LONGEST_START = len("8=FIXT.1.1|9=123456789|")
_TRAILER = re.compile(rb"\x0110=(\d{3})\x01")
_TAG = re.compile(rb"[1-9]\d{0,8}")

Field = tuple[int, str]
Values = Mapping[Tag, object]


@dataclass(frozen=True, repr=False)  # A Logon holds a password.
class Message:
    type: str
    fields: tuple[Field, ...]
    version: str = VERSION

    @classmethod
    def of(cls, message_type: str, *parts: Values) -> Self:
        """Leaves out empty values. Each entry of a repeating group is a part of its own."""
        pairs = ((tag, value) for part in parts for tag, value in part.items())
        return cls(message_type, tuple((t, _as_text(v)) for t, v in pairs if v not in (None, "")))

    def get(self, tag: int) -> str:
        return next((value for each, value in self.fields if each == tag), "")

    def is_set(self, flag: int) -> bool:
        return self.get(flag) == "Y"

    @property
    def number(self) -> int:
        return int(self.get(Tag.MsgSeqNum))

    def without(self, tags: Container[int]) -> "Message":
        return Message(self.type, tuple(f for f in self.fields if f[0] not in tags), self.version)

    def with_header(self, fields: Iterable[Field]) -> "Message":
        header = dict(fields)
        return Message(self.type, (*header.items(), *self.without(header).fields))

    def encode(self) -> bytes:
        fields = ((Tag.MsgType, self.type), *self.fields)
        body = "".join(f"{tag:d}={value}\x01" for tag, value in fields).encode()
        whole = b"8=%s\x019=%d\x01%s" % (self.version.encode(), len(body), body)
        return b"%s10=%03d\x01" % (whole, sum(whole) % 256)


class Reader:
    """Cuts a stream into messages. As the standard says, it passes over a garbled one."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    def feed(self, data: bytes) -> None:
        self._buffer += data

    def next(self) -> Message | None:
        buffer = self._buffer
        while start := _START.search(buffer):
            version, length = start[1].decode(), int(start[2])
            end = start.end() + length
            if length <= LONGEST_BODY and len(buffer) < end + len("10=000|"):
                del buffer[: start.start()]
                return None
            trailer = _TRAILER.match(buffer, end - 1) if length <= LONGEST_BODY else None
            if not trailer or int(trailer[1]) != sum(buffer[start.start() : end]) % 256:
                # All that was summed goes, or a flood of false starts would sum it many times.
                del buffer[: (trailer or start).end()]
                continue
            fields = _fields_in(bytes(buffer[start.end() : end]))
            del buffer[: trailer.end()]
            if fields and fields[0][0] == Tag.MsgType:
                return Message(fields[0][1], tuple(fields[1:]), version)
        del buffer[:-_LONGEST_START]
        return None


def decode(text: str) -> Message:
    """For a message that the gateway itself has written, which has no data fields."""
    pairs = [field.partition("=") for field in text.split("\x01")[2:-2]]
    return Message(pairs[0][2], tuple((int(tag), value) for tag, _, value in pairs[1:]))


def sending_time() -> Field:
    """On the wall, as QuickFIX has it."""
    return Tag.SendingTime, _as_text(datetime.now(UTC))


def _fields_in(body: bytes) -> list[Field] | None:
    """None if a data field is not as long as it claims. A tag that is no number becomes 0."""
    fields: list[Field] = []
    at = 0
    while at < len(body):
        end = body.index(b"\x01", at)
        name, _, value = body[at:end].partition(b"=")
        tag = int(name) if _TAG.fullmatch(name) else 0
        if tag in DATA_LENGTHS and fields and fields[-1][0] == DATA_LENGTHS[tag]:
            if not re.fullmatch("[0-9]{1,9}", fields[-1][1]):
                return None
            at += len(name) + 1
            end = at + int(fields[-1][1])
            if body[end : end + 1] != b"\x01":
                return None
            value = body[at:end]
        # PostgreSQL takes no NUL.
        fields.append((tag, value.decode(errors="replace").replace("\0", "\ufffd")))
        at = end + 1
    return fields


def _as_text(value: object) -> str:
    match value:
        case bool():
            return "Y" if value else "N"
        case datetime():
            return value.astimezone(UTC).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]
        case date():
            return value.strftime("%Y%m%d")
        case Decimal():
            return f"{value:f}"
    return str(value).replace("\x01", " ")
