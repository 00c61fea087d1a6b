"""The open day's latest review, kept in Redis so that no page has to make one."""

import json
import time
from contextlib import suppress
from dataclasses import asdict, is_dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any, get_args, get_origin, get_type_hints

from redis import RedisError

from approvals.models import Notification
from approvals.notifications import notify, users_with
from contracts.days import current_day, is_book_untouched
from contracts.models import BusinessDay
from core.audit_log import SCHEDULER
from core.locks import Lock, is_held
from core.permissions import Permission
from core.redis import redis_client, redis_key
from core.refusals import Refusal
from settlement.review.inputs import fingerprint
from settlement.review.rehearsal import Review, preview
from settlement.run import Clock, has_closed
from settlement.schedule import Status, due_through, run_status, run_time

KEPT_FOR = timedelta(days=1)
LEAST_SECONDS_BETWEEN = 10
# An automatic review rests this many times as long as it took, which bounds its hold on the book.
RESTS_FOR = 10
_SECONDS_TO_MAKE_ONE = 300


def review_day(*, day: date, actor: str, clock: Clock) -> Review:
    """Review the open day, and keep that for its page if Redis answers."""
    if is_held(Lock.RUN):
        raise Refusal("run_under_way", "The run is under way, so it is too late to review it.")
    today = current_day()
    reviews = preview(through=day, actor=actor, clock=clock) if day == today else []
    if not reviews:
        message = f"Only the open day can be reviewed, and that is {current_day() or 'not set'}."
        raise Refusal("not_the_open_day", message)
    with suppress(RedisError):
        redis_client().set(_key(day), json.dumps(asdict(reviews[0]), default=str), ex=KEPT_FOR)
    return reviews[0]


def kept_review(day: date) -> Review | None:
    try:
        text: Any = redis_client().get(_key(day))
        return _restored(Review, json.loads(text)) if text else None
    except (RedisError, KeyError):  # Another version of Novate may have kept other fields.
        return None


def is_stale(review: Review, now: datetime) -> bool:
    return review.inputs != fingerprint(now)


def review_if_due(*, clock: Clock) -> None:
    """Keep a fresh review from the close until the run starts, and while a run waits.

    A past day that nobody has closed or tried to settle may still be loading, and is left alone.
    """
    now, day = clock(), current_day()
    if day is None or is_book_untouched() or not has_closed(day, now) or due_through(now):
        return
    if now >= run_time(day) and not BusinessDay.objects.get(date=day).closed_at:
        return
    if (kept := kept_review(day)) and not is_stale(kept, now):
        return
    client, turn = redis_client(), redis_key("turn:review")
    if not client.set(turn, 1, nx=True, ex=_SECONDS_TO_MAKE_ONE):
        return
    started = time.monotonic()
    with suppress(Refusal):  # A run is under way, or has ended since it looked.
        _tell_staff(review_day(day=day, actor=SCHEDULER, clock=clock))
    rest = max(LEAST_SECONDS_BETWEEN, round((time.monotonic() - started) * RESTS_FOR))
    client.set(turn, 1, ex=rest)


def _tell_staff(review: Review) -> None:
    """Each thing once for a day, as each correction makes another review."""
    # Market operations can supply a figure but not resume, and nothing resumes by itself.
    if review.would_post and run_status() is Status.WAITING:
        opening = f"Nothing holds the run of {review.day} now, so resume it."
    elif review.needs_attention:
        opening = f"The review of {review.day} needs a look."
    else:
        return
    staff = users_with(Permission.RUN_SETTLEMENT, None)
    if not Notification.objects.filter(user__in=staff, text__startswith=opening).exists():
        notify(staff, f"{opening} {review.headline}", path="/run/", now=review.made_at)


def _key(day: date) -> str:
    return redis_key(f"review:{day}")


def _restored(kind: Any, plain: Any) -> Any:
    """From JSON, by the annotations of the review's dataclasses."""
    if plain is None:
        return None
    if get_origin(kind) is list:
        return [_restored(get_args(kind)[0], each) for each in plain]
    if get_args(kind):  # It is optional.
        return _restored(get_args(kind)[0], plain)
    if isinstance(kind, type) and is_dataclass(kind):
        hints = get_type_hints(kind)
        return kind(**{name: _restored(hint, plain[name]) for name, hint in hints.items()})
    if kind in (date, datetime):
        return kind.fromisoformat(plain)
    return Decimal(plain) if kind is Decimal else plain
