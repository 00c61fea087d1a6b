"""Open interest in a large book, from the risk worker, which has each holding netted already."""

from __future__ import annotations

import json
from contextlib import suppress
from datetime import date
from typing import TYPE_CHECKING

from redis import RedisError

from core.redis import redis_client, redis_key
from margin.live.figures import LIFETIME

if TYPE_CHECKING:
    from margin.live.follower import Follower

# With fewer, a page adds them up in a moment, and so is never behind.
LEAST_HOLDINGS = 50_000


def publish_interest(follower: Follower) -> None:
    if len(follower.book.rows.keys) >= LEAST_HOLDINGS:
        with suppress(RedisError):
            text = json.dumps(follower.book.long_lots)
            redis_client().set(_key(follower.last_day), text, px=LIFETIME)


def published_interest(day: date) -> dict[int, int]:
    """Long lots by instrument id. Empty unless the worker has just seen that day."""
    with suppress(RedisError):
        if text := redis_client().get(_key(day)):
            return dict(json.loads(text))
    return {}


def _key(day: date) -> str:
    return redis_key(f"risk:open interest:{day}")
