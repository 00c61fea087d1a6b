"""QuickFIX's side of one connection: validation, numbering, gaps, heartbeats and rejects.

QuickFIX's own acceptor listens on every interface, knows only the users that it started with, and
stores only in files. So its session is given no socket and no store. The gateway feeds it, and
collects what it would send. The gateway numbers what goes out, so that nothing of QuickFIX's
overtakes the answers to earlier requests.
"""

import re
import time
from collections import deque
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from functools import cache, lru_cache
from importlib.metadata import files
from operator import itemgetter
from threading import Lock
from typing import Any

import quickfix

from core.refusals import Refusal
from matching.fix import rejects
from matching.fix.line import Arrival
from matching.fix.messages import COMP_ID, DATA_LENGTHS, VERSION, Message, decode, sending_time
from matching.fix.tags import Tag, Type

# QuickFIX ends a session, and forgets its numbers, when its week is out. Each connection is given
# a week that began the day before, and must end sooner than this.
LONGEST_CONNECTION = timedelta(days=4)
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
# It trusts the length of a data field, and a wrong one aborts the process.
_WITHHELD = {*DATA_LENGTHS, *DATA_LENGTHS.values(), Tag.Password, Tag.NewPassword}
MOST_SKEW_SECONDS = 120
_LONGEST_TICK_SECONDS = 2
_SESSION_TYPES = set("012345A")
_NUMBER = re.compile("[0-9]{1,18}")
_OWN_HEADER = {Tag.MsgSeqNum, Tag.SenderCompID, Tag.SendingTime, Tag.TargetCompID}
_KEPT: list[object] = []
_TAG_OF = itemgetter(0)
_making = Lock()


@cache
def dictionary_path() -> str:
    return next(
        str(each.locate()) for each in files("quickfix-py") or () if each.name == "FIX44.xml"
    )


class _Collector(quickfix.Application):
    """An exception in one of these methods would end the process, so they only take notes."""

    def __init__(self) -> None:
        super().__init__()
        # In order: requests that have passed, and the text of what QuickFIX would send.
        self.notes: list[Message | str] = []
        self.expected: Message | None = None  # If it passes, it need not be read a second time.

    def fromApp(self, message: Any, session_id: Any) -> None:
        self.notes.append(self.expected or decode(message.toString()))
        self.expected = None

    def toAdmin(self, message: Any, session_id: Any) -> None:
        self.notes.append(message.toString())
        self.expected = None

    def fromAdmin(self, message: Any, session_id: Any) -> None:
        self.expected = None

    def _ignore(self, *arguments: Any) -> None:
        pass

    toApp = toAdmin
    onCreate = onLogon = onLogout = _ignore


