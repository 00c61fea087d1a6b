"""Answering senders: each request is carried out once, in time, or not at all."""

import time
from collections.abc import Sequence
from operator import attrgetter

from django.db import connection

from matching import wire
from matching.engine import Command, Engine
from matching.engine.commands import Amend, NewOrder, SetBlocked, WaiveMargin
from matching.worker import positions
from matching.worker.batch import Batch
from matching.worker.follower import Follower

_EARLIER = """
    SELECT key, body, answer FROM matching_loggedcommand
    WHERE key = ANY(string_to_array(%s, chr(9))) AND day = %s
"""


def reply(request_id: str, answer: object, *, is_repeat: bool = False) -> str:
    return f"{request_id}\t{'repeat' if is_repeat else ''}\t{answer}"


def refusal(request: wire.Request, code: str) -> str:
    return reply(request.request_id, wire.Answer(refusal=code))


def carry_out(
    requests: Sequence[wire.Request], batch: Batch, follower: Follower, *, time_us: int
) -> list[str]:
    """Returns a reply to each, which must wait for the commit."""
    engine = batch.journal.engine
    keys = [request.key for request in requests]
    earlier = _earlier_answers(keys, engine.day)
    decoded = wire.commands_in([request.body for request in requests], time_us)
    if follower.reduce_only or any(map(attrgetter("squares_off"), requests)):
        asked = list(zip(requests, decoded, strict=True))
        positions.look_up(batch, _must_reduce(asked, engine, follower), time_us=time_us)
    if follower.margin.is_checking:
        entered = [each for each in decoded if type(each) is NewOrder]
        follower.margin.track(batch, {each.account for each in entered}, time_us=time_us)
        follower.margin.expect(batch, {each.instrument for each in entered}, time_us=time_us)
    closed, suspended = follower.closed_accounts, follower.suspended_users
    replies, now_us = [], time.time_ns() // 1000
    for request, key, command in zip(requests, keys, decoded, strict=True):
        _, deadline_us, actor, request_id, squares_off, body = request
        order = command if type(command) is NewOrder else None
        if key in earlier:
            replies.append(_repeated(request, *earlier[key]))
        elif deadline_us < now_us:
            replies.append(refusal(request, wire.TOO_LATE))
        # The sender has checked these two as well, but only here can nothing come between.
        elif order and (order.account in closed or order.user in suspended):
            replies.append(refusal(request, wire.BARRED))
        elif order and squares_off and not _reduces(order, engine):
            replies.append(refusal(request, wire.NOT_REDUCING))
        # A square-off closes a spread one leg at a time.
        elif follower.reduce_only and not squares_off and _uncovers_a_spread(command, engine):
            replies.append(refusal(request, wire.UNCOVERS_SPREAD))
        else:
            if order and squares_off:
                answer = _past_any_block(order, request, batch)
            else:
                answer = batch.apply(command, body, actor, request_id, key)
            earlier[key] = body, answer
            replies.append(reply(request_id, answer))
    return replies


def turn_away(requests: Sequence[wire.Request], code: str, day: str) -> list[str]:
    """Refuse them, except any that was carried out before."""
    earlier = _earlier_answers([each.key for each in requests], day)
    return [
        _repeated(each, *earlier[each.key]) if each.key in earlier else refusal(each, code)
        for each in requests
    ]


def _must_reduce(
    asked: Sequence[tuple[wire.Request, Command]], engine: Engine, follower: Follower
) -> set[tuple[str, str]]:
    """The member and the account of each order that may only reduce a position."""
    accounts = set()
    for request, command in asked:
        amended = engine.order(command.order_id) if type(command) is Amend else None
        order = amended.request if amended else command
        if type(order) is NewOrder and (
            request.squares_off or order.member in follower.reduce_only
        ):
            accounts.add((order.member, order.account))
    return accounts


def _reduces(order: NewOrder, engine: Engine) -> bool:
    held = engine.position(order.member, order.account, order.instrument)
    return order.lots <= -order.side * held


def _uncovers_a_spread(command: Command, engine: Engine) -> bool:
    return isinstance(command, NewOrder | Amend) and engine.uncovers_a_spread(command)


def _earlier_answers(keys: Sequence[str], day: str) -> dict[str, tuple[str, str]]:
    """The body and the answer, by key, of those that the log holds already."""
    if not day or not keys:
        return {}
    with connection.cursor() as cursor:
        cursor.execute(_EARLIER, ["\t".join(keys), day])
        return {key: (body, answer) for key, body, answer in cursor.fetchall()}


def _repeated(request: wire.Request, body: str, answer: str) -> str:
    if body == request.body:
        return reply(request.request_id, answer, is_repeat=True)
    return refusal(request, wire.ID_REUSED)


def _past_any_block(order: NewOrder, request: wire.Request, batch: Batch) -> str:
    block = SetBlocked(order.time_us, order.member, True)
    if is_blocked := batch.journal.has_told(block):
        batch.tell(block._replace(blocked=False))
    if request.squares_off != wire.OWN_SQUARE_OFF:
        batch.inform(WaiveMargin(order.time_us))
    answer = batch.apply(order, request.body, request.actor, request.request_id, request.key)
    if is_blocked:
        batch.tell(block)
    return answer
