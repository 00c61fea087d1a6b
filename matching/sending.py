"""Handing commands to the worker, and waiting until it has committed. No rights are checked."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple
from uuid import uuid4

from redis import RedisError

from core.locks import Lock, is_held
from core.money import from_cents
from core.redis import redis_client, redis_key
from core.refusals import Refusal
from matching import wire
from matching.engine import Command, commands, reasons
from matching.models import Order
from matching.models.settings import Level

# The worker starts on a command within this time or never.
DEADLINE_SECONDS = 5
# The sender waits this much longer, for a commit that began just in time.
GRACE_SECONDS = 3
POLL_SECONDS = 0.5
# More go in turns, so that other senders get theirs.
MOST_AT_ONCE = 1000

_MESSAGES = reasons.REJECTIONS | {
    wire.TOO_LATE: "The market is busy, as during the nightly run. Nothing was done. Try again.",
    wire.ID_REUSED: "This client order ID is in use already, for something else.",
    wire.NOT_REDUCING: "The position has changed, and this order would do more than close it.",
    wire.UNCOVERS_SPREAD: "The member may only reduce risk, and these lots hedge another month or "
    "an option. Close both with a spread order or a square-off, or buy short options back first.",
    wire.BARRED: "The account is closed, or the user is suspended.",
    wire.FAILED: "The market could not carry this out. Nothing was done.",
}
_FIELDS = {
    code: field
    for field, codes in {
        "instrument": "unknown_instrument no_reference_price no_margin_rate no_risk_array",
        "lots": "invalid_quantity max_order_size order_volume order_turnover open_volume "
        "open_turnover reduce_only not_reducing uncovers_spread margin_limit clearer_collateral "
        "clearer_limit",
        "price": "invalid_price price_required price_not_allowed outside_band "
        "better_than_opposite worse_than_same invalid_premium",
        "trigger": "trigger_required trigger_not_allowed",
        "side": "invalid_side",
        "order_type": "invalid_type",
        "validity": "invalid_validity invalid_expiry",
        "display_lots": "invalid_display",
        "client_order_id": wire.ID_REUSED,
    }.items()
    for code in codes.split()
}


class Unavailable(Refusal):
    """The market could not be reached in time. Only after `no_answer` may it have acted."""


@dataclass(frozen=True)
class Receipt:
    """`is_repeat`: the answer is from the log, after a retry or a worker's takeover."""

    client_order_id: str
    command_id: int
    order_id: int | None
    cancelled: int  # How many orders a cancel-all removed.
    is_repeat: bool

    @cached_property
    def order(self) -> Order:
        """As it stands when first asked for."""
        return Order.objects.select_related("instrument__product").get(pk=self.order_id or 0)

    def keep_order(self, order: Order) -> None:
        """From whoever has read many at once."""
        vars(self)["order"] = order


Outcome = Receipt | Refusal


class Sendable(NamedTuple):
    command: Command
    actor: str
    request_id: str
    squares_off: str = ""  # As in `wire.Request`.


def is_worker_running() -> bool:
    """Exact, unlike a heartbeat: PostgreSQL frees the lock as soon as the worker dies."""
    return is_held(Lock.MATCHER)


def longest_wait() -> float:
    """How many seconds the oldest unanswered request has waited. Its id says when it came."""
    pipeline: Any = redis_client().pipeline()
    try:
        (seconds, microseconds), oldest = pipeline.time().xrange(wire.stream(), count=1).execute()
    except RedisError:
        return 0
    now = seconds + microseconds / 10**6
    return now - int(oldest[0][0].partition(b"-")[0]) / 1000 if oldest else 0


def send(
    command: Command,
    *,
    actor: str,
    request_id: str,
    squares_off: bool = False,
    is_own: bool = False,
) -> Receipt:
    """A square-off skips the margin check, unless it `is_own`: sent by the member itself."""
    kind = (wire.OWN_SQUARE_OFF if is_own else "yes") if squares_off else ""
    return receipt_of(*send_all([Sendable(command, actor, request_id, kind)]))


