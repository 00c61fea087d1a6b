"""The nightly run. Celery's job and the `settle` command both come here."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime

from django.db import Error, transaction
from django.db.models import Max

from clearing.models import Trade
from contracts.calendars import Calendars
from contracts.confirmations import confirm as confirm_findings
from contracts.days import close_of, current_day, scheduled_hours
from contracts.listings import Listings
from contracts.models import BusinessDay
from contracts.witnesses.judgement import Finding
from core import audit_log
from core.audit_log import Stamp
from core.clock import DUBAI
from core.connections import is_connection_lost
from core.locks import Lock, changing_book, holding
from core.progress import Progress, silent
from core.refusals import Refusal
from matching.closing import close_market, cross_on_close, has_orders_on_close
from matching.desk.lifetimes import keep_ranges, repair_ranges
from matching.market_time import market_time
from settlement.busts.execution import follow_the_clock
from settlement.busts.nightly import check_requests_are_in
from settlement.corrections.adjustments import repaired_trading
from settlement.exercise.window import check_declines_are_in
from settlement.models import RunEvent
from settlement.posting import post_day
from settlement.prices.fixing import Fixing, fix_prices
from settlement.review.pending import requests_holding

Step, State = RunEvent.Step, RunEvent.State
Clock = Callable[[], datetime]
INPUTS_MISSING = "inputs_missing"


def last_to_settle(through: date) -> date | None:
    """The last business day up to `through`, or None if that is settled."""
    first = current_day()
    if first is None:
        message = "There is no business day to settle yet. Load positions or trades first."
        raise Refusal("no_business_day", message)
    last = Calendars.current().on_or_before(through)
    return last if last >= first else None


def check_can_settle(through: date, *, now: datetime) -> None:
    """Refuse a run that could not reach its last day, before it settles any."""
    if last := last_to_settle(through):
        check_closed(last, now)
        check_members_are_done(last, now)


def check_members_are_done(day: date, now: datetime) -> None:
    """Refuse while they can still decline an exercise, or ask for a bust."""
    check_declines_are_in(day, now)
    check_requests_are_in(day, market_time(now))


def close_early(*, day: date, reason: str, stamp: Stamp) -> None:
    """End the open day before its time. Harmless if it has closed already."""
    if not reason.strip():
        raise Refusal("reason_needed", "Closing a day early needs a reason.", field="reason")
    with changing_book():
        today = current_day()
        if today is None or day > today:
            message = f"Only the open day can be closed early, and that is {today or 'not set'}."
            raise Refusal("not_the_open_day", message)
        if day < today or has_closed(day, stamp.at):
            return
        opens, closes = scheduled_hours(day)
        last_trade = Trade.objects.standing().filter(day=day).aggregate(at=Max("executed_at"))["at"]
        closed_at = min(closes, max(opens, market_time(stamp.at), last_trade or opens))
        BusinessDay.objects.filter(date=day).update(closed_at=closed_at)
        after = {"closed_at": closed_at, "reason": reason}
        audit_log.record(stamp, "day closed early", day, after=after)


def settle_next_day(
    *,
    through: date,
    actor: str,
    clock: Clock,
    progress: Progress = silent,
    confirm: str | None = None,
    accepted: list[Finding] | None = None,
) -> date | None:
    """Settle the open day and return it, or return None if all up to `through` are settled.

    Nothing that the run reads can change while it holds the book's lock, and one transaction
    stores all of its results. So a day posts once or not at all.

    With a reason to `confirm`, the figures that would hold it are accepted and added to `accepted`.
    """
    with holding(Lock.RUN), holding(Lock.BOOK):
        day = current_day()
        if day is None or day > through:
            return None
        check_closed(day, clock())
        check_declines_are_in(day, clock())
        # Not a holiday beyond it: called off, that would look like the rest of a killed run.
        through = last_to_settle(through) or day
        run = Run(day, through, actor, clock, progress, confirm)
        run.accepted = run.accepted if accepted is None else accepted
        try:
            run.settle()
        except Refusal as refusal:
            if refusal.code != INPUTS_MISSING:
                run.log(State.FAILED, str(refusal))
            raise
        except BaseException as error:
            # A lost connection is no failure: beat takes the run for killed, and starts it again.
            if not is_connection_lost(error):
                with suppress(Error):
                    run.log(State.FAILED, f"{type(error).__name__}: {error}".removesuffix(": "))
            raise
        return day


def has_closed(day: date, now: datetime) -> bool:
    closed_early = BusinessDay.objects.filter(date=day, closed_at__isnull=False).exists()
    return closed_early or market_time(now) > close_of(day)


def check_closed(day: date, now: datetime) -> None:
    if not has_closed(day, now):
        closes = close_of(day).astimezone(DUBAI)
        message = f"{day} has not closed yet. It closes at {closes:%H:%M} Dubai time."
        raise Refusal("day_not_closed", message)


@dataclass
class Run:
    """One attempt at one day. The review makes the same attempt, and rolls it back."""

    day: date
    through: date
    actor: str
    clock: Clock
    progress: Progress
    confirm: str | None = None
    accepted: list[Finding] = field(default_factory=list)
    step: RunEvent.Step = Step.CLOSE

    def settle(self) -> None:
        with transaction.atomic():
            close = close_of(self.day)
            BusinessDay.objects.filter(date=self.day).update(closed_at=close)
            close_market(self.day, close=close, stamp=self._stamp())
            # So that a bust held over to this day is in its cash, even with beat down.
            follow_the_clock(now=self.clock())
            self.log(State.DONE, f"Closed at {close.astimezone(DUBAI):%H:%M:%S}.")

        self._start(Step.PRICES)
        fixing = self._fix()
        if self.confirm is not None:
            fixing = self.accept(fixing, reason=self.confirm)
        fixing = self.cleared(fixing)
        priced = sum(price.price_ticks is not None for price in fixing.prices)
        self.log(State.DONE, f"{priced} of {len(fixing.prices)} listed instruments have a price.")

        self._start(Step.POST)
        with changing_book():
            cross_on_close(self.day, fixing.prices, close=close, stamp=self._stamp())
            keep_ranges(self.day)
            repair_ranges(self.day, repaired_trading(self.day))
            post_day(self.day, fixing, self._listings, now=self.clock())
            self.log(State.DONE, f"Cash moves on {current_day()}.")

    def accept(self, fixing: Fixing, *, reason: str) -> Fixing:
        """Confirm the figures that hold it. One that is confirmed can bear witness on another."""
        while new := confirm_findings(fixing.holding, reason=reason, stamp=self._stamp()):
            self.accepted += new
            fixing = self._fix()
        return fixing

    def cleared(self, fixing: Fixing) -> Fixing:
        """The fixing to post, or a refusal that lists all that the run waits for."""
        messages = [missing.message for missing in fixing.missing]
        if messages := messages + [note.text for note in requests_holding(self.day)]:
            self.log(State.WAITING, "\n".join(messages))
            summary = f"{self.day} is not settled, and nothing was posted. The run is waiting for:"
            raise Refusal(INPUTS_MISSING, summary, messages)
        return fixing

    def log(self, state: RunEvent.State, detail: str = "") -> None:
        RunEvent.objects.create(
            day=self.day,
            through=self.through,
            step=self.step,
            state=state,
            detail=detail,
            at=self.clock(),
            actor=self.actor,
        )

    @transaction.atomic
    def _fix(self) -> Fixing:
        self._listings = listings = Listings()
        close = close_of(self.day)
        fixing = fix_prices(self.day, listings)
        if not has_orders_on_close():
            return fixing
        # Their trades form no price, but may be an instrument's first and so need its USD rate.
        with transaction.atomic():
            cross_on_close(self.day, fixing.prices, close=close, stamp=self._stamp())
            fixing = fix_prices(self.day, listings)
            transaction.set_rollback(True)
        return fixing

    def _stamp(self) -> Stamp:
        return Stamp(self.actor, self.clock())

    def _start(self, step: RunEvent.Step) -> None:
        self.step = step
        self.progress(f"{self.day}: {step.label}", None)
        self.log(State.STARTED)
