"""How a process shows that it is alive: a Redis key that soon expires."""

from contextlib import suppress

from redis import RedisError

from core.redis import redis_client, redis_key

INTERVAL_SECONDS = 2
LIFETIME_SECONDS = 10


def send(component: str) -> None:
    with suppress(RedisError):
        redis_client().set(_key(component), 1, ex=LIFETIME_SECONDS)


def forget(component: str) -> None:
    with suppress(RedisError):
        redis_client().delete(_key(component))


def is_alive(component: str) -> bool:
    try:
        return bool(redis_client().exists(_key(component)))
    except RedisError:
        return False


def _key(component: str) -> str:
    return redis_key(f"heartbeat:{component}")
