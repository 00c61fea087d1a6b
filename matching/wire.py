"""What passes over Redis between a sender and the worker: lines of fields with tabs between.

An entry of the stream has a line for each request, and its reply a line for each answer.
"""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from core.redis import redis_key
from matching.engine import Command, decode_command

FIELD = b"request"
# Refusals that come from the worker and not from the engine.
TOO_LATE = "too_late"
ID_REUSED = "client_order_id_reused"
NOT_REDUCING = "not_reducing"
UNCOVERS_SPREAD = "uncovers_spread"
BARRED = "barred"
FAILED = "command_failed"
# A member's square-off of its own position, which alone among square-offs meets the margin check.
OWN_SQUARE_OFF = "own"

_as_json = json.JSONEncoder(separators=(",", ":")).encode
# Makes a named tuple from all of its fields in half the time that calling its class takes.
_quickly: Any = tuple.__new__
# The class for each name and list of types that `decode_command` has passed.
_sound_shapes: dict[tuple[Any, ...], type] = {}


class Request(NamedTuple):
    reply_to: str
    deadline_us: int  # On the wall. After it the worker will not start on the request.
    actor: str
    request_id: str
    squares_off: str  # Not empty if the order may only reduce its account's position.
    body: str

    def __str__(self) -> str:
        return "\t".join(map(str, self))

    @classmethod
    def parse(cls, text: str) -> "Request":
        reply_to, deadline_us, actor, request_id, squares_off, body = text.split("\t")
        return _quickly(cls, (reply_to, int(deadline_us), actor, request_id, squares_off, body))

    @property
    def key(self) -> str:
        return command_key(self.actor, self.request_id)


class Answer(NamedTuple):
    command_id: int = 0
    order_id: int = 0
    cancelled: int = 0
    refusal: str = ""
    level: str = ""
    # Only a refusal by the margin check has these, and only then are they written.
    needed_cents: int | None = None
    headroom_cents: int | None = None

    def __str__(self) -> str:
        return " ".join(str(each) for each in self if each is not None)

    @classmethod
    def parse(cls, text: str) -> "Answer":
        command_id, order_id, cancelled, refusal, level, *cents = text.split(" ")
        return cls(int(command_id), int(order_id), int(cancelled), refusal, level, *map(int, cents))


def stream() -> str:
    return redis_key("market:commands")


def command_key(actor: str, request_id: str) -> str:
    return f"{actor} {request_id}"


def body_of(command: Command) -> str:
    """Without the time, which the worker gives. So a retry has the same body."""
    return _as_json([type(command).__name__, *command[1:]])


def commands_in(bodies: Sequence[str], time_us: int) -> list[Command]:
    """Only the first of each shape has its types checked one by one, which is slow."""
    decoded = []
    for fields in json.loads(f"[{','.join(bodies)}]"):
        shape = (fields[0], *map(type, fields))
        if kind := _sound_shapes.get(shape):
            fields[0] = time_us
            decoded.append(_quickly(kind, fields))
        else:
            decoded.append(command := decode_command([fields[0], time_us, *fields[1:]]))
            if len(command) == len(fields):
                _sound_shapes[shape] = type(command)
    return decoded
