"""QuickFIX's side of one connection: validation, numbering, gaps, heartbeats and rejects.

QuickFIX's own acceptor listens on every interface, knows only the users that it started with, and
stores only in files. So its session is given no socket and no store. The gateway feeds it, and
collects what it would send.
"""

import re
from collections import deque
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import cache
from importlib.metadata import files
from typing import Any

import quickfix

from core.refusals import Refusal
from matching.fix import rejects
from matching.fix.messages import COMP_ID, DATA_LENGTHS, VERSION, Field, Message, decode
from matching.fix.tags import Tag, Type

# QuickFIX ends a session, and forgets its numbers, when its week is out. Each connection is given
# a week that began the day before, and must end sooner than this.
LONGEST_CONNECTION = timedelta(days=4)
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
# It trusts the length of a data field, and a wrong one aborts the process.
_WITHHELD = {*DATA_LENGTHS, *DATA_LENGTHS.values(), Tag.Password, Tag.NewPassword}


@cache
def dictionary_path() -> str:
    return next(
        str(each.locate()) for each in files("quickfix-py") or () if each.name == "FIX44.xml"
    )


class _Collector(quickfix.Application):
    """An exception in one of these methods would end the process, so they only take notes."""

    def __init__(self) -> None:
        super().__init__()
        self.incoming: list[str] = []
        self.outgoing: list[tuple[str, tuple[Field, ...]]] = []
        self.body: tuple[Field, ...] = ()

    def fromApp(self, message: Any, session_id: Any) -> None:
        self.incoming.append(message.toString())

    def toAdmin(self, message: Any, session_id: Any) -> None:
        self.outgoing.append((message.toString(), self.body))

    def _ignore(self, *arguments: Any) -> None:
        pass

    toApp = toAdmin
    onCreate = onLogon = onLogout = fromAdmin = _ignore


class Protocol:
    """Use it from one thread, and close it before making another for the same user."""

    def __init__(self, code: str, *, next_in: int, next_out: int) -> None:
        self._requests: deque[Message] = deque()
        self._has_logged_out = False
        self._collector = _Collector()
        session_id = quickfix.SessionID(VERSION, COMP_ID, code)
        # The acceptor is never started. It is the only way to make a session, which it then owns.
        self._parts = (self._collector, quickfix.MemoryStoreFactory(), _settings(session_id))
        self._owner = quickfix.SocketAcceptorBase(*self._parts)
        self._session = quickfix.Session.lookupSession(session_id)
        self._session.setNextTargetMsgSeqNum(next_in)
        self._session.setNextSenderMsgSeqNum(next_out)

    def close(self) -> None:
        del self._session, self._owner

    @property
    def is_logged_on(self) -> bool:
        return not self._has_logged_out and self._session.isLoggedOn()

    @property
    def has_outgoing(self) -> bool:
        return bool(self._collector.outgoing)

    @property
    def next_in(self) -> int:
        """A request counts as received only once it is answered."""
        return self._requests[0].number if self._requests else self._session.getExpectedTargetNum()

    @property
    def next_out(self) -> int:
        return self._session.getExpectedSenderNum()

    @property
    def request(self) -> Message | None:
        """The oldest application message that has passed every check and has no answer yet."""
        return self._requests[0] if self._requests else None

    def mark_answered(self) -> None:
        self._requests.popleft()

    def receive(self, message: Message) -> None:
        if not re.fullmatch("[0-9]{1,18}", message.get(Tag.MsgSeqNum)):
            raise Refusal("no_number", "MsgSeqNum (34) is missing, or is not a number.")
        if message.type == Type.ResendRequest:
            message = _from_one_at_least(message)
        text = message.without(_WITHHELD).encode().decode()
        with suppress(quickfix.InvalidMessage):  # Garbled, and so ignored.
            self._session.next(text, quickfix.UtcTimeStamp.now())
        self._requests.extend(map(decode, self._collector.incoming))
        self._collector.incoming.clear()
        sent = (decode(text) for text, _ in self._collector.outgoing)
        if message.type == Type.ResendRequest and any(map(_fills_no_gap, sent)):
            cause = "No message of that range has been sent."
            self.send(rejects.session(message, rejects.Fault.OUT_OF_RANGE, Tag.BeginSeqNo, cause))

    def keep_time(self) -> None:
        self._session.next(quickfix.UtcTimeStamp.now())

    def send(self, message: Message) -> None:
        """QuickFIX writes the header. The body goes as it is, with its groups in order."""
        envelope = quickfix.Message()
        envelope.getHeader().setField(quickfix.MsgType(str(message.type)))
        self._collector.body = message.fields
        self._session.send(envelope)
        self._collector.body = ()

    def log_out(self, text: str) -> None:
        self._session.logout(text)
        self.keep_time()

    def take_outgoing(self) -> list[Message]:
        """A resend request is answered by one gap fill, for the caller to put its messages into."""
        taken = []
        for text, body in self._collector.outgoing:
            head = decode(text)
            taken.append(Message(head.type, head.fields + body))
            self._has_logged_out |= head.type == Type.Logout
        self._collector.outgoing.clear()
        return taken


def _from_one_at_least(request: Message) -> Message:
    """Some engines ask for everything from 0, for which QuickFIX would skip a number."""
    fields = (
        (tag, "1" if tag == Tag.BeginSeqNo and re.fullmatch("0+", value) else value)
        for tag, value in request.fields
    )
    return Message(request.type, tuple(fields), request.version)


def _fills_no_gap(sent: Message) -> bool:
    return sent.type == Type.SequenceReset and sent.number >= int(sent.get(Tag.NewSeqNo))


def _settings(session_id: Any) -> Any:
    today = datetime.now(UTC).weekday()
    values = quickfix.Dictionary()
    for name, value in {
        "ConnectionType": "acceptor",
        "DataDictionary": dictionary_path(),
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
