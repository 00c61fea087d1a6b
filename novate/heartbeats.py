"""How the worker and beat show that they are alive: a Redis key that soon expires."""

from contextlib import suppress
from functools import cache
from typing import Any

from celery import beat, bootsteps
from django.conf import settings
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

INTERVAL_SECONDS = 2
LIFETIME_SECONDS = 10


@cache
def redis_client() -> Redis:
    """Fails fast. Its one retry replaces a connection that a restart of Redis has broken."""
    return Redis.from_url(
        settings.REDIS_URL, socket_connect_timeout=2, socket_timeout=2, retry=Retry(NoBackoff(), 1)
    )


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
    return f"{settings.NOVATE_REDIS_PREFIX}heartbeat:{component}"


class WorkerHeartbeat(bootsteps.StartStopStep):
    """Beats from the worker's own loop, so only while it is connected and taking jobs."""

    requires = ["celery.worker.consumer.tasks:Tasks"]
    timer: Any = None

    def start(self, consumer: Any) -> None:
        send("worker")
        self.timer = consumer.timer.call_repeatedly(INTERVAL_SECONDS, send, ["worker"])

    def stop(self, consumer: Any) -> None:
        if self.timer:
            self.timer.cancel()


class BeatScheduler(beat.Scheduler):
    """Keeps no schedule file: what is due is decided from the database."""

    def tick(self, *args: Any, **kwargs: Any) -> float:
        send("beat")
        return min(super().tick(*args, **kwargs), INTERVAL_SECONDS)
