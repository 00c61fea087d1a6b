"""Every screen asks for the same public figures each second. Slow ones are worked out for all."""

import json
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from redis import RedisError

from core.redis import redis_client, redis_key

SLOW_SECONDS = 0.1
# A slow answer serves this many times as long as it took, which bounds its share of a processor.
REUSED_FOR = 20


def shared(name: str, work_out: Callable[[], Any]) -> Any:
    """`work_out` gives something that survives JSON. While it is quick, it is always called."""
    client, key, turn = redis_client(), redis_key(f"shared:{name}"), redis_key(f"turn:{name}")
    with suppress(RedisError):
        if stored := client.get(key):
            lifetime_ms, answer = json.loads(stored)
            if not client.set(turn, 1, nx=True, px=lifetime_ms):
                return answer
    started = time.monotonic()
    answer = work_out()
    took = time.monotonic() - started
    with suppress(RedisError):
        if took < SLOW_SECONDS:
            client.delete(key)
        else:
            lifetime_ms = int(took * REUSED_FOR * 1000)
            client.set(turn, 1, px=lifetime_ms)
            client.set(key, json.dumps([lifetime_ms, answer]), px=2 * lifetime_ms)
    return answer