def send_all(sendables: Sequence[Sendable]) -> list[Outcome]:
    """An outcome for each, in order. No later one overtakes one whose fate is not known."""
    outcomes: list[Outcome] = []
    for start in range(0, len(sendables), MOST_AT_ONCE):
        part = sendables[start : start + MOST_AT_ONCE]
        if outcomes and isinstance(outcomes[-1], Unavailable):
            outcomes += [Unavailable(wire.TOO_LATE, _MESSAGES[wire.TOO_LATE]) for _ in part]
            continue
        try:
            replies = _exchange(part)
        except Unavailable as failure:
            outcomes += [Unavailable(failure.code, failure.message) for _ in part]
        else:
            outcomes += map(_outcome, replies)
    return outcomes


def receipt_of(outcome: Outcome) -> Receipt:
    if isinstance(outcome, Refusal):
        raise outcome
    return outcome


def receipt_for(answer: wire.Answer, request_id: str, *, is_repeat: bool) -> Receipt:
    if not answer.refusal:
        order_id = answer.order_id or None
        return Receipt(request_id, answer.command_id, order_id, answer.cancelled, is_repeat)
    message = _MESSAGES[answer.refusal]
    if answer.level:
        message += f" The limit is set at {Level(answer.level).label.lower()} level."
    if answer.needed_cents is not None and answer.headroom_cents is not None:
        message += f" {_shortfall(answer.refusal, answer.needed_cents, answer.headroom_cents)}"
    kind = Unavailable if answer.refusal == wire.TOO_LATE else Refusal
    raise kind(answer.refusal, message, field=_FIELDS.get(answer.refusal, ""))


def catch_up() -> None:
    """Wait until the market data shows all that has committed, if a worker is there to ask."""
    with suppress(Unavailable):
        send(commands.Tick(0), actor="market", request_id=uuid4().hex)


def _shortfall(code: str, needed_cents: int, headroom_cents: int) -> str:
    """How far a clearer is overdrawn is no business of those whom it clears."""
    left = from_cents(headroom_cents if code == "margin_limit" else max(headroom_cents, 0))
    return f"It needs {from_cents(needed_cents):,f} USD more, and the headroom is {left:,f} USD."


def _outcome(reply: str) -> Outcome:
    request_id, is_repeat, answer = reply.split("\t")
    try:
        return receipt_for(wire.Answer.parse(answer), request_id, is_repeat=bool(is_repeat))
    except Refusal as refusal:
        return refusal


def _exchange(sendables: Sequence[Sendable]) -> list[str]:
    """They go as one entry of the stream, so they share a commit and come back as one reply."""
    if not is_worker_running():
        raise Unavailable("market_down", "The matching worker is not running. Nothing was done.")
    deadline = time.time() + DEADLINE_SECONDS
    reply_to, deadline_us = redis_key(f"market:reply:{uuid4().hex}"), int(deadline * 10**6)
    lines = (
        str(wire.Request(reply_to, deadline_us, actor, request_id, kind, wire.body_of(command)))
        for command, actor, request_id, kind in sendables
    )
    client, entry = redis_client(), {wire.FIELD: "\n".join(lines)}
    try:
        client.ping()
    except RedisError:
        raise Unavailable("market_down", "Redis does not answer. Nothing was done.") from None
    entry_id = None
    while time.time() < deadline + GRACE_SECONDS:
        try:
            # Redis may have lost the request or its answer. The worker knows a second copy.
            if entry_id is None or not (
                client.xrange(wire.stream(), entry_id, entry_id) or client.exists(reply_to)
            ):
                entry_id = client.xadd(wire.stream(), entry)  # type: ignore[arg-type]
            if reply := client.blpop([reply_to], POLL_SECONDS):
                replies = bytes(reply[1]).decode().split("\n")  # type: ignore[arg-type]
                return replies[: len(sendables)]
        except RedisError:
            time.sleep(POLL_SECONDS)
    raise Unavailable(
        "no_answer",
        "The market did not answer, and may or may not have acted. Look at your orders, or send "
        "it again with the same client order ID.",
    )