class Protocol:
    """Use it from one thread, and close it before making another for the same user."""

    def __init__(self, code: str, *, next_in: int, next_out: int) -> None:
        self._code, self._next_out = code, next_out
        # Requests with no answer yet, and behind them whatever QuickFIX has said since.
        self._waiting: deque[Message | str] = deque()
        self._outgoing: list[Message] = []
        self._has_logged_out = False
        self._heartbeat_seconds, self._sent_at, self._told_of_sending_at = 1, 0.0, 0.0
        self._attended_at = time.monotonic()  # When QuickFIX could last have heard the client.
        self._collector = _Collector()
        with _making:
            self._parts, self._session = _new_session(code, self._collector, has_dictionary=False)
            self._session.setDataDictionaryProvider(_dictionaries())
        self._session.setNextTargetMsgSeqNum(next_in)

    def close(self) -> None:
        del self._session
        self._parts.pop()  # The owner goes before what it uses.

    @property
    def is_logged_on(self) -> bool:
        return not self._has_logged_out and bool(self._waiting or self._session.isLoggedOn())

    @property
    def has_outgoing(self) -> bool:
        return bool(self._outgoing)

    @property
    def next_in(self) -> int:
        """A request counts as received only once it is answered."""
        request = self.request
        return request.number if request else self._session.getExpectedTargetNum()

    @property
    def next_out(self) -> int:
        return self._next_out

    @property
    def tick_seconds(self) -> float:
        """How often `keep_time` must be called."""
        return min(max(self._heartbeat_seconds / 20, 0.1), _LONGEST_TICK_SECONDS)

    @property
    def request(self) -> Message | None:
        """The oldest application message that has passed every check and has no answer yet."""
        return first if self._waiting and isinstance(first := self._waiting[0], Message) else None

    @property
    def requests(self) -> Iterator[Message]:
        """It, and those that came straight after it."""
        for each in self._waiting:
            if isinstance(each, str):
                return
            yield each

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def mark_answered(self) -> None:
        self._waiting.popleft()
        while self._waiting and isinstance(text := self._waiting[0], str):
            self._waiting.popleft()
            self.send(decode(text).without(_OWN_HEADER))

    def is_ready_for(self, message: Message) -> bool:
        """Only a sound request is taken ahead of the answers to earlier ones."""
        return not self._waiting or (
            isinstance(self._waiting[-1], Message)
            and message.type not in _SESSION_TYPES
            and _NUMBER.fullmatch(message.get(Tag.MsgSeqNum)) is not None
            and self._session.isLoggedOn()
        )

    def receive(self, message: Message, arrival: Arrival | None = None) -> list[Message]:
        """Returns the requests that have passed. With no arrival, SendingTime is judged now."""
        session, collector = self._session, self._collector
        if not _NUMBER.fullmatch(message.get(Tag.MsgSeqNum)):
            raise Refusal("no_number", "MsgSeqNum (34) is missing, or is not a number.")
        if message.type == Type.ResendRequest:
            message = _from_one_at_least(message)
        elif message.type == Type.Logon and _NUMBER.fullmatch(message.get(Tag.HeartBtInt)):
            self._heartbeat_seconds = int(message.get(Tag.HeartBtInt))
        if not _WITHHELD.isdisjoint(map(_TAG_OF, message.fields)):
            message = message.without(_WITHHELD)
        earliest, latest = _sending_times(arrival) if arrival else ("", "")
        # QuickFIX would judge it by the time that it is now, so it is asked only for its answer.
        session.setCheckLatency(not earliest <= message.get(Tag.SendingTime) <= latest)
        session.setNextSenderMsgSeqNum(self._next_out)
        self._excuse_absence()
        collector.expected = message if message.number == session.getExpectedTargetNum() else None
        try:  # noqa: SIM105
            session.next(message.encode().decode(), quickfix.UtcTimeStamp.now())
        except quickfix.InvalidMessage:
            pass  # Garbled, and so ignored.
        said = len(self._outgoing)
        passed = self._take_notes()
        if message.type == Type.ResendRequest and any(map(_fills_no_gap, self._outgoing[said:])):
            cause = "No message of that range has been sent."
            self.send(rejects.session(message, rejects.Fault.OUT_OF_RANGE, Tag.BeginSeqNo, cause))
        return passed

    def keep_time(self) -> None:
        """Only when all that has come has been received, or the client would seem silent."""
        self._session.setNextSenderMsgSeqNum(self._next_out)
        self._session.next(quickfix.UtcTimeStamp.now())
        self._attended_at = time.monotonic()
        self._take_notes()

    def keep_alive(self) -> None:
        """In its place, while the gateway is behind."""
        if time.monotonic() - self._sent_at >= self._heartbeat_seconds - self.tick_seconds:
            self.send(Message(Type.Heartbeat, ()))

    def send(self, message: Message) -> None:
        self.send_all([message])

    def send_all(self, messages: Iterable[Message]) -> None:
        """Each body goes as it is, with its groups in order."""
        rest = ((Tag.SenderCompID, COMP_ID), sending_time(), (Tag.TargetCompID, self._code))
        for message in messages:
            fields = ((Tag.MsgSeqNum, str(self._next_out)), *rest, *message.fields)
            self._queue(Message(message.type, fields))
            self._next_out += 1
        if self._sent_at - self._told_of_sending_at > self.tick_seconds:
            self._put_off_heartbeat()

    def log_out(self, text: str) -> None:
        self.send(Message.of(Type.Logout, {Tag.Text: text}))

    def take_outgoing(self) -> list[Message]:
        """A resend request is answered by one gap fill, for the caller to put its messages into."""
        taken, self._outgoing = self._outgoing, []
        return taken

    def _queue(self, message: Message) -> None:
        self._outgoing.append(message)
        self._sent_at = time.monotonic()
        self._has_logged_out |= message.type == Type.Logout

    def _take_notes(self) -> list[Message]:
        passed = []
        if not self._waiting:
            self._next_out = self._session.getExpectedSenderNum()
        for note in self._collector.notes:
            if isinstance(note, Message):
                passed.append(note)
            elif not self._waiting:
                self._queue(decode(note))
                continue
            elif passed and len(passed) == len(self._waiting):
                self._next_out = decode(note).number  # QuickFIX has counted it too soon.
            self._waiting.append(note)
        self._collector.notes.clear()
        return passed

    def _excuse_absence(self) -> None:
        """To QuickFIX a faulty or repeated message is silence, which the gateway's delay adds to.

        So it is first given a sound one that changes nothing: a reset to the number it expects.
        """
        before, self._attended_at = self._attended_at, time.monotonic()
        if self._attended_at - before > self._heartbeat_seconds / 2 and self._session.isLoggedOn():
            number = self._session.getExpectedTargetNum()
            header = {
                Tag.MsgSeqNum: number,
                Tag.SenderCompID: self._code,
                Tag.TargetCompID: COMP_ID,
            }
            reset = Message.of(Type.SequenceReset, header, {Tag.NewSeqNo: number})
            text = reset.with_header([sending_time()]).encode().decode()
            self._session.next(text, quickfix.UtcTimeStamp.now())

    def _put_off_heartbeat(self) -> None:
        """QuickFIX times its heartbeats from the last message that it thinks it has sent."""
        envelope = quickfix.Message()
        envelope.getHeader().setField(quickfix.MsgType(str(Type.Heartbeat)))
        self._session.send(envelope)
        self._collector.notes.clear()
        self._told_of_sending_at = self._sent_at


