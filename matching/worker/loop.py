"""The worker's loop: wait for the lock, then read, match, commit and answer, batch by batch."""

import logging
import math
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from datetime import datetime
from threading import Event
from typing import Any, NamedTuple

import psycopg
from django import db
from django.db import connection
from redis import RedisError

from core import clock, heartbeats
from core.audit_log import Stamp
from core.connections import CONNECTION_ERRORS
from core.locks import Lock, changing_market, try_to_hold
from core.redis import redis_client
from matching import wire
from matching.market_data import published_key
from matching.worker import requests
from matching.worker.batch import Batch
from matching.worker.follower import Follower
from matching.worker.journal import Journal
from matching.worker.publisher import Publisher
from matching.worker.watch import Watch

logger = logging.getLogger(__name__)

COMPONENT = "matcher"
ACTOR = "market"
BATCH_SIZE = 2500
IDLE_SECONDS = 0.25
STANDBY_SECONDS, STANDBY_BEAT_SECONDS = 0.1, 1
RECONNECT_SECONDS = 0.5
REPLY_LIFETIME_SECONDS = 60
# While commands queue up, market data is published this often and not after every batch.
BUSY_PUBLISH_SECONDS = 0.1
# A worker that hangs, or is cut off, loses its connection and so its lock to the standby.
_SESSION = """
    SET lock_timeout = '1s';
    SET idle_session_timeout = '60s';
    SET idle_in_transaction_session_timeout = '60s'
"""


def run(stop: Event, *, is_demo: bool = False, now: Callable[[], datetime] = clock.now) -> None:
    """Match, or stand by while another worker does, until `stop` is set."""
    beat_at = -math.inf
    while not stop.is_set():
        try:
            if not try_to_hold(Lock.MATCHER):
                if time.monotonic() - beat_at >= STANDBY_BEAT_SECONDS:
                    heartbeats.send(COMPONENT, is_standby=True)
                    beat_at = time.monotonic()
                stop.wait(STANDBY_SECONDS)
                continue
            Leader(is_demo=is_demo, now=now).lead(stop)
        except CONNECTION_ERRORS as error:
            logger.warning("The database failed: %s", str(error).strip().partition("\n")[0])
            connection.close()
            stop.wait(RECONNECT_SECONDS)
        except BaseException:
            connection.close()
            raise
    connection.close()


class Entry(NamedTuple):
    id: bytes
    requests: list[wire.Request]


class _RolledBack(Exception):
    """A batch failed. The engine is back where it was before it."""


