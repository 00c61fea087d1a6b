"""When each slip is noticed."""

from collections.abc import Generator
from dataclasses import dataclass
from datetime import date, timedelta

from tests.simulation.record import Touch, last_day_of

SAME_DAY, NEXT_DAY, DAYS_LATER, AFTER_EXPIRY = MOMENTS = (
    "noticed the same day",
    "noticed the next day",
    "noticed days later",
    "noticed after expiry",
)
# The longer that slips wait, the less the auditor sees of each day.
LONGEST_WAIT = timedelta(9)


@dataclass(eq=False)
class Slip:
    steps: Generator
    touch: Touch
    made_on: date
    noticed_from: date
    is_noticed: bool = False


class Schedule:
    def __init__(self, world):
        self.world, self.record, self.random = world, world.record, world.random
        self.outstanding = []

    def make(self, steps, moments=MOMENTS):
        """Returns the slip, unless the day gives no occasion for it."""
        if (touch := next(steps, None)) is None:
            return None
        today = self.record.day
        self.outstanding.append(slip := Slip(steps, touch, today, self._when(touch, moments)))
        self.record.outstanding.append(touch)
        return slip

    def notice_one(self, *, everything=False):
        """Take a step for one whose day has come. Returns whether there was one."""
        ripe = [s for s in self.outstanding if everything or s.noticed_from <= self.record.day]
        if ripe:
            self.step(self.random.choice(ripe))
        return bool(ripe)

    def notice_all(self, *, everything=False):
        while self.notice_one(everything=everything):
            pass

    def step(self, slip):
        if not slip.is_noticed:
            slip.is_noticed = True
            self.world.happened[self._moment_of(slip)] += 1
        if next(slip.steps, None) is None:
            self.outstanding.remove(slip)
            self.record.outstanding.remove(slip.touch)
        elif self.random.random() < 0.3:
            slip.noticed_from = self.record.day_after(self.record.day)

    def _when(self, touch, moments):
        today = self.record.day
        last_day = min(map(last_day_of, touch.lots | touch.prices), default=date.max)
        days = {
            SAME_DAY: today,
            NEXT_DAY: today + timedelta(1),
            DAYS_LATER: today + timedelta(self.random.randint(2, 6)),
        }
        if last_day - today < LONGEST_WAIT:
            days[AFTER_EXPIRY] = max(last_day, today) + timedelta(1)
        return days[self.random.choice([each for each in moments if each in days])]

    def _moment_of(self, slip):
        record, touch = self.record, slip.touch
        if slip.made_on == record.day:
            return SAME_DAY
        if any(record.expired_on.get(n, date.max) < record.day for n in touch.lots | touch.prices):
            return AFTER_EXPIRY
        return NEXT_DAY if slip.made_on == record.previous_day else DAYS_LATER
