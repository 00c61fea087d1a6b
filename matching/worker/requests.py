"""Answering senders: each request is carried out once, in time, or not at all."""

import json
import time
from collections.abc import Sequence

from django.db import connection

from matching import wire
from matching.engine import Command, Engine, decode_command
from matching.engine.commands import Amend, NewOrder, SetBlocked
from matching.worker import positions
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
    engine = batch.journal.engine
    earlier = _earlier_answers(requests, engine.day)
    bodies = json.loads(f"[{','.join([request.body for request in requests])}]")
    decoded = [decode_command([name, time_us, *fields]) for name, *fields in bodies]
    asked = list(zip(requests, decoded, strict=True))
    positions.look_up(batch, _accounts_that_must_reduce(asked, engine, follower), time_us=time_us)
    replies, now_us = [], time.time_ns() // 1000
    for request, command in asked:
        key = request.key
        if key in earlier:
            replies.append(_repeated(request, *earlier[key]))
        elif request.is_overdue(now_us):
            replies.append(refusal(request, wire.TOO_LATE))
        elif type(command) is NewOrder and (code := _fault(request, command, engine, follower)):
            replies.append(refusal(request, code))
        else:
            if request.squares_off and type(command) is NewOrder:
                answer = _past_any_block(command, request, batch)
            else:
                answer = batch.apply(command, request.body, request.actor, request.request_id)
            earlier[key] = request.body, answer
            replies.append(reply(request, answer))
    return replies


def turn_away(requests: Sequence[wire.Request], code: str, day: str) -> list[str]:
    """Refuse them, except any that was carried out before."""
    earlier = _earlier_answers(requests, day)
    return [
        _repeated(each, *earlier[each.key]) if each.key in earlier else refusal(each, code)
        for each in requests
    ]


def _accounts_that_must_reduce(
    asked: Sequence[tuple[wire.Request, Command]], engine: Engine, follower: Follower
) -> set[tuple[str, str]]:
    accounts = set()
    for request, command in asked:
        if request.squares_off or follower.reduce_only:
            amended = engine.order(command.order_id) if type(command) is Amend else None
            order = amended.request if amended else command
            if type(order) is NewOrder and (
                request.squares_off or order.member in follower.reduce_only
            ):
                accounts.add((order.member, order.account))
    return accounts


def _fault(request: wire.Request, order: NewOrder, engine: Engine, follower: Follower) -> str:
    """The sender has checked these too, but only here can nothing come between."""
    if order.account in follower.closed_accounts or order.user in follower.suspended_users:
        return wire.BARRED
    if request.squares_off:
        held = engine.position(order.member, order.account, order.instrument)
        if -order.side * held < order.lots:
            return wire.NOT_REDUCING
    return ""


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


def _past_any_block(order: NewOrder, request: wire.Request, batch: Batch) -> str:
    block = SetBlocked(order.time_us, order.member, True)
    if is_blocked := batch.journal.has_told(block):
        batch.tell(block._replace(blocked=False))
    answer = batch.apply(order, request.body, request.actor, request.request_id)
    if is_blocked:
        batch.tell(block)
    return answer
