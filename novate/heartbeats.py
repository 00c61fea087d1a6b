"""How the worker and beat show that they are alive: a Redis key that soon expires."""

from contextlib import suppress
from typing import Any

from celery import beat, bootsteps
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
