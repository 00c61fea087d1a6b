"""One logged-on connection, in a thread of its own: read, act, commit, and only then write."""

import logging
import time
from collections.abc import Callable
from contextlib import closing
from threading import Event

from core import audit_log, clock
from core.connections import CONNECTION_ERRORS
from core.refusals import Refusal
from matching.fix import logon, marks, rejects
from matching.fix.feeds import DropCopy, OrderFeed
from matching.fix.line import Line
from matching.fix.marks import Marks
from matching.fix.messages import Message
from matching.fix.protocol import LONGEST_CONNECTION, Protocol
from matching.fix.requests import Request
from matching.fix.store import Store, Superseded
from matching.fix.tags import Tag, Type
from members.models import User
from members.sources import FIX_LOGON

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.02
USER_CHECK_SECONDS = 0.5


def converse(
    line: Line, first: Message, user: User, *, latest: Callable[[], Marks], stop: Event
) -> None:
    store = Store(user)
    try:
        numbers = {"next_in": store.session.next_in, "next_out": store.session.next_out}
        with closing(Protocol(user.code, **numbers)) as protocol:
            Conversation(line, user, store, protocol).run(first, latest, stop)
    finally:
        store.release()


class Conversation:
    def __init__(self, line: Line, user: User, store: Store, protocol: Protocol) -> None:
        self._line, self._user, self._store, self._protocol = line, user, store, protocol
        self._feed = (DropCopy if user.is_drop_copy else OrderFeed)(user, store.marks())
        self._began_at = self._checked_at = time.monotonic()

    def run(self, first: Message, latest: Callable[[], Marks], stop: Event) -> None:
        protocol = self._protocol
        protocol.receive(first)
        if protocol.is_logged_on:
            self._note_logon(first)
        elif not protocol.has_outgoing:
            raise Refusal("bad_logon", "The Logon is not valid, or its SendingTime is far out.")
        self._flush()
        try:
            while protocol.is_logged_on:
                if stop.is_set():
                    raise Refusal("gateway_stopping", "The gateway is stopping.")
                self._turn(latest())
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

    def _turn(self, latest: Marks) -> None:
        protocol = self._protocol
        if protocol.request is None:
            is_behind = self._feed.marks.is_behind(latest)
            if message := self._line.read(0 if is_behind else POLL_SECONDS):
                protocol.receive(message)
                if message.type == Type.Logout and not protocol.is_logged_on:
                    self._store.set_cancel_on_disconnect(False)
            else:
                protocol.keep_time()
            if not protocol.is_logged_on:
                return
        request, moment = protocol.request, time.monotonic()
        if moment - self._began_at > LONGEST_CONNECTION.total_seconds():
            raise Refusal("connection_too_old", "Log on again. The numbers carry on.")
        if request or moment - self._checked_at > USER_CHECK_SECONDS:
            self._user, self._checked_at = logon.still_admitted(self._user), moment
        if request:
            self._send(self._answer(request))
            protocol.mark_answered()
        if self._feed.marks.is_behind(latest):
            self._send(self._feed.step(latest))

    def _answer(self, message: Message) -> list[Message]:
        request = Request(
            message, user=self._user, feed=self._feed, catch_up=self._catch_up, now=clock.now()
        )
        try:
            return request.answer()
        except (*CONNECTION_ERRORS, Superseded, OSError):
            raise
        except Exception:
            # Left unanswered, it would be resent at each logon, and end each connection.
            logger.exception("Message %d of %s failed.", message.number, self._user)
            text = "The gateway failed, and may or may not have acted."
            return [rejects.business(message, rejects.Business.OTHER, text)]

    def _catch_up(self) -> list[Message]:
        latest, sent = marks.latest(), []
        while self._feed.marks.is_behind(latest):
            self._flush()
            self._send(messages := self._feed.step(latest))
            sent += messages
        return sent

    def _send(self, messages: list[Message]) -> None:
        for message in messages:
            self._protocol.send(message)

    def _flush(self) -> None:
        protocol, store = self._protocol, self._store
        outgoing = protocol.take_outgoing()
        if not outgoing and protocol.next_in == store.session.next_in:
            return
        numbers = {"next_in": protocol.next_in, "next_out": protocol.next_out}
        store.commit(outgoing, reported=self._feed.marks, **numbers)
        for message in outgoing:
            is_gap_fill = message.type == Type.SequenceReset
            for each in store.resent(message) if is_gap_fill else [message]:
                self._line.write(each)
