"""One logged-on connection, in a thread of its own: read ahead, act, commit, and only then write.

The thread never touches the database. It hands that to a crew, and keeps the line alive meanwhile.
"""

import logging
import time
from collections.abc import Callable
from concurrent import futures
from contextlib import closing, nullcontext
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from threading import Event
from typing import TypeVar

from django.db import connection

from core import audit_log, clock
from core.connections import CONNECTION_ERRORS
from core.refusals import Refusal
from matching.fix import entry, logon, marks, rejects, routes, throttle
from matching.fix.crew import Crew
from matching.fix.feeds import DropCopy, OrderFeed
from matching.fix.line import Line
from matching.fix.marks import Marks
from matching.fix.messages import Message
from matching.fix.models import RefusedRequest
from matching.fix.protocol import LONGEST_CONNECTION, Protocol
from matching.fix.requests import Request
from matching.fix.store import Store
from matching.fix.tags import Tag, Type
from matching.fix.throttle import Throttle
from matching.fix.watch import USER_CHECK_SECONDS, Watch, Watcher
from members.models import User
from members.sources import FIX_LOGON

logger = logging.getLogger(__name__)

Result = TypeVar("Result")

POLL_SECONDS = 0.02
MOST_IN_A_BATCH = 500
# While it waits for a crew, it reads ahead this often.
WAITING_SECONDS = 0.2
_WRITTEN_AT_ONCE = 1000


@dataclass(frozen=True)
class Shared:
    """What a gateway lends a connection. One that has none works and polls by itself."""

    senders: Crew = field(default_factory=Crew)  # These may have to wait for the market.
    readers: Crew = field(default_factory=Crew)  # These may have a long way to catch up.
    clerks: Crew = field(default_factory=Crew)
    throttle: Throttle = field(default_factory=Throttle)
    watch: Watch | None = None


def converse(
    line: Line,
    first: Message,
    user: User,
    *,
    latest: Callable[[], Marks],
    stop: Event,
    shared: Shared | None = None,
) -> None:
    shared = shared or Shared()
    store = shared.clerks.do(partial(Store, user))
    try:
        numbers = {"next_in": store.session.next_in, "next_out": store.session.next_out}
        with closing(Protocol(user.code, **numbers)) as protocol:
            Conversation(line, user, store, protocol, shared).run(first, latest, stop)
    finally:
        _release(store, shared.clerks, stop)


def _release(store: Store, clerks: Crew, stop: Event) -> None:
    """Until it is done, no cancel on disconnect is owed. The next gateway does it for all."""
    while True:
        try:
            return clerks.do(store.release)
        except CONNECTION_ERRORS:
            connection.close()  # With no crew, it is this thread's own that has failed.
            if stop.wait(WAITING_SECONDS):
                raise


