"""Redis carries jobs, commands and live figures. Emptying it loses nothing acknowledged."""

from functools import cache

from django.conf import settings
from redis import Redis
from redis.backoff import NoBackoff
from redis.retry import Retry


@cache
def redis_client() -> Redis:
    """Fails fast. Its one retry replaces a connection that a restart of Redis has broken."""
    return Redis.from_url(
        settings.REDIS_URL, socket_connect_timeout=2, socket_timeout=2, retry=Retry(NoBackoff(), 1)
    )


def redis_key(name: str) -> str:
    return f"{settings.NOVATE_REDIS_PREFIX}{name}"
