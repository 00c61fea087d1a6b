"""Tells the engine about positions that it did not make: those of files, give-ups and transfers.

A book can hold a million positions, and net limits need only each member's total. So outside lots
go to one pooled account of the member, and move to the real account when an order there needs it.
"""

from collections import Counter, defaultdict
from collections.abc import Collection
from datetime import date
from typing import Any

from django.db import connection

from clearing.models import Movement
from clearing.moves.holdings import net_lots
from matching.engine.commands import MovePosition
from matching.models import PositionFeed
from matching.worker.batch import Batch

POOL = ""

# Orders wait for this, and a file can bring millions of rows, so they are summed before any join.
_MOVED = """
    SELECT member.code, instrument_id, sum(lots)::bigint FROM (
        SELECT account_id, instrument_id, sum(lots) AS lots FROM clearing_movement m
        WHERE m.id > %(after)s AND m.id <= %(through)s {elsewhere} GROUP BY 1, 2) moved
    JOIN accounts_account account ON account.id = account_id
    JOIN members_member member ON member.id = account.member_id
    WHERE instrument_id = ANY(%(listed)s)
    GROUP BY 1, 2 HAVING sum(lots) <> 0 ORDER BY 1, 2
"""
_ELSEWHERE = """AND NOT EXISTS (
    SELECT FROM matching_orderevent WHERE trade_id = m.trade_id AND m.cause = %(trade)s)"""


def take_in_movements(
    batch: Batch, *, after_id: int | None, through_id: int, time_us: int, has_own: bool = True
) -> None:
    """`after_id`, if known, is further on than the stored mark, past the engine's own trades.

    It `has_own` trades among these all the same if it has replayed another's commands.
    """
    feed = PositionFeed.objects.first() or PositionFeed(movement_id=0)
    parameters: dict[str, Any] = {
        "after": after_id or feed.movement_id,
        "through": through_id,
        "listed": [int(each) for each in batch.journal.engine.instruments()],
        "trade": Movement.Cause.TRADE.value,
    }
    with connection.cursor() as cursor:
        cursor.execute(_MOVED.format(elsewhere=_ELSEWHERE if has_own else ""), parameters)
        for member, instrument_id, lots in cursor.fetchall():
            batch.tell(MovePosition(time_us, member, POOL, str(instrument_id), lots))
    feed.movement_id = through_id
    feed.save()


def look_up(batch: Batch, accounts: Collection[tuple[str, str]], *, time_us: int) -> None:
    """Make these accounts, each with its member's code, exact. Do it before the batch trades."""
    if not accounts:
        return
    engine = batch.journal.engine
    held = net_lots([int(account) for _, account in accounts], date.fromisoformat(engine.day))
    listed = set(engine.instruments())
    by_account: dict[str, Counter[str]] = defaultdict(Counter)
    for (account_id, instrument_id), lots in held.items():
        if str(instrument_id) in listed:
            by_account[str(account_id)][str(instrument_id)] = lots
    for member, account in sorted(accounts):
        missing = by_account[account]
        missing.subtract(engine.positions(member, account))
        for instrument, lots in sorted(missing.items()):
            if lots:
                batch.inform(MovePosition(time_us, member, account, instrument, lots))
                batch.inform(MovePosition(time_us, member, POOL, instrument, -lots))