class Leader:
    """The worker for as long as one connection lasts: the one that holds the lock, and commits."""

    def __init__(self, *, is_demo: bool, now: Callable[[], datetime]) -> None:
        self._is_demo, self._now = is_demo, now
        self._connection = connection.connection
        self._beat_at = self._published_at = 0.0
        self._watch = Watch(COMPONENT)
        self._suspects = 0  # Entries of a batch that failed, to be tried one by one.
        with connection.cursor() as cursor:
            cursor.execute(_SESSION)
        self._restore()

    def lead(self, stop: Event) -> None:
        self._step([])
        while not stop.is_set():
            self._step(self._read(stop))
        # So that a new release, whose engine may differ, has nothing to replay.
        self._journal.save_snapshot()
        heartbeats.forget(COMPONENT)

    def _restore(self) -> None:
        self._journal = Journal.restore()
        self._follower = Follower(is_demo=self._is_demo)
        self._publisher = Publisher()

    def _read(self, stop: Event) -> list[Entry]:
        """From the start of the stream: an entry stays until it has been answered."""
        count = 1 if self._suspects else BATCH_SIZE
        try:
            found: Any = redis_client().xread({wire.stream(): 0}, count, int(IDLE_SECONDS * 1000))
        except RedisError:
            stop.wait(IDLE_SECONDS)
            return []
        entries, room = [], BATCH_SIZE
        for entry_id, fields in found[0][1] if found else ():
            entries.append(entry := Entry(entry_id, _parsed(fields)))
            if (room := room - len(entry.requests)) <= 0:
                break
        return entries

    def _step(self, entries: list[Entry]) -> None:
        asked = [request for entry in entries for request in entry.requests]
        self._suspects = max(self._suspects - 1, 0)
        try:
            replies = self._commit_or_restore(asked)
        except _RolledBack:
            if len(entries) > 1:
                self._suspects = len(entries)
                return
            replies = self._commit_in_halves(asked)
        is_blocked = replies is None
        if replies is None:
            entries, asked, replies = self._give_up_on_overdue(entries)
        self._answer(entries, asked, replies)
        self._watch.look(is_blocked=is_blocked, wrong_state=self._follower.wrong_state)
        if self._journal.is_snapshot_due:
            self._journal.save_snapshot()

    def _commit_or_restore(self, asked: Sequence[wire.Request]) -> list[str] | None:
        try:
            return self.commit(asked)
        except CONNECTION_ERRORS:
            raise
        except Exception as error:
            if not asked:
                raise
            logger.exception("A batch of %d failed, and was rolled back.", len(asked))
            self._restore()
            raise _RolledBack from error

    def _commit_in_halves(self, failed: Sequence[wire.Request]) -> list[str] | None:
        """One sender's requests, which share a reply. Only those that fail alone are refused."""
        if len(failed) == 1:
            return requests.turn_away(failed, wire.FAILED, self._journal.engine.day)
        replies, middle = [], len(failed) // 2
        for half in failed[:middle], failed[middle:]:
            try:
                its_replies = self._commit_or_restore(half)
            except _RolledBack:
                its_replies = self._commit_in_halves(half)
            if its_replies is None:
                return None
            replies += its_replies
        return replies

    def commit(self, asked: Sequence[wire.Request]) -> list[str] | None:
        """Returns the replies, or None if somebody else is keeping the book's lock."""
        with ExitStack() as transaction:
            try:
                transaction.enter_context(changing_market())
            except db.OperationalError as error:
                if isinstance(error.__cause__, psycopg.errors.LockNotAvailable):
                    return None
                raise
            if connection.connection is not self._connection:
                raise db.InterfaceError("the connection that held the worker's lock has gone")
            now = self._now()
            batch = Batch(self._journal, Stamp(ACTOR, now))
            time_us = self._follower.follow(batch)
            if time_us is None:
                replies = [requests.refusal(request, "market_closed") for request in asked]
            else:
                replies = requests.carry_out(asked, batch, self._follower, time_us=time_us)
            batch.store()
            if batch.has_trades:
                self._follower.note_own_trades()
        self._publisher.note(batch.touched)
        self._publisher.needs_everything |= batch.has_settings
        return replies

    def _give_up_on_overdue(
        self, entries: list[Entry]
    ) -> tuple[list[Entry], list[wire.Request], list[str]]:
        """Of the entries at the head of the stream. The others wait for the book's lock."""
        overdue, now_us = [], time.time_ns() // 1000
        for index, entry in enumerate(entries):
            if any(request.deadline_us >= now_us for request in entry.requests):
                entries = entries[:index]
                break
            overdue += entry.requests
        return (
            entries,
            overdue,
            requests.turn_away(overdue, wire.TOO_LATE, self._journal.engine.day),
        )

    def _answer(
        self, entries: list[Entry], asked: Sequence[wire.Request], replies: Sequence[str]
    ) -> None:
        by_sender = defaultdict(list)
        for request, reply in zip(asked, replies, strict=True):
            by_sender[request.reply_to].append(reply)
        moment = time.monotonic()
        pipeline = redis_client().pipeline(transaction=True)
        pipeline.exists(published_key())
        was_whole = self._publisher.needs_everything
        if len(asked) < BATCH_SIZE or moment - self._published_at >= BUSY_PUBLISH_SECONDS:
            self._publisher.publish(pipeline, self._journal, self._follower.spreads)
            self._published_at = moment
        for reply_to, its_replies in by_sender.items():
            pipeline.rpush(reply_to, "\n".join(its_replies))
            pipeline.expire(reply_to, REPLY_LIFETIME_SECONDS)
        if entries:
            milliseconds, _, sequence = entries[-1].id.decode().partition("-")
            after_last = f"{milliseconds}-{int(sequence) + 1}"
            pipeline.xtrim(wire.stream(), minid=after_last, approximate=False)
        try:
            was_emptied = not pipeline.execute()[0] and not was_whole
        except RedisError:
            was_emptied = True
        if was_emptied:
            self._publisher.needs_everything, self._beat_at = True, 0.0
        elif moment - self._beat_at >= heartbeats.INTERVAL_SECONDS:
            heartbeats.send(COMPONENT)
            self._beat_at = moment


def _parsed(fields: dict[bytes, bytes]) -> list[wire.Request]:
    try:
        return list(map(wire.Request.parse, fields[wire.FIELD].decode().split("\n")))
    except (KeyError, ValueError):
        logger.warning("Dropped an entry of the stream that is not a request: %.200r", fields)
        return []
