"""Adding links to the chain."""

from datetime import date, datetime

from django.db import connection, transaction

from core.locks import Lock, hold_until_commit, try_until_commit
from settlement.chain.hashes import DIGEST, FIRST_HEAD, head_after
from settlement.chain.models import Link, WaitingFingerprint

_TAKE_THE_WAITING = f"""
    WITH taken AS (DELETE FROM chain_waitingfingerprint RETURNING source, row_id, digest),
    linked AS (
        INSERT INTO chain_linkedfingerprint (link_number, source, row_id, digest)
        SELECT %s, * FROM taken RETURNING digest)
    SELECT {DIGEST} FROM linked
"""


def link_day(day: date, *, now: datetime) -> None:
    """Call it in the run's transaction, once the day is sealed. Its head goes on statements."""
    hold_until_commit(Lock.CHAIN)
    _add_link(day, now)


@transaction.atomic
def link_the_waiting(*, now: datetime) -> None:
    """It never waits: whoever holds the lock is adding a link already."""
    if try_until_commit(Lock.CHAIN) and WaitingFingerprint.objects.exists():
        _add_link(None, now)


def _add_link(day: date | None, now: datetime) -> None:
    last = Link.objects.order_by("number").last()
    number, previous = (last.number + 1, last.head) if last else (1, FIRST_HEAD)
    with connection.cursor() as cursor:
        cursor.execute(_TAKE_THE_WAITING, [number])
        (digest,) = cursor.fetchone()
    head = head_after(previous, number=number, at=now, day=day, digest=digest)
    Link.objects.create(number=number, at=now, day=day, head=head)
