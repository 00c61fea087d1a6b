"""Where the nightly run stands, as the pages tell it. Nothing here changes anything."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from urllib.parse import urlencode

from django.urls import reverse

from contracts.calendars import Calendars
from contracts.days import close_of, closing_next, current_day, scheduled_hours
from contracts.models import BusinessDay
from contracts.witnesses.judgement import Finding
from core.clock import DUBAI
from core.refusals import Refusal
from matching.market_time import is_mock_market, market_time
from settlement.audit.reading import standing_failure
from settlement.models import Audit, RunEvent
from settlement.prices.fixing import Missing, Need
from settlement.review.inputs import fingerprint
from settlement.review.keeping import kept_review
from settlement.review.outlook import Outlook, outlook_on
from settlement.review.pending import Note
from settlement.review.rehearsal import Review
from settlement.run import check_members_are_done
from settlement.schedule import Status, next_automatic_start, requested_through, run_status

_TONES = {
    Status.NOT_STARTED: "quiet",
    Status.RUNNING: "busy",
    Status.WAITING: "warning",
    Status.FAILED: "bad",
    Status.INTERRUPTED: "bad",
}
_ENDS_AN_ATTEMPT = (RunEvent.State.WAITING, RunEvent.State.FAILED)
# For each need: the words on the button, its form, and the field that takes the subject.
_REMEDIES = {
    Need.PRICE: [("Enter price", "enter-price", "instrument")],
    Need.VOLATILITY: [("Enter volatility", "enter-volatility", "instrument")],
    Need.SPOT: [("Enter spot rate", "enter-spot", "currency")],
    Need.RBI: [
        ("Enter RBI rate", "enter-rbi", "currency"),
        ("None published", "enter-no-rbi", "currency"),
    ],
}


@dataclass(frozen=True)
class Step:
    label: str
    state: str
    event: RunEvent | None
    note: str = ""  # In place of the event's detail.


def steps_of(events: list[RunEvent], *, is_running: bool) -> list[Step]:
    """The latest attempt, step by step. Each attempt begins by closing the day."""
    latest: dict[str, RunEvent] = {}
    for event in events:
        if event.step == RunEvent.Step.CLOSE:
            latest.clear()
        latest[event.step] = event
    if is_running and events and events[-1].state in _ENDS_AN_ATTEMPT:
        latest.clear()  # A new one has begun, and logs nothing until it has closed the day.
    steps = []
    for step in RunEvent.Step:
        found = latest.get(step)
        state = found.state if found else "pending"
        if state == RunEvent.State.STARTED:
            state = "running" if is_running else "interrupted"
        steps.append(Step(str(step.label), state, found))
    # Each step follows the last at once, so the one after those that are done has been reached.
    reached = next((index for index, step in enumerate(steps) if step.state != "done"), None)
    if reached is not None and steps[reached].state == "pending" and (is_running or reached):
        steps[reached] = replace(steps[reached], state="running" if is_running else "interrupted")
    return steps


class RunState:
    def __init__(self, now: datetime) -> None:
        self._now = now
        # The status first: a run that ends between the two must not leave its day looking untried.
        self.status = run_status()
        self.day = current_day()

    @property
    def tone(self) -> str:
        return _TONES[self.status]

    @property
    def is_running(self) -> bool:
        return self.status is Status.RUNNING

    @property
    def has_started(self) -> bool:
        return self.status is not Status.NOT_STARTED

    @cached_property
    def close(self) -> datetime | None:
        return close_of(self.day) if self.day else None

    @cached_property
    def has_closed(self) -> bool:
        if self.day is None or self.close is None:
            return False
        closed = BusinessDay.objects.filter(date=self.day, closed_at__isnull=False)
        # A demo's clock never reaches the close, whatever the wall says.
        return (self._now > self.close and market_time(self._now) > self.close) or closed.exists()

    @cached_property
    def is_queued(self) -> bool:
        return not self.is_running and requested_through() is not None

    @cached_property
    def closed_through(self) -> date | None:
        """The last business day that has closed, if the open day is an earlier one."""
        if self.day is None or not self.has_closed or is_mock_market():
            return None
        last = Calendars.current().before(closing_next(self._now))
        return last if last > self.day else None

    @cached_property
    def not_before(self) -> str:
        """Why the run of a day that has closed cannot start just yet."""
        try:
            if self.day and self.has_closed:
                check_members_are_done(self.day, self._now)
        except Refusal as refusal:
            return refusal.message
        return ""

    def steps(self, events: list[RunEvent]) -> list[Step]:
        """As the open day's events tell them, and as things have changed since."""
        close, prices, post = steps_of(events, is_running=self.is_running)
        if self.day and self.close and self.has_closed and close.state in ("pending", "done"):
            early = " early" if self.close < scheduled_hours(self.day)[1] else ""
            note = f"Closed{early} at {self.close.astimezone(DUBAI):%H:%M:%S}."
            close = replace(close, state="done", note=note)
        if prices.state == "waiting" and self.is_held:
            count = len(self.missing_inputs) + len(self.holding_requests)
            prices = replace(prices, note=f"For {count} thing(s), listed below.")
        elif prices.state == "waiting":
            note = "Nothing holds it now. Resume the run."
            prices = replace(prices, state="ready", event=None, note=note)
        elif prices.state == "pending" and self.has_closed and self.is_held:
            prices = replace(prices, note="It will wait for what is listed below.")
        return [close, prices, post]

    @cached_property
    def automatic_start(self) -> datetime | None:
        return next_automatic_start()

    @cached_property
    def failed_audit(self) -> Audit | None:
        return standing_failure()

    @cached_property
    def version(self) -> str:
        """Differs whenever the run has moved on."""
        last_event = RunEvent.objects.values_list("pk", flat=True).last()
        last_audit = Audit.objects.values_list("pk", flat=True).last()
        run = f"{self.day}.{self.status.name}.{last_event}.{last_audit}.{self.has_closed}"
        if not self.has_closed or self.is_running:
            return run
        # With the market shut, any change to the inputs is worth showing.
        reviewed = self.review.made_at.timestamp() if self.review else ""
        return f"{run}.{self.is_queued}.{bool(self.not_before)}.{reviewed}.{self._inputs}"

    @cached_property
    def _inputs(self) -> str:
        return fingerprint(self._now)

    @cached_property
    def outlook(self) -> Outlook | None:
        return None if self.day is None or self.is_running else outlook_on(self.day)

    @property
    def is_held(self) -> bool:
        return bool(self.outlook and self.outlook.is_held)

    @cached_property
    def missing_inputs(self) -> list[Missing]:
        return self.outlook.fixing.missing if self.outlook else []

    @property
    def holding_requests(self) -> list[Note]:
        return self.outlook.requests if self.outlook else []

    @cached_property
    def review(self) -> Review | None:
        return kept_review(self.day) if self.day and self.has_closed else None

    @property
    def is_review_stale(self) -> bool:
        return bool(self.review and self.review.inputs != self._inputs)

    @cached_property
    def warnings(self) -> list[Note]:
        """What looks wrong, and is not among the things that the run is known to wait for."""
        if self.outlook is None:
            return []
        texts = [str(finding) for finding in self.outlook.doubts]
        if (review := self.review) and not self.is_review_stale:
            # It has closed the market, so it may know more.
            known = {each.message for each in self.missing_inputs}
            texts += [
                note.text for note in review.holds if not note.path and note.text not in known
            ]
            texts += [review.headline] if review.failure else []
        if review and review.far_out:
            when = "had" if self.is_review_stale else "has"
            texts.append(f"The last review {when} {review.far_out} far-out line(s) of cash.")
        return [*map(Note, texts), *self.outlook.trades]

    @cached_property
    def missing(self) -> list[tuple[str, list[tuple[str, str]]]]:
        """What the run would wait for now, each with the links that supply it."""
        suspects = self.outlook.fixing.suspects if self.outlook else {}
        return [
            (each.message, _rate_links(suspects.get(each.subject, [])) + _remedies(each))
            for each in self.missing_inputs
        ]

    @property
    def doubted_count(self) -> int:
        """How many of the missing are there, but doubted."""
        return sum(each.finding is not None for each in self.missing_inputs)

    @property
    def lacking_count(self) -> int:
        return len(self.missing_inputs) - self.doubted_count


def _rate_links(rates: list[Finding]) -> list[tuple[str, str]]:
    return [
        (f"Check the RBI {rate.subject} rate", reverse("figure", args=[rate.kind, rate.row_id]))
        for rate in {each.key: each for each in rates}.values()
    ]


def _remedies(missing: Missing) -> list[tuple[str, str]]:
    if (finding := missing.finding) and finding.row_id:
        withdrawal = ("Withdraw", reverse("withdraw-figure", args=[finding.kind, finding.row_id]))
        return [_links(missing)[0], withdrawal]
    return _links(missing)


def _links(missing: Missing) -> list[tuple[str, str]]:
    return [
        (label, f"{reverse(route)}?{urlencode({'day': missing.day, field: missing.subject})}")
        for label, route, field in _REMEDIES[missing.need]
    ]
