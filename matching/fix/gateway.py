"""The gateway's loop: wait for the lock, then listen, and give each connection a thread."""

import errno
import logging
import os
import socket
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing, suppress
from threading import BoundedSemaphore, Event, Lock, Thread

from django.conf import settings
from django.db import connection

from core import clock, heartbeats, locks
from core.connections import CONNECTION_ERRORS
from core.refusals import Refusal
from matching.fix import COMPONENT, changes, logon, marks, store
from matching.fix.conversation import POLL_SECONDS, converse
from matching.fix.line import Line
from matching.fix.messages import Message
from matching.fix.tags import Tag, Type

logger = logging.getLogger(__name__)
logger.setLevel(logging.INFO)  # Nothing else tells the operator where it listens.

STANDBY_SECONDS = 0.1
IDLE_SECONDS = 0.25
RETRY_SECONDS = 1
LOGON_SECONDS = 10
# A client that reconnects at once may find its last connection still ending.
HANDOVER_SECONDS = 2
STOP_SECONDS = 5
MOST_SOCKETS = 500
HIGHEST_PORT = 65535
# A gateway that hangs, or is cut off, loses its connection and so its lock to the standby.
_SESSION = "SET idle_session_timeout = '20s'"


def run(stop: Event, *, host: str, port: int) -> None:
    """Serve, or stand by while another gateway does, until `stop` is set."""
    complaint = ""
    while not stop.is_set():
        try:
            if not locks.try_to_hold(locks.Lock.FIX_GATEWAY):
                heartbeats.send(COMPONENT, is_standby=True)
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
        return socket.create_server((host, port), family=family)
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
        # Held, by user, for a connection and for the cancels that its end leaves owing.
        self._turns: dict[int, Lock] = defaultdict(Lock)
        with connection.cursor() as cursor:
            cursor.execute(_SESSION)
        store.take_over()
        self._latest = marks.latest()

    def serve(self, stop: Event) -> None:
        self._start(self._cancel_for_the_lost)
        beat_at = 0.0
        try:
            while not stop.is_set():
                self._threads = [thread for thread in self._threads if thread.is_alive()]
                self._accept(POLL_SECONDS if len(self._threads) > 1 else IDLE_SECONDS)
                # One query for all the connections. It also shows that the lock is still held.
                self._latest = marks.latest()
                if time.monotonic() - beat_at >= heartbeats.INTERVAL_SECONDS:
                    heartbeats.send(COMPONENT)
                    beat_at = time.monotonic()
            heartbeats.forget(COMPONENT)
        finally:
            self._ending.set()
            deadline = time.monotonic() + STOP_SECONDS
            for thread in self._threads:
                thread.join(max(deadline - time.monotonic(), 0))

    def _accept(self, seconds: float) -> None:
        self._listener.settimeout(seconds)
        with suppress(TimeoutError, ConnectionError):
            peer, address = self._listener.accept()
            if len(self._threads) > MOST_SOCKETS:
                peer.close()
                return
            peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
            self._start(lambda: self._receive(Line(peer, address[0])))

    def _start(self, work: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                work()
            except (OSError, store.Superseded, *CONNECTION_ERRORS):
                pass  # The client logs on again, and carries on from what was committed.
            except Exception:
                logger.exception("A FIX connection failed.")
            finally:
                connection.close()

        thread = Thread(target=guarded, daemon=True)
        self._threads.append(thread)
        thread.start()

    def _receive(self, line: Line) -> None:
        with closing(line):
            first, deadline = None, time.monotonic() + LOGON_SECONDS
            while not first and time.monotonic() < deadline and not self._ending.is_set():
                first = line.read(IDLE_SECONDS)
            # Each seat is a database connection. With none free, the client just tries again.
            if first and first.type == Type.Logon and self._seats.acquire(timeout=HANDOVER_SECONDS):
                try:
                    self._admit(line, first)
                except Refusal as refusal:
                    store.skip_number(first.get(Tag.SenderCompID))
                    line.write(logon.refusal_of(first, refusal))
                finally:
                    connection.close()
                    self._seats.release()

    def _admit(self, line: Line, first: Message) -> None:
        user = logon.admit(first, now=clock.now(), address=line.address)
        turn = self._turns[user.pk]
        # A second connection is closed without a word, which would take one of the first's numbers.
        if not turn.acquire(timeout=HANDOVER_SECONDS):
            return
        try:
            changes.cancel_after_disconnect(user.pk)
            try:
                converse(line, first, user, latest=lambda: self._latest, stop=self._ending)
            finally:
                with suppress(Refusal):
                    changes.cancel_after_disconnect(user.pk)
        finally:
            turn.release()

    def _cancel_for_the_lost(self) -> None:
        """Those whose gateway died, or whose connection ended while the market was out of reach."""
        while True:
            try:
                for user_id in changes.owed_cancels().values_list("user", flat=True):
                    if (turn := self._turns[user_id]).acquire(blocking=False):
                        try:
                            with suppress(Refusal):
                                changes.cancel_after_disconnect(user_id)
                        finally:
                            turn.release()
            except CONNECTION_ERRORS:
                connection.close()
            if self._ending.wait(RETRY_SECONDS):
                return
