"""Messages as lists of fields, and as bytes on the wire."""

import re
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, Self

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
# Tags as they are written. A message that has any other is read the slow way.
_PLAIN_TAGS = {str(tag): tag for tag in range(1, 1000) if tag not in DATA_LENGTHS}

Field = tuple[int, str]
Values = Mapping[Tag, object]


@dataclass(frozen=True, repr=False)  # A Logon holds a password.
class Message:
    type: str
    fields: tuple[Field, ...]
    version: str = VERSION
    # Each is worked out when it is first needed.
    _values: dict[int, str] = field(default_factory=dict, init=False, compare=False)
    _encoded: bytearray = field(default_factory=bytearray, init=False, compare=False)

    @classmethod
    def of(cls, message_type: str, *parts: Values) -> Self:
        """Leaves out empty values. Each entry of a repeating group is a part of its own."""
        fields = [
            (tag, text)
            for part in parts
            for tag, value in part.items()
            if value is not None and (text := _as_text(value))
        ]
        return cls(message_type, tuple(fields))

    def get(self, tag: int) -> str:
        """The first that has this tag."""
        if not (values := self._values):
            values.update(reversed(self.fields))
        return values.get(tag, "")

    def is_set(self, flag: int) -> bool:
        return self.get(flag) == "Y"

    @property
    def number(self) -> int:
        return int(self.get(Tag.MsgSeqNum))

    def without(self, tags: Container[int]) -> "Message":
        return Message(self.type, tuple([f for f in self.fields if f[0] not in tags]), self.version)

    def with_header(self, fields: Iterable[Field]) -> "Message":
        header = dict(fields)
        return Message(self.type, (*header.items(), *self.without(header).fields))

    def encode(self) -> bytes:
        if not self._encoded:
            fields = ((Tag.MsgType, self.type), *self.fields)
            body = "".join(map("%d=%s\x01".__mod__, fields)).encode()
            whole = b"8=%s\x019=%d\x01%s" % (self.version.encode(), len(body), body)
            self._encoded.extend(b"%s10=%03d\x01" % (whole, sum(whole) % 256))
        return bytes(self._encoded)


class Reader:
    """Cuts a stream into messages. As the standard says, it passes over a garbled one."""

    def __init__(self) -> None:
        self._buffer = bytearray()

    @property
    def has_bytes(self) -> bool:
        return bool(self._buffer)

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
    pairs = [each.partition("=") for each in text.split("\x01")[2:-2]]
    return Message(pairs[0][2], tuple((int(tag), value) for tag, _, value in pairs[1:]))


def sending_time() -> Field:
    """On the wall, as QuickFIX has it."""
    return Tag.SendingTime, _as_text(datetime.now(UTC))


def _fields_in(body: bytes) -> list[Field] | None:
    """None if a data field is not as long as it claims. A tag that is no number becomes 0."""
    try:
        pairs = [each.partition("=") for each in _text_of(body).split("\x01")[:-1]]
        return [(_PLAIN_TAGS[name], value) for name, _, value in pairs]
    except KeyError:
        return _awkward_fields_in(body)


def _awkward_fields_in(body: bytes) -> list[Field] | None:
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
        fields.append((tag, _text_of(value)))
        at = end + 1
    return fields


def _text_of(data: bytes) -> str:
    return data.decode(errors="replace").replace("\0", "\ufffd")  # PostgreSQL takes no NUL.


def _as_text(value: object) -> str:
    return _FORMATS.get(type(value), str)(value).replace("\x01", " ")


def _timestamp(moment: datetime) -> str:
    text = moment.astimezone(UTC).isoformat(timespec="milliseconds")
    return f"{text[:4]}{text[5:7]}{text[8:10]}-{text[11:23]}"


_FORMATS: dict[type, Callable[[Any], str]] = {
    bool: lambda flag: "Y" if flag else "N",
    datetime: _timestamp,
    date: lambda day: day.strftime("%Y%m%d"),
    Decimal: "{:f}".format,
}
