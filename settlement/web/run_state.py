"""Where the nightly run stands, as the pages tell it. Nothing here changes anything."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from urllib.parse import urlencode

from django.urls import reverse

from contracts.days import close_of, current_day
from contracts.models import BusinessDay
from settlement.models import RunEvent
from settlement.prices.fixing import Missing, Need, missing_on
from settlement.schedule import Status, next_automatic_start, run_status

_TONES = {
    Status.NOT_STARTED: "quiet",
    Status.RUNNING: "busy",
    Status.WAITING: "warning",
    Status.FAILED: "bad",
    Status.INTERRUPTED: "bad",
}
# For each need: the words on the button, its form, and the field that takes the subject.
_REMEDIES = {
    Need.PRICE: [("Enter price", "enter-price", "instrument")],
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


def steps_of(events: list[RunEvent], *, is_running: bool) -> list[Step]:
    """The latest attempt, step by step. Each attempt begins by closing the day."""
    latest: dict[str, RunEvent] = {}
    for event in events:
        if event.step == RunEvent.Step.CLOSE:
            latest.clear()
        latest[event.step] = event
    steps = []
    for step in RunEvent.Step:
        found = latest.get(step)
        state = found.state if found else "pending"
        if state == RunEvent.State.STARTED:
            state = "running" if is_running else "interrupted"
        steps.append(Step(str(step.label), state, found))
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
        return self._now > self.close or closed.exists()

    @cached_property
    def automatic_start(self) -> datetime | None:
        return next_automatic_start()

    @cached_property
    def version(self) -> str:
        """Differs whenever the run has moved on."""
        last_event = RunEvent.objects.values_list("pk", flat=True).last()
        return f"{self.day}.{self.status.name}.{last_event}.{self.has_closed}"

    @cached_property
    def missing_inputs(self) -> list[Missing]:
        return [] if self.day is None or self.is_running else missing_on(self.day)

    @cached_property
    def missing(self) -> list[tuple[str, list[tuple[str, str]]]]:
        """What the run would wait for now, each with the links that supply it."""
        return [(missing.message, _remedies(missing)) for missing in self.missing_inputs]


def _remedies(missing: Missing) -> list[tuple[str, str]]:
    return [
        (label, f"{reverse(route)}?{urlencode({'day': missing.day, field: missing.subject})}")
        for label, route, field in _REMEDIES[missing.need]
    ]
