"""How a process shows that it is alive: an entry in Redis that it keeps renewing.

Times are Redis's own, so the clocks of the hosts do not matter.
"""

import os
import socket
from contextlib import suppress
from typing import Any, NamedTuple

from redis import RedisError

from core.redis import redis_client, redis_key

INTERVAL_SECONDS = 2
LIFETIME_SECONDS = 10
# What a process can report: that it cannot work, or that staff must see to something.
FAULT, WARNING = "fault", "warning"
_WORKING, _STANDING_BY = "working", "standby"


class Process(NamedTuple):
    host: str
    pid: int
    is_standby: bool
    silent_seconds: int


def send(component: str, *, is_standby: bool = False) -> None:
    with suppress(RedisError):
        client: Any = redis_client()
        beat = f"{client.time()[0]} {_STANDING_BY if is_standby else _WORKING}"
        pipeline = client.pipeline()
        pipeline.hset(_key(component), f"{socket.gethostname()}:{os.getpid()}", beat)
        pipeline.expire(_key(component), LIFETIME_SECONDS).execute()


def report(component: str, kind: str, trouble: str) -> None:
    """What is wrong with one that lives, or nothing. It lapses unless it is said again."""
    with suppress(RedisError):
        redis_client().set(_key(f"{component}:{kind}"), trouble, ex=LIFETIME_SECONDS)


def reported(component: str, kind: str) -> str:
    client: Any = redis_client()
    with suppress(RedisError):
        return str((client.get(_key(f"{component}:{kind}")) or b"").decode())
    return ""


def forget(component: str) -> None:
    """All of its processes. Those that live are back with their next beat."""
    with suppress(RedisError):
        redis_client().delete(_key(component))


def is_alive(component: str) -> bool:
    return any(not process.is_standby for process in processes(component))


def processes(component: str) -> list[Process]:
    """Those heard from lately, and so none while Redis is down."""
    client: Any = redis_client()
    key, found = _key(component), []
    with suppress(RedisError):
        (now, _), beats = client.pipeline().time().hgetall(key).execute()
        for name, beat in beats.items():
            host, _, pid = name.decode().rpartition(":")
            at, role = beat.decode().split()
            if (silent_seconds := now - int(at)) < LIFETIME_SECONDS:
                found.append(Process(host, int(pid), role == _STANDING_BY, silent_seconds))
            else:
                client.hdel(key, name)
    return sorted(found)


def _key(component: str) -> str:
    return redis_key(f"heartbeats:{component}")
