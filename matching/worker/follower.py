"""Keeps the engine in step with the clock, the business day, reference data and positions."""

from collections.abc import Collection
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from accounts.models import Account
from clearing.ids import LAST_MOVEMENT
from contracts.calendars import ONE_DAY, SATURDAY
from contracts.days import is_late_holiday, scheduled_hours
from contracts.models import Instrument
from core import prepared
from core.clock import dubai_date, from_microseconds, to_microseconds
from core.stillness import COMMITS, Stillness
from matching import restrictions
from matching.engine import commands, words
from matching.market_time import mock_time, set_mock_clock
from matching.models import MockClock
from matching.restrictions import Restriction
from matching.worker import errors, positions, reference
from matching.worker.batch import Batch
from matching.worker.grants import GrantFeed
from matching.worker.journal import Journal
from matching.worker.margin_feed import MarginFeed
from matching.worker.series import SeriesFeed
from matching.worker.watch import wrong_state
from members.models import User

# Reference data is looked at after each new audit entry, and this often in any case.
LOOK_EVERY = timedelta(seconds=1)
# While nobody writes anything, only the clock can change what a look finds.
IDLE_LOOK_EVERY = timedelta(seconds=5)

_STANDING = f"""
    SELECT (SELECT coalesce(max(id), 0) FROM matching_loggedcommand),
           {LAST_MOVEMENT},
           (SELECT coalesce(max(id), 0) FROM clearing_errortrade),
           (SELECT max(id) FROM core_auditentry), day.date, day.closed_at,
           (SELECT max(date) FROM contracts_businessday WHERE settled_at IS NOT NULL),
           (SELECT coalesce(max(id), 0) FROM clearing_errorreview), {COMMITS}
    FROM (SELECT) one LEFT JOIN (
        SELECT date, closed_at FROM contracts_businessday WHERE settled_at IS NULL
        ORDER BY date LIMIT 1) day ON true
"""


class Standing(NamedTuple):
    """Read before every batch, under the book's lock, so none trades on a day that has closed."""

    command_id: int
    movement_id: int
    error_id: int
    audit_id: int | None
    day: date | None
    closed_at: datetime | None
    settled: date | None = None
    review_id: int = 0
    commits: str = ""


