"""Keeps the engine in step with the clock, the business day, reference data and positions."""

from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from django.db import connection

from accounts.models import Account
from clearing.models import Movement
from contracts.days import scheduled_hours
from core.clock import dubai_date, from_microseconds, to_microseconds
from matching import restrictions
from matching.engine import commands, words
from matching.market_time import mock_time, set_mock_clock
from matching.models import MockClock, PositionFeed
from matching.worker import reference
from matching.worker.batch import Batch
from members.models import User

# Reference data is looked at after each new audit entry, and this often in any case.
LOOK_EVERY = timedelta(seconds=1)

_STANDING = """
    SELECT (SELECT coalesce(max(id), 0) FROM matching_loggedcommand),
           (SELECT coalesce(max(id), 0) FROM clearing_movement),
           (SELECT max(id) FROM core_auditentry), day.date, day.closed_at
    FROM (SELECT) one LEFT JOIN (
        SELECT date, closed_at FROM contracts_businessday WHERE settled_at IS NULL
        ORDER BY date LIMIT 1) day ON true
"""
_MOVED_ELSEWHERE = """
    SELECT member.code, account_id, instrument_id, lots FROM (
        SELECT account_id, instrument_id, sum(lots)::bigint AS lots FROM clearing_movement m
        WHERE id > %(after)s AND instrument_id = ANY(%(listed)s) AND NOT EXISTS (
            SELECT FROM matching_orderevent WHERE trade_id = m.trade_id AND m.cause = %(trade)s)
        GROUP BY account_id, instrument_id HAVING sum(lots) <> 0) moved
    JOIN accounts_account account ON account.id = account_id
    JOIN members_member member ON member.id = account.member_id
    ORDER BY account_id, instrument_id
"""


class Standing(NamedTuple):
    """Read before every batch, under the book's lock, so none trades on a day that has closed."""

    command_id: int
    movement_id: int
    audit_id: int | None
    day: date | None
    closed_at: datetime | None


class Follower:
    def __init__(self, *, is_demo: bool) -> None:
        self.products: dict[str, str] = {}  # The symbol of each instrument that is listed.
        self.closed_accounts: set[str] = set()
        self.suspended_users: set[str] = set()
        self._is_demo = is_demo
        self._clock: MockClock | None = None
        self._day: date | None = None
        self._audit_id: int | None = None
        self._movement_id: int | None = None
        self._fingerprint: tuple[Any, ...] = ()
        self._looked_at = self._opens = self._closes = from_microseconds(0)
        self._is_halted = False
        self._is_checked = False

    def follow(self, batch: Batch) -> int | None:
        """Tell the engine what has changed. Returns the market's time, or None with no day."""
        journal, now = batch.journal, batch.stamp.at
        standing = Standing(*_one_row(_STANDING))
        if standing.command_id != journal.last_id:
            batch.replay()
        if not self._is_checked:
            journal.check_against_orders()
            self._is_checked = True
        if (day := standing.day) is None:
            return None
        is_new_day = day != self._day
        should_look = is_new_day or standing.audit_id != self._audit_id
        if should_look := should_look or abs(now - self._looked_at) >= LOOK_EVERY:
            self._day, self._audit_id, self._looked_at = day, standing.audit_id, now
            self._opens, self._closes = scheduled_hours(day)
        moment = self._market_time(day, now, from_microseconds(journal.engine.time_us))
        time_us = max(to_microseconds(moment), journal.engine.time_us)

        batch.start_day(day, time_us)
        if journal.engine.day != day.isoformat():
            # Trades were loaded for an earlier day, which has to be settled first.
            batch.ensure(commands.SetState(time_us, words.PRE_OPEN))
            return time_us
        has_closed = standing.closed_at is not None or moment > self._closes
        if has_closed:
            batch.close(to_microseconds(standing.closed_at or self._closes))
        if should_look:
            self._follow_reference_data(batch, day, time_us)
        if is_new_day or standing.movement_id != self._movement_id:
            self._follow_positions(batch, standing.movement_id, time_us)
        batch.ensure(commands.SetState(time_us, self._state(day, moment, has_closed)))
        if (expiry_us := journal.engine.next_expiry_us()) is not None and expiry_us <= time_us:
            batch.tell(commands.Tick(time_us))
        return time_us

    def note_own_trades(self) -> None:
        """Spares the next batch a search through their movements."""
        (self._movement_id,) = _one_row("SELECT max(id) FROM clearing_movement")

    def _market_time(self, day: date, now: datetime, engine_time: datetime) -> datetime:
        if not self._is_demo:
            return now
        if self._clock is None or self._clock.day != day:
            self._clock = set_mock_clock(day, not_before=engine_time, now=now)
        return mock_time(self._clock, now, closes=self._closes)

    def _state(self, day: date, moment: datetime, has_closed: bool) -> str:
        if has_closed:
            return words.PRE_OPEN if dubai_date(moment) > day else words.CLOSED
        if moment < self._opens:
            return words.PRE_OPEN
        return words.HALTED if self._is_halted else words.OPEN

    def _follow_reference_data(self, batch: Batch, day: date, time_us: int) -> None:
        restricted = restrictions.in_force()
        fingerprint = (day, restricted, reference.fingerprint())
        if fingerprint != self._fingerprint:
            self._fingerprint, listed = fingerprint, reference.listed_on(day)
            self.products = {str(pk): each.product.symbol for pk, each in listed.items()}
            self._is_halted = reference.is_market_halted()
            for setting in reference.settings_for(day, listed, restricted, time_us):
                batch.ensure(setting)
        self._follow_bars(batch, time_us)

    def _follow_bars(self, batch: Batch, time_us: int) -> None:
        """A closed account and a suspended user lose their working orders."""
        closed = Account.objects.exclude(closed_at=None).order_by().values_list("pk", flat=True)
        suspended = User.objects.filter(is_active=False).order_by().values_list("pk", flat=True)
        accounts, users = set(map(str, closed)), set(map(str, suspended))
        if accounts - self.closed_accounts or users - self.suspended_users:
            for order in batch.journal.engine.working_orders():
                if order.request.account in accounts or order.request.user in users:
                    batch.tell(commands.Cancel(time_us, order.order_id, by_staff=True))
        self.closed_accounts, self.suspended_users = accounts, users

    def _follow_positions(self, batch: Batch, through_id: int, time_us: int) -> None:
        """Take in the movements that the engine did not make: files, give-ups and transfers."""
        feed = PositionFeed.objects.first() or PositionFeed(movement_id=0)
        parameters = {
            "after": self._movement_id or feed.movement_id,
            "listed": [int(each) for each in self.products],
            "trade": Movement.Cause.TRADE.value,
        }
        with connection.cursor() as cursor:
            cursor.execute(_MOVED_ELSEWHERE, parameters)
            for member, account, instrument, lots in cursor.fetchall():
                batch.tell(
                    commands.MovePosition(time_us, member, str(account), str(instrument), lots)
                )
        self._movement_id = feed.movement_id = through_id
        feed.save()


def _one_row(query: str) -> tuple[Any, ...]:
    with connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchone()
