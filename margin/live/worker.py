"""The risk worker: wait for the lock, then follow the book, raise alerts and publish figures."""

import logging
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from threading import Event

from django.db import connection

from core import clock, heartbeats
from core.connections import CONNECTION_ERRORS
from core.locks import Lock, try_to_hold
from core.stillness import Stillness
from margin.live.alerts import review_alerts
from margin.live.figures import LIFETIME, publish, withdraw
from margin.live.follower import Follower
from margin.live.interest import publish_interest
from margin.live.samples import Sampler

logger = logging.getLogger(__name__)

COMPONENT = "risk"
# From the start of one look to the start of the next. One that takes longer is followed at once.
LOOK_EVERY = timedelta(milliseconds=100)
# With nothing changed, figures are renewed this often, and rates checked against the clock.
RENEW_EVERY = LIFETIME / 4
# While nobody writes anything, only the clock can change a figure or an alert.
IDLE_LOOK_EVERY, IDLE_REVIEW_EVERY = timedelta(milliseconds=250), timedelta(seconds=3)
STANDBY_SECONDS = RECONNECT_SECONDS = 0.5
# A worker that hangs, or is cut off, loses its connection and so its lock to the standby.
_SESSION = """
    SET idle_session_timeout = '60s';
    SET idle_in_transaction_session_timeout = '60s';
    SET jit = off
"""


def run(stop: Event, *, now: Callable[[], datetime] = clock.now) -> None:
    """Watch the book, or stand by while another worker does, until `stop` is set."""
    try:
        while not stop.is_set():
            try:
                if try_to_hold(Lock.RISK):
                    _lead(stop, now)
                else:
                    heartbeats.send(COMPONENT, is_standby=True)
                stop.wait(STANDBY_SECONDS)
            except CONNECTION_ERRORS as error:
                logger.warning("The database failed: %s", str(error).strip().partition("\n")[0])
                connection.close()
                stop.wait(RECONNECT_SECONDS)
    finally:
        connection.close()


def _lead(stop: Event, now: Callable[[], datetime]) -> None:
    """For as long as the connection that holds the lock lasts."""
    with connection.cursor() as cursor:
        cursor.execute(_SESSION)
    follower, sampler = Follower(now=now()), Sampler()
    stillness = Stillness()
    reviewed_at = renewed_at = clock.from_microseconds(0)
    while not stop.is_set():
        started = now()
        is_due = abs(started - renewed_at) >= RENEW_EVERY
        pause = IDLE_LOOK_EVERY if (is_still := stillness.lasts()) else LOOK_EVERY
        if is_still and abs(started - reviewed_at) < IDLE_REVIEW_EVERY:
            if is_due:
                publish(replace(follower.figures, as_of=started), now=now())
                publish_interest(follower)
                renewed_at = started
        elif follower.catch_up(started) or is_due:
            # Alerts first, so that whoever sees a figure at its limit finds the restriction too.
            crossed = review_alerts(follower.figures)
            publish(follower.figures, now=now())
            publish_interest(follower)
            heartbeats.send(COMPONENT)
            sampler.offer(follower.figures, crossed)
            reviewed_at = renewed_at = started
        stop.wait(min(started + pause - now(), pause).total_seconds())
    withdraw()
    heartbeats.forget(COMPONENT)
