"""What passes over Redis between a sender and the worker: lines of fields with tabs between."""

import json
from typing import NamedTuple

from core.redis import redis_key
from matching.engine import Command

FIELD = b"request"
# Refusals that come from the worker and not from the engine.
TOO_LATE = "too_late"
ID_REUSED = "client_order_id_reused"
NOT_REDUCING = "not_reducing"
BARRED = "barred"
FAILED = "command_failed"

_as_json = json.JSONEncoder(separators=(",", ":")).encode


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
        return cls(reply_to, int(deadline_us), actor, request_id, squares_off, body)

    def is_overdue(self, now_us: int) -> bool:
        return self.deadline_us < now_us

    @property
    def key(self) -> str:
        return command_key(self.actor, self.request_id)


class Answer(NamedTuple):
    command_id: int = 0
    order_id: int = 0
    cancelled: int = 0
    refusal: str = ""
    level: str = ""

    def __str__(self) -> str:
        return " ".join(map(str, self))

    @classmethod
    def parse(cls, text: str) -> "Answer":
        command_id, order_id, cancelled, refusal, level = text.split(" ")
        return cls(int(command_id), int(order_id), int(cancelled), refusal, level)


def stream() -> str:
    return redis_key("market:commands")


def command_key(actor: str, request_id: str) -> str:
    return f"{actor} {request_id}"


def body_of(command: Command) -> str:
    """Without the time, which the worker gives. So a retry has the same body."""
    return _as_json([type(command).__name__, *command[1:]])