class Follower:
    def __init__(self, *, is_demo: bool) -> None:
        self.spreads: list[set[str]] = []  # Each one that is listed, with its legs.
        self.reduce_only: set[str] = set()
        self.closed_accounts: set[str] = set()
        self.suspended_users: set[str] = set()
        self.margin = MarginFeed()
        self._grants, self._series = GrantFeed(), SeriesFeed()
        self.wrong_state = ""  # Why the market cannot trade in hours when it should.
        self._trimmed: set[str] = set()  # The reduce-only members whose orders are known to fit.
        self._is_demo = is_demo
        self._clock: MockClock | None = None
        self._day: date | None = None
        self._audit_id: int | None = None
        self._movement_id: int | None = None
        self._has_replayed_trades = True  # Perhaps, and since it last took in movements.
        self._error_id = self._review_id = 0
        self._fingerprint: tuple[Any, ...] = ()
        self._looked_at = self._opens = self._closes = from_microseconds(0)
        self._is_halted = self._is_holiday = False
        self._is_checked = False
        self._stillness = Stillness()

    def follow(self, batch: Batch) -> int | None:
        """Tell the engine what has changed. Returns the market's time, or None with no day."""
        journal, now = batch.journal, batch.stamp.at
        standing = Standing(*prepared.rows(_STANDING)[0])
        if has_replayed := standing.command_id != journal.last_id:
            batch.replay()
            self._has_replayed_trades = True
        if not self._is_checked:
            journal.check_against_orders()
            self._is_checked = True
        if (day := standing.day) is None:
            return None
        is_new_day = day != self._day
        should_look = is_new_day or standing.audit_id != self._audit_id
        pause = IDLE_LOOK_EVERY if self._stillness.lasts(standing.commits) else LOOK_EVERY
        if should_look := should_look or abs(now - self._looked_at) >= pause:
            self._day, self._audit_id, self._looked_at = day, standing.audit_id, now
            self._opens, self._closes = scheduled_hours(day)
        moment = self._market_time(day, now, from_microseconds(journal.engine.time_us))
        time_us = max(to_microseconds(moment), journal.engine.time_us)

        has_closed = standing.closed_at is not None or moment > self._closes
        engine_day = journal.engine.day
        starting = day if has_closed else _first_that_may_open(day, standing.settled, moment)
        batch.start_day(starting, time_us)
        if journal.engine.day != engine_day:
            should_look, self._fingerprint = True, ()
        if has_replayed or is_new_day or journal.engine.day != engine_day:
            should_look, self._trimmed = True, set()
            self.margin.doubt()
            self._grants.doubt()
        if should_look:
            self.wrong_state = wrong_state(day, date.fromisoformat(journal.engine.day), moment)
        if journal.engine.day > day.isoformat():
            # Trades were loaded for an earlier day, which has to be settled first.
            batch.ensure(commands.SetState(time_us, words.PRE_OPEN))
            return time_us
        if has_closed:
            batch.close(to_microseconds(standing.closed_at or self._closes))
        elif should_look and starting == day and time_us < to_microseconds(self._closes):
            batch.resume(time_us)
        if should_look:
            self._follow_reference_data(batch, day, time_us)
        moved_after = None
        if is_new_day or standing.movement_id != self._movement_id:
            positions.take_in_movements(
                batch,
                after_id=self._movement_id,
                through_id=standing.movement_id,
                time_us=time_us,
                has_own=self._has_replayed_trades,
            )
            self._has_replayed_trades = False
            moved_after, self._movement_id = self._movement_id or 0, standing.movement_id
            self._trimmed = set()
            self._grants.follow_movements(batch, after_id=moved_after, time_us=time_us)
        if should_look:
            self._grants.follow_grants(batch, time_us=time_us)
        if should_look or moved_after is not None:
            self.margin.follow(batch, moved_after=moved_after, time_us=time_us)
            self._trim_reduce_only(batch, time_us)
        if standing.review_id != self._review_id:
            self._error_id, self._review_id = 0, standing.review_id
        if standing.error_id != self._error_id:
            errors.restate_prices(batch, day=day, after_id=self._error_id, time_us=time_us)
            self._error_id = standing.error_id
        state = self._state(day, moment, journal)
        if journal.engine.state == words.PRE_OPEN and state in (words.OPEN, words.HALTED):
            _check_carried_orders(batch, time_us)
        batch.ensure(commands.SetState(time_us, state))
        if (expiry_us := journal.engine.next_expiry_us()) is not None and expiry_us <= time_us:
            batch.tell(commands.Tick(time_us))
        return time_us

    def note_own_trades(self) -> None:
        """Spares the next batch a search through their movements."""
        ((self._movement_id,),) = prepared.rows(f"SELECT {LAST_MOVEMENT}")

    def _market_time(self, day: date, now: datetime, engine_time: datetime) -> datetime:
        if not self._is_demo:
            return now
        if self._clock is None or self._clock.day != day:
            self._clock = set_mock_clock(day, not_before=engine_time, now=now)
        return mock_time(self._clock, now, closes=self._closes)

    def _state(self, day: date, moment: datetime, journal: Journal) -> str:
        if journal.has_told(commands.Close(0)):
            return words.PRE_OPEN if dubai_date(moment) > day else words.CLOSED
        if moment < self._opens:
            return words.PRE_OPEN
        return words.HALTED if self._is_halted or self._is_holiday else words.OPEN

    def _follow_reference_data(self, batch: Batch, day: date, time_us: int) -> None:
        restricted, self._is_holiday = restrictions.in_force(), is_late_holiday(day)
        fingerprint = (day, restricted, reference.fingerprint())
        if fingerprint != self._fingerprint:
            self._fingerprint, listed = fingerprint, reference.listed_on(day)
            self.spreads = [
                {str(pk), str(each.near_id), str(each.far_id)}
                for pk, each in listed.items()
                if each.is_spread
            ]
            self.reduce_only = {
                code for code, kind in restricted if kind == Restriction.REDUCE_ONLY
            }
            self._is_halted = reference.is_market_halted()
            for setting in reference.settings_for(day, listed, restricted, time_us):
                batch.ensure(setting)
            self._series.tell(batch, day, listed, time_us)
            _follow_delistings(batch, listed, time_us)
        self._series.follow_futures(batch, day)
        self._follow_bars(batch, time_us)

    def _trim_reduce_only(self, batch: Batch, time_us: int) -> None:
        """When a member turns reduce-only, and whenever its positions may have moved since."""
        engine = batch.journal.engine
        if untrimmed := self.reduce_only - self._trimmed:
            owners = (order.request for order in engine.working_orders())
            accounts = {(each.member, each.account) for each in owners if each.member in untrimmed}
            positions.look_up(batch, accounts, time_us=time_us)
            if engine.has_unreducing_orders():
                batch.tell(commands.CancelUnreducing(time_us))
        self._trimmed = self.reduce_only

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


def _follow_delistings(batch: Batch, listed: Collection[int], time_us: int) -> None:
    """The engine keeps a book until it expires, so a delisted one is emptied and shut."""
    engine = batch.journal.engine
    unlisted = [name for name in engine.instruments() if int(name) not in listed]
    for pk in Instrument.objects.filter(pk__in=unlisted, listed_on=Instrument.NEVER).values_list(
        "pk", flat=True
    ):
        if str(pk) not in engine.shut_instruments():
            batch.tell(commands.CancelAll(time_us, instrument=str(pk), by_staff=True))
            batch.tell(commands.SetState(time_us, words.CLOSED, instrument=str(pk)))
    for name in engine.shut_instruments():
        if int(name) in listed:
            batch.tell(commands.SetState(time_us, words.OPEN, instrument=name))


def _check_carried_orders(batch: Batch, time_us: int) -> None:
    """The night can change limits, rates and arrears, and opening can trade at once."""
    if any((each.headroom_cents or 0) < 0 for each in batch.journal.engine.allowances().values()):
        batch.tell(commands.CancelOverLimit(time_us))


def _first_that_may_open(day: date, settled: date | None, moment: datetime) -> date:
    """The open day, or a holiday before it that can still be called off.

    The engine never goes back, and starting a day ends orders. So it waits on such a holiday.
    """
    first = max(dubai_date(moment), (settled or date.min) + ONE_DAY)
    while first < day and first.weekday() >= SATURDAY:
        first += ONE_DAY
    return min(first, day)