@lru_cache(maxsize=64)
def _sending_times(arrival: Arrival) -> tuple[str, str]:
    """The first and the last that are in time. As text they compare just as well."""
    first, last = arrival.earliest - MOST_SKEW_SECONDS, arrival.latest + MOST_SKEW_SECONDS
    written = [time.strftime("%Y%m%d-%H:%M:%S", time.gmtime(each)) for each in (first, last)]
    return written[0], written[1]


@cache
def _dictionaries() -> Any:
    """Every session shares those of one that is never used. Its own would take 3 MB and 40 ms."""
    parts, session = _new_session("-", _Collector(), has_dictionary=True)
    parts[-1].thisown = False  # At exit it would be destroyed after what it uses.
    _KEPT.append(parts)
    return session.getDataDictionaryProvider()


def _new_session(code: str, collector: _Collector, *, has_dictionary: bool) -> tuple[list, Any]:
    """The acceptor is never started. It is the only way to make a session, which it then owns."""
    session_id = quickfix.SessionID(VERSION, COMP_ID, code)
    parts = [collector, quickfix.MemoryStoreFactory(), _settings(session_id, has_dictionary)]
    parts.append(quickfix.SocketAcceptorBase(*parts))
    return parts, quickfix.Session.lookupSession(session_id)


def _from_one_at_least(request: Message) -> Message:
    """Some engines ask for everything from 0, for which QuickFIX would skip a number."""
    fields = (
        (tag, "1" if tag == Tag.BeginSeqNo and re.fullmatch("0+", value) else value)
        for tag, value in request.fields
    )
    return Message(request.type, tuple(fields), request.version)


def _fills_no_gap(sent: Message) -> bool:
    return sent.type == Type.SequenceReset and sent.number >= int(sent.get(Tag.NewSeqNo))


def _settings(session_id: Any, has_dictionary: bool) -> Any:
    today = datetime.now(UTC).weekday()
    values = quickfix.Dictionary()
    for name, value in {
        "ConnectionType": "acceptor",
        "UseDataDictionary": "Y" if has_dictionary else "N",
        "DataDictionary": dictionary_path(),
        "MaxLatency": str(MOST_SKEW_SECONDS),
        "ValidateUserDefinedFields": "N",
        "PersistMessages": "N",
        "StartDay": _WEEKDAYS[today - 1],
        "StartTime": "00:00:00",
        "EndDay": _WEEKDAYS[today - 2],
        "EndTime": "23:59:59",
    }.items():
        values.setString(name, value)
    settings = quickfix.SessionSettings()
    settings.set(session_id, values)
    return settings
