"""A session's numbers and sent messages.

They commit together with the marks of what has been reported, and before anything is sent. So
whenever a gateway dies, an execution is either in one stored message or still to be reported.
"""

import json
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from uuid import uuid4

from django.conf import settings
from django.db import connection, transaction
from django.db.models import F, QuerySet

from contracts.days import current_day
from core import prepared
from matching.fix import marks
from matching.fix.marks import Marks
from matching.fix.messages import Message, decode, sending_time
from matching.fix.models import RefusedRequest, Session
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
_PATIENCE = "SET LOCAL idle_in_transaction_session_timeout = '20s'"
# One statement, so one trip to the server. It writes nothing for a connection that is superseded.
_COMMIT = """
    WITH held AS (
        UPDATE fix_session SET (next_in, next_out, event_id, movement_id, bust_id) = (
            %(next_in)s, %(next_out)s, %(event_id)s, %(movement_id)s, %(bust_id)s)
        WHERE user_id = %(user)s AND connection = %(token)s RETURNING user_id
    ), sent AS (
        INSERT INTO fix_sentmessage (session_id, number, text)
        SELECT user_id, key::bigint, value FROM held, json_each_text(%(sent)s::json)
    ), refused AS (
        INSERT INTO fix_refusedrequest (user_id, client_order_id, day, code, text, order_id)
        SELECT user_id, r->>0, (r->>1)::date, r->>2, r->>3, (r->>4)::bigint
        FROM held, jsonb_array_elements(%(refused)s::jsonb) r ON CONFLICT DO NOTHING
    ) SELECT user_id FROM held
"""
_PRUNED_AT_ONCE = 10_000
# Ids rise with time, so the oldest are found without an index of their own.
_PRUNE = """
    DELETE FROM fix_sentmessage WHERE sent_at < now() - make_interval(days => %s)
    AND id IN (SELECT id FROM fix_sentmessage ORDER BY id LIMIT %s)
"""


class Superseded(Exception):
    """Another gateway has taken the session over."""


def take_over() -> None:
    """From here on, no connection of an earlier gateway can commit."""
    Session.objects.exclude(connection=None).update(connection=None)


def skip_number(code: str) -> None:
    """Engines count the Logout that refuses a logon, and would find our next number too low."""
    Session.objects.filter(user__code=code, connection=None).update(next_out=F("next_out") + 1)


def prune() -> bool:
    """Forget some of what can no longer be asked for. Returns whether there may be more."""
    if day := current_day():
        RefusedRequest.objects.filter(day__lt=day).delete()
    with connection.cursor() as cursor:
        cursor.execute(_PRUNE, [settings.NOVATE_FIX_KEEP_DAYS, _PRUNED_AT_ONCE])
        return cursor.rowcount == _PRUNED_AT_ONCE


class Store:
    """One connection's hold on its user's session."""

    def __init__(self, user: User) -> None:
        if not Session.objects.filter(user=user).update(connection=(token := uuid4())):
            first = marks.start_of_day() if user.is_drop_copy else marks.latest()
            Session.objects.create(user=user, connection=token, **_stored(first))
        self._held: QuerySet[Session] = Session.objects.filter(user=user, connection=token)
        self.session = self._held.get()

    def marks(self) -> Marks:
        session, quote_request_id = self.session, marks.latest().quote_request_id
        return Marks(session.event_id, session.movement_id, session.bust_id, quote_request_id)

    def commit(
        self,
        outgoing: Sequence[Message],
        *,
        next_in: int,
        next_out: int,
        reported: Marks,
        refused: Sequence[RefusedRequest] = (),
    ) -> None:
        session, was_reset = self.session, False
        texts: dict[int, str] = {}
        for message in outgoing:
            if message.type == Type.SequenceReset:
                continue
            if (number := message.number) < session.next_out:
                texts, was_reset = {}, True
            session.next_out = number + 1
            if message.type in _WORTH_RESENDING:
                texts[number] = message.encode().decode()
        if next_out < session.next_out:
            texts, was_reset = {}, True
        session.next_in, session.next_out = next_in, next_out
        causes = [(r.client_order_id, str(r.day), r.code, r.text, r.order_id) for r in refused]
        values = {
            **{"user": session.pk, "token": session.connection, **_stored(reported)},
            **{"next_in": next_in, "next_out": next_out},
            **{"sent": json.dumps(texts), "refused": json.dumps(causes)},
        }
        with transaction.atomic() if was_reset else nullcontext():
            if was_reset:
                with connection.cursor() as cursor:
                    cursor.execute(_PATIENCE)
                session.sent.all().delete()
            if not prepared.rows(_COMMIT, values):
                raise Superseded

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
