"""The gateway's loop: wait for the lock, then listen, and give each connection a thread."""

import errno
import logging
import os
import socket
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from threading import BoundedSemaphore, Event, Lock, Thread

from django.conf import settings
from django.db import connection

from core import clock, heartbeats, locks
from core.connections import CONNECTION_ERRORS
from core.refusals import Refusal
from matching import market_data
from matching.fix import COMPONENT, changes, logon, store
from matching.fix.conversation import POLL_SECONDS, Shared, converse
from matching.fix.crew import Crew
from matching.fix.line import Line
from matching.fix.messages import Message
from matching.fix.tags import Tag, Type
from matching.fix.throttle import Throttle
from matching.fix.watch import Watch
from members.models import User

logger = logging.getLogger(__name__)
logger.setLevel(logging.INFO)  # Nothing else tells the operator where it listens.

STANDBY_SECONDS = 0.25
IDLE_SECONDS = 0.25
RETRY_SECONDS = 1
LOGON_SECONDS = 10
# A client that reconnects at once may find its last connection still ending.
HANDOVER_SECONDS = 2
STOP_SECONDS = 5
PRUNE_SECONDS = 3600
MOST_SOCKETS = 500
# Each has a database connection, however many sessions there are. Senders take requests to the
# market, doormen check passwords, and readers follow the feeds. Clerks commit, and wait for none.
SENDERS, DOORMEN, READERS, CLERKS = 6, 2, 3, 3
# Held, by user, for a connection and for the cancels that its end leaves owing. They outlast a
# `Gateway`, as one of its connections may, and QuickFIX has one session of a name in a process.
_turns: dict[int, Lock] = {}
HIGHEST_PORT = 65535
# A gateway that hangs, or is cut off, loses its connection and so its lock to the standby.
_SESSION = "SET idle_session_timeout = '20s'"


def run(stop: Event, *, host: str, port: int) -> None:
    """Serve, or stand by while another gateway does, until `stop` is set."""
    complaint, beat_at = "", 0.0
    while not stop.is_set():
        try:
            if not locks.try_to_hold(locks.Lock.FIX_GATEWAY):
                if time.monotonic() - beat_at >= heartbeats.INTERVAL_SECONDS:
                    heartbeats.send(COMPONENT, is_standby=True)
                    beat_at = time.monotonic()
                stop.wait(STANDBY_SECONDS)
                continue
            with _listen(host, port) as listener:
                complaint = ""
                taken = listener.getsockname()[1]
                logger.info("The FIX gateway is listening on %s, port %d.", host, taken)
                Gateway(listener).serve(stop)
        except Refusal as refusal:
            if complaint != (complaint := refusal.message):
                logger.error("%s", complaint)
        except CONNECTION_ERRORS as error:
            logger.warning("The database failed: %s", str(error).strip().partition("\n")[0])
        connection.close()  # With it goes the lock, to a standby that may fare better.
        stop.wait(RETRY_SECONDS)
    connection.close()


def _listen(host: str, port: int) -> socket.socket:
    if port > HIGHEST_PORT:
        raise Refusal("bad_port", f"NOVATE_FIX_PORT must be at most {HIGHEST_PORT}, not {port}.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=MOST_SOCKETS)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = (
                f"FIX port {port} is already in use on {host}. The FIX gateway waits for it, and "
                "all else runs. Choose another with NOVATE_FIX_PORT."
            )
            raise Refusal("port_in_use", message) from error
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        message = f"The FIX gateway cannot listen on {host}, port {port}: {cause}."
        raise Refusal("cannot_listen", message) from error