class Conversation:
    def __init__(
        self, line: Line, user: User, store: Store, protocol: Protocol, shared: Shared | None = None
    ) -> None:
        self._line, self._user, self._store, self._protocol = line, user, store, protocol
        self._shared = shared or Shared()
        # The feed's own marks run ahead of these while a crew is at work on it.
        self._reported = self._shared.clerks.do(store.marks)
        self._feed = (DropCopy if user.is_drop_copy else OrderFeed)(user, self._reported)
        self._began_at = self._checked_at = time.monotonic()
        self._checked = user
        self._next: Message | None = None  # Read, and waiting for earlier requests' answers.
        self._excess: set[int] = set()
        self._refused: list[RefusedRequest] = []
        # What happened while the client was away is reported before any request is served.
        self._at_logon, self._has_backlog = self._shared.clerks.do(marks.latest), True

    def run(self, first: Message, latest: Callable[[], Marks], stop: Event) -> None:
        protocol, watch = self._protocol, self._shared.watch
        protocol.receive(first, self._line.arrival)
        if protocol.is_logged_on:
            self._shared.clerks.do(partial(self._note_logon, first))
        elif not protocol.has_outgoing:
            raise Refusal("bad_logon", "The Logon is not valid, or its SendingTime is far out.")
        self._flush()
        try:
            with watch.watching(self._user, self._line.wake) if watch else nullcontext() as watcher:
                while protocol.is_logged_on:
                    if stop.is_set():
                        raise Refusal("gateway_stopping", "The gateway is stopping.")
                    self._turn(latest, watcher)
                    self._flush()
        except Refusal as refusal:
            protocol.log_out(rejects.in_words(refusal))
            self._flush()

    def _note_logon(self, first: Message) -> None:
        cancels = first.is_set(Tag.CancelOnDisconnect) and not self._user.is_drop_copy
        self._store.set_cancel_on_disconnect(cancels)
        after = {
            "address": self._line.address,
            "resets_numbers": first.is_set(Tag.ResetSeqNumFlag),
            "cancels_on_disconnect": cancels,
        }
        audit_log.record(self._user.stamp(clock.now()), FIX_LOGON, self._user, after=after)

    def _turn(self, latest: Callable[[], Marks], watcher: Watcher | None) -> None:
        protocol, feed = self._protocol, self._feed
        resting = protocol.tick_seconds if watcher else POLL_SECONDS
        self._listen(0 if self._has_backlog or self._news(latest()) else resting)
        if not protocol.is_logged_on:
            return
        self._check_stay(watcher)
        if protocol.request and not self._has_backlog:
            self._serve()
            return
        if target := self._news(latest()):
            self._send(self._wait(self._shared.readers, partial(feed.step, target)))
        self._has_backlog = target is not None and feed.marks.is_behind(target)

    def _news(self, latest: Marks) -> Marks | None:
        """How far the feed has to go, if anywhere."""
        if watch := self._shared.watch:
            self._feed.marks = self._reported = watch.skip(self._user, self._reported, latest)
        target = self._at_logon if latest.is_behind(self._at_logon) else latest
        return target if self._reported.is_behind(target) else None

    def _listen(self, seconds: float) -> None:
        """Hand the protocol a batch's worth of what has come."""
        protocol, line = self._protocol, self._line
        if not (self._next or protocol.request):
            self._next = line.read(seconds)
            if self._next is None:
                protocol.keep_time()
                return
        line.read_ahead()
        while protocol.waiting < MOST_IN_A_BATCH and (message := self._next or line.take()):
            if not protocol.is_ready_for(message):
                self._next = message
                return
            self._next = None
            for request in protocol.receive(message, line.arrival):
                if not self._shared.throttle.admits(request, line.arrival.latest):
                    self._excess.add(request.number)
            if message.type == Type.Logout and not protocol.is_logged_on:
                self._shared.clerks.do(partial(self._store.set_cancel_on_disconnect, False))
            if not protocol.request:
                return

    def _check_stay(self, watcher: Watcher | None) -> None:
        moment = time.monotonic()
        if moment - self._began_at > LONGEST_CONNECTION.total_seconds():
            raise Refusal("connection_too_old", "Log on again. The numbers carry on.")
        if watcher and watcher.user is not self._checked:
            self._checked = fresh = watcher.user
            logon.check_unchanged(self._user, fresh)
        elif not watcher and moment - self._checked_at > USER_CHECK_SECONDS:
            self._user, self._checked_at = logon.still_admitted(self._user), moment

    def _serve(self) -> None:
        requests = list(islice(self._protocol.requests, MOST_IN_A_BATCH))
        run = [] if self._user.is_drop_copy else entry.run_at_head(requests)
        served = run or requests[:1]
        work = partial(self._answer, served, is_run=bool(run))
        messages, refused = self._wait(self._shared.senders, work)
        self._send(messages)
        self._refused += refused
        for request in served:
            self._protocol.mark_answered()
            self._excess.discard(request.number)

    def _answer(
        self, requests: list[Message], *, is_run: bool
    ) -> tuple[list[Message], list[RefusedRequest]]:
        feed = self._feed
        try:
            if is_run and isinstance(feed, OrderFeed):
                run = entry.Entry(requests, user=self._user, feed=feed, excess=self._excess)
                return run.answer(), run.uses.refused
            return self._answer_one(*requests)
        except (*CONNECTION_ERRORS, OSError, Refusal):
            raise
        except Exception:
            # Left unanswered, they would be resent at each logon, and end each connection.
            logger.exception("Message %d of %s failed.", requests[0].number, self._user)
            feed.marks = self._reported
            text = "The gateway failed, and may or may not have acted."
            return [rejects.business(each, rejects.Business.OTHER, text) for each in requests], []

    def _answer_one(self, message: Message) -> tuple[list[Message], list[RefusedRequest]]:
        self._user = logon.still_admitted(self._user)
        reports: list[Message] = []

        def catch_up() -> list[Message]:
            reports.extend(more := self._feed.catch_up())
            return more

        request = Request(
            message, user=self._user, feed=self._feed, catch_up=catch_up, now=clock.now()
        )
        if message.number in self._excess:
            text = rejects.in_words(throttle.refusal())
            answers = [rejects.business(message, rejects.Business.OTHER, text)]
        else:
            answers = request.answer()
        route = routes.back_to(message)
        return reports + [routes.addressed(each, route) for each in answers], request.refused

    def _wait(self, crew: Crew, work: Callable[[], Result]) -> Result:
        """However long it takes, input is taken in as it comes, and the client hears heartbeats."""
        future = crew.submit(work)
        try:
            while True:
                try:
                    future.exception(WAITING_SECONDS)
                except TimeoutError:
                    self._line.read_ahead()
                    self._protocol.keep_alive()
                    self._flush()
                else:
                    return future.result()
        finally:
            # A cancel on disconnect must come after any order that is on its way.
            if not future.cancel() and not future.done():
                futures.wait([future])

    def _send(self, messages: list[Message]) -> None:
        self._protocol.send_all(messages)
        self._reported = self._feed.marks

    def _flush(self) -> None:
        protocol, store, clerks = self._protocol, self._store, self._shared.clerks
        outgoing = protocol.take_outgoing()
        if not outgoing and protocol.next_in == store.session.next_in:
            return
        numbers = {"next_in": protocol.next_in, "next_out": protocol.next_out}
        refused, self._refused = self._refused, []
        clerks.do(
            partial(store.commit, outgoing, reported=self._reported, refused=refused, **numbers)
        )
        start = 0
        for place, message in enumerate(outgoing):
            if message.type == Type.SequenceReset:
                self._line.write_all(outgoing[start:place])
                self._resend(message)
                start = place + 1
        self._line.write_all(outgoing[start:])

    def _resend(self, gap_fill: Message) -> None:
        stored = self._store.resent(gap_fill)
        while some := self._shared.clerks.do(lambda: list(islice(stored, _WRITTEN_AT_ONCE))):
            self._line.write_all(some)
