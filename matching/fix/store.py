"""A session's numbers and sent messages.

They commit together with the marks of what has been reported, and before anything is sent. So
whenever a gateway dies, an execution is either in one stored message or still to be reported.
"""

from collections.abc import Iterator, Sequence
from uuid import uuid4

from django.db import connection, transaction
from django.db.models import F, QuerySet

from matching.fix import marks
from matching.fix.marks import Marks
from matching.fix.messages import Message, decode, sending_time
from matching.fix.models import SentMessage, Session
from matching.fix.tags import Tag, Type
from members.models import User

# The rest, quote requests among them, would be stale. A gap fill stands in for them.
_WORTH_RESENDING = {
    Type.Reject,
    Type.ExecutionReport,
    Type.OrderCancelReject,
    Type.BusinessMessageReject,
    Type.OrderMassCancelReport,
    Type.QuoteRequestReject,
}
_RESENT_AT_ONCE = 1000
# Or a gateway that hangs in mid-commit would keep the session's row from its standby.
_SESSION = "SET idle_in_transaction_session_timeout = '20s'"


class Superseded(Exception):
    """Another gateway has taken the session over."""


def take_over() -> None:
    """From here on, no connection of an earlier gateway can commit."""
    Session.objects.exclude(connection=None).update(connection=None)


def skip_number(code: str) -> None:
    """Engines count the Logout that refuses a logon, and would find our next number too low."""
    Session.objects.filter(user__code=code, connection=None).update(next_out=F("next_out") + 1)


class Store:
    """One connection's hold on its user's session."""

    def __init__(self, user: User) -> None:
        with connection.cursor() as cursor:
            cursor.execute(_SESSION)
        if not Session.objects.filter(user=user).update(connection=(token := uuid4())):
            first = marks.start_of_day() if user.is_drop_copy else marks.latest()
            Session.objects.create(user=user, connection=token, **_stored(first))
        self._held: QuerySet[Session] = Session.objects.filter(user=user, connection=token)
        self.session = self._held.get()

    def marks(self) -> Marks:
        session, quote_request_id = self.session, marks.latest().quote_request_id
        return Marks(session.event_id, session.movement_id, session.bust_id, quote_request_id)

    def commit(
        self, outgoing: Sequence[Message], *, next_in: int, next_out: int, reported: Marks
    ) -> None:
        session, was_reset = self.session, False
        rows: list[SentMessage] = []
        for message in outgoing:
            if message.type == Type.SequenceReset:
                continue
            if message.number < session.next_out:
                rows, was_reset = [], True
            session.next_out = message.number + 1
            if message.type in _WORTH_RESENDING:
                text = message.encode().decode()
                rows.append(SentMessage(session=session, number=message.number, text=text))
        if next_out < session.next_out:
            rows, was_reset = [], True
        session.next_in, session.next_out = next_in, next_out
        with transaction.atomic():
            self._update(next_in=next_in, next_out=next_out, **_stored(reported))
            if was_reset:
                session.sent.all().delete()
            SentMessage.objects.bulk_create(rows)

    def set_cancel_on_disconnect(self, is_on: bool) -> None:
        self._update(cancels_on_disconnect=is_on)

    def release(self) -> None:
        self._held.update(connection=None)

    def resent(self, gap_fill: Message) -> Iterator[Message]:
        """The stored messages of the gap fill's range, with smaller gap fills between them."""
        number, end = gap_fill.number, int(gap_fill.get(Tag.NewSeqNo))
        stored = self.session.sent.filter(number__lt=end)
        while some := list(stored.filter(number__gte=number).order_by("number")[:_RESENT_AT_ONCE]):
            for row in some:
                if number < row.number:
                    yield _gap_fill(gap_fill, number, row.number)
                yield _again(decode(row.text))
                number = row.number + 1
        if number < end:
            yield _gap_fill(gap_fill, number, end)

    def _update(self, **values: int) -> None:
        if not self._held.update(**values):
            raise Superseded


def _stored(reported: Marks) -> dict[str, int]:
    return {name: getattr(reported, name) for name in ("event_id", "movement_id", "bust_id")}


def _gap_fill(pattern: Message, number: int, end: int) -> Message:
    changed: dict[int, str] = {Tag.MsgSeqNum: str(number), Tag.NewSeqNo: str(end)}
    fields = tuple((tag, changed.get(tag, value)) for tag, value in pattern.fields)
    return Message(pattern.type, fields).with_header([sending_time()])


def _again(first: Message) -> Message:
    first_sent = (Tag.OrigSendingTime, first.get(Tag.SendingTime))
    return first.with_header([(Tag.PossDupFlag, "Y"), sending_time(), first_sent])