class Gateway:
    """The gateway for as long as the database connection that holds its lock lasts."""

    def __init__(self, listener: socket.socket) -> None:
        self._listener = listener
        self._ending = Event()
        self._threads: list[Thread] = []
        self._seats = BoundedSemaphore(settings.NOVATE_FIX_SESSIONS)
        self._throttles: dict[int, Throttle] = defaultdict(Throttle)
        self._may_owe_cancels = Event()
        self._senders, self._readers = Crew(SENDERS), Crew(READERS)
        self._doormen, self._clerks = Crew(DOORMEN), Crew(CLERKS)
        with connection.cursor() as cursor:
            cursor.execute(_SESSION)
        store.take_over()
        self._may_owe_cancels.set()
        self._watch = Watch()

    def serve(self, stop: Event) -> None:
        helpers = [_started(self._keep_house), _started(self._accept)]
        try:
            self._keep_watch(stop)
            heartbeats.forget(COMPONENT)
        finally:
            self._ending.set()
            self._may_owe_cancels.set()
            self._watch.wake_all()
            with suppress(OSError):
                self._listener.shutdown(socket.SHUT_RDWR)
            deadline = time.monotonic() + STOP_SECONDS
            for threads in (helpers, self._threads):
                for thread in threads:
                    thread.join(max(deadline - time.monotonic(), 0))
            for crew in (self._doormen, self._senders, self._readers, self._clerks):
                crew.close(max(deadline - time.monotonic(), 0))

    def _keep_watch(self, stop: Event) -> None:
        """The worker says when orders have changed. All else is found by looking now and then."""
        beat_at, change = 0.0, market_data.NO_CHANGE_YET
        while not stop.is_set():
            is_due = time.monotonic() - beat_at >= heartbeats.INTERVAL_SECONDS
            if is_due or self._watch.is_wanted:
                self._watch.look()  # It also shows that the lock is still held.
            if is_due:
                heartbeats.send(COMPONENT)
                beat_at = time.monotonic()
            if self._watch.is_wanted:
                stop.wait(POLL_SECONDS)
                change = market_data.next_change(change, seconds=IDLE_SECONDS)
            else:
                stop.wait(IDLE_SECONDS)

    def _accept(self) -> None:
        self._listener.settimeout(RETRY_SECONDS)
        most = max(MOST_SOCKETS, 2 * settings.NOVATE_FIX_SESSIONS)
        while not self._ending.is_set():
            try:
                peer, address = self._listener.accept()
            except OSError as error:
                if not isinstance(error, TimeoutError | ConnectionError):
                    self._ending.wait(IDLE_SECONDS)  # As when no more files may be opened.
                continue
            self._threads = [thread for thread in self._threads if thread.is_alive()]
            if len(self._threads) >= most:
                peer.close()
            else:
                self._threads.append(_started(partial(self._receive, peer, address[0])))

    def _receive(self, peer: socket.socket, address: str) -> None:
        with peer, closing(Line(peer, address)) as line:
            peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            first, deadline = None, time.monotonic() + LOGON_SECONDS
            while not first and time.monotonic() < deadline and not self._ending.is_set():
                first = line.read(IDLE_SECONDS)
            # With no seat free, the client just tries again.
            if first and first.type == Type.Logon and self._seats.acquire(timeout=HANDOVER_SECONDS):
                try:
                    self._admit(line, first)
                except Refusal as refusal:
                    self._clerks.do(partial(store.skip_number, first.get(Tag.SenderCompID)))
                    line.write(logon.refusal_of(first, refusal))
                finally:
                    self._seats.release()

    def _admit(self, line: Line, first: Message) -> None:
        user = self._doormen.do(partial(self._check_logon, line, first))
        turn = _turns.setdefault(user.pk, Lock())
        # A second connection is closed without a word, which would take one of the first's numbers.
        if not turn.acquire(timeout=HANDOVER_SECONDS):
            return
        watch = self._watch
        shared = Shared(self._senders, self._readers, self._clerks, self._throttles[user.pk], watch)
        try:
            self._cancel_if_owed(user.pk)
            try:
                converse(
                    line, first, user, latest=lambda: watch.latest, stop=self._ending, shared=shared
                )
            finally:
                with suppress(Refusal):
                    self._cancel_if_owed(user.pk)
        finally:
            turn.release()
            self._may_owe_cancels.set()

    def _check_logon(self, line: Line, first: Message) -> User:
        """A password is slow to check, so in a crowd none is spent on a client that has left."""
        has_waited = time.time() - line.arrival.latest > HANDOVER_SECONDS
        if (has_waited and line.is_abandoned()) or self._ending.is_set():
            raise ConnectionResetError
        return logon.admit(first, now=clock.now(), address=line.address)

    def _cancel_if_owed(self, user_id: int) -> None:
        if self._clerks.do(changes.owed_cancels().filter(user=user_id).exists):
            self._senders.do(partial(changes.cancel_after_disconnect, user_id))

    def _keep_house(self) -> None:
        prune_at = 0.0
        while not self._ending.is_set():
            try:
                if self._may_owe_cancels.is_set():
                    self._may_owe_cancels.clear()
                    self._cancel_for_the_lost()
                if time.monotonic() >= prune_at and not self._readers.do(store.prune):
                    prune_at = time.monotonic() + PRUNE_SECONDS
            except CONNECTION_ERRORS:
                self._may_owe_cancels.set()
            if not self._ending.wait(RETRY_SECONDS):
                self._may_owe_cancels.wait(max(prune_at - time.monotonic(), 0))

    def _cancel_for_the_lost(self) -> None:
        """Those whose gateway died, or whose connection ended while the market was out of reach."""
        owed = changes.owed_cancels().values_list("user", flat=True)
        for user_id in self._clerks.do(lambda: list(owed)):
            if not (turn := _turns.setdefault(user_id, Lock())).acquire(blocking=False):
                self._may_owe_cancels.set()
                continue
            try:
                self._cancel_if_owed(user_id)
            except Refusal:
                self._may_owe_cancels.set()
            finally:
                turn.release()


def _started(work: Callable[[], None]) -> Thread:
    def guarded() -> None:
        try:
            work()
        except (OSError, store.Superseded, *CONNECTION_ERRORS):
            pass  # The client logs on again, and carries on from what was committed.
        except Exception:
            logger.exception("A FIX connection failed.")

    thread = Thread(target=guarded, daemon=True)
    thread.start()
    return thread
