"""Answering senders: each request is carried out once, in time, or not at all."""

import json
import time
from collections.abc import Sequence

from django.db import connection

from matching import wire
from matching.engine import commands, decode_command
from matching.worker.batch import Batch
from matching.worker.follower import Follower

_EARLIER = """
    SELECT key, body, answer FROM matching_loggedcommand
    WHERE key = ANY(string_to_array(%s, chr(9))) AND day = %s
"""


def reply(request: wire.Request, answer: object, *, is_repeat: bool = False) -> str:
    return f"{request.request_id}\t{'repeat' if is_repeat else ''}\t{answer}"


def refusal(request: wire.Request, code: str) -> str:
    return reply(request, wire.Answer(refusal=code))


def carry_out(
    requests: Sequence[wire.Request], batch: Batch, follower: Follower, *, time_us: int
) -> list[str]:
    """Returns a reply to each, which must wait for the commit."""
    earlier = _earlier_answers(requests, batch.journal.engine.day)
    parsed = json.loads(f"[{','.join([request.body for request in requests])}]")
    replies, now_us = [], time.time_ns() // 1000
    for request, fields in zip(requests, parsed, strict=True):
        key = request.key
        if key in earlier:
            replies.append(_repeated(request, *earlier[key]))
            continue
        if request.is_overdue(now_us):
            replies.append(refusal(request, wire.TOO_LATE))
            continue
        fields.insert(1, time_us)
        command = decode_command(fields)
        if type(command) is commands.NewOrder and (
            command.account in follower.closed_accounts or command.user in follower.suspended_users
        ):
            replies.append(refusal(request, wire.BARRED))
            continue
        if request.squares_off and type(command) is commands.NewOrder:
            held = batch.journal.engine.position(
                command.member, command.account, command.instrument
            )
            if -command.side * held < command.lots:
                replies.append(refusal(request, wire.NOT_REDUCING))
                continue
            answer = _past_any_block(command, request, batch)
        else:
            answer = batch.apply(command, request.body, request.actor, request.request_id)
        earlier[key] = request.body, answer
        replies.append(reply(request, answer))
    return replies


def turn_away(overdue: Sequence[wire.Request], day: str) -> list[str]:
    earlier = _earlier_answers(overdue, day)
    return [
        _repeated(each, *earlier[each.key]) if each.key in earlier else refusal(each, wire.TOO_LATE)
        for each in overdue
    ]


def _earlier_answers(requests: Sequence[wire.Request], day: str) -> dict[str, tuple[str, str]]:
    """The body and the answer, by key, of those that the log holds already."""
    if not day or not requests:
        return {}
    with connection.cursor() as cursor:
        cursor.execute(_EARLIER, ["\t".join([request.key for request in requests]), day])
        return {key: (body, answer) for key, body, answer in cursor.fetchall()}


def _repeated(request: wire.Request, body: str, answer: str) -> str:
    if body == request.body:
        return reply(request, answer, is_repeat=True)
    return refusal(request, wire.ID_REUSED)


def _past_any_block(order: commands.NewOrder, request: wire.Request, batch: Batch) -> str:
    block = commands.SetBlocked(order.time_us, order.member, True)
    if is_blocked := batch.journal.has_told(block):
        batch.tell(block._replace(blocked=False))
    answer = batch.apply(order, request.body, request.actor, request.request_id)
    if is_blocked:
        batch.tell(block)
    return answer
