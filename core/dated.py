"""A value that changes from a day on, such as a member's clearer, and what it was on any day.

The subject's own column holds the open day's value, so only readers of another day need this.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, ClassVar, Generic, Self, TypeVar

from django.db import models
from django.db.models import Case, F, Q, Value, When

V = TypeVar("V")


class ChangeQuerySet(models.QuerySet):
    def standing(self) -> Self:
        return self.filter(called_off=None)


class Change(models.Model):
    """A subclass adds the subject, `old` and `new`. It holds on every day from its date on."""

    SUBJECT: ClassVar[str]  # the name of its field
    COLUMN: ClassVar[str]  # the subject's field that changes
    WHAT: ClassVar[str]  # what people call that
    old: Any
    new: Any

    effective_from = models.DateField()
    entered_at = models.DateTimeField()
    entered_by = models.CharField(max_length=60)
    request_number = models.IntegerField(null=True, help_text="Empty if the operator loaded it.")

    objects = ChangeQuerySet.as_manager()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.subject} from {self.old} to {self.new}, on {self.effective_from}"

    @property
    def subject(self) -> Any:
        return getattr(self, self.SUBJECT)

    @property
    def sentence(self) -> str:
        change = f"from {self.old} to {self.new} on {self.effective_from}"
        return f"{self.subject} changes its {self.WHAT} {change}"


class CallingOff(models.Model):
    """A subclass adds `change`, one to one, with the related name `called_off`."""

    entered_at = models.DateTimeField()
    entered_by = models.CharField(max_length=60)
    reason = models.CharField(max_length=500)

    class Meta:
        abstract = True


@dataclass(frozen=True)
class Period(Generic[V]):
    value: V
    since: date
    until: date  # the first day that is not in it

    def covers(self, day: date) -> bool:
        return self.since <= day < self.until


class History(Generic[V]):
    """Read once, and then asked without a query. Where nothing changed it adds nothing to SQL."""

    def __init__(self, changes: Iterable[tuple[int, date, V, V, V]]) -> None:
        """Each is a subject's id, a date, and its old, new and present values, oldest first."""
        self.periods: dict[int, list[Period[V]]] = {}
        self.present: dict[int, V] = {}
        for subject, day, old, new, present in changes:
            periods = self.periods.setdefault(subject, [Period(old, date.min, date.max)])
            periods[-1:] = replace(periods[-1], until=day), Period(new, day, date.max)
            self.present[subject] = present

    def on(self, day: date, subject: int, present: V) -> V:
        periods = self.periods.get(subject, ())
        return next((each.value for each in periods if each.covers(day)), present)

    def differing_on(self, day: date) -> dict[int, V]:
        """The day's value, for each subject that has another now."""
        then = {pk: self.on(day, pk, present) for pk, present in self.present.items()}
        return {pk: value for pk, value in then.items() if value != self.present[pk]}

    def former(self) -> dict[Period[V], list[int]]:
        """The subjects of each period, past or to come, whose value is not their present one."""
        subjects = defaultdict(list)
        for subject, periods in self.periods.items():
            for period in periods:
                if period.value != self.present[subject]:
                    subjects[period].append(subject)
        return subjects

    def expression(self, day: date | str, *, subject: str, present: str, field: Any) -> Any:
        """For a query. `day` is a date or, like the next two, the path of a column."""
        cases = []
        for period, subjects in self.former().items():
            among = Q(**{f"{subject}__in": subjects})
            if isinstance(day, str):
                cases.append(When(among & within(period, day), then=Value(period.value)))
            elif period.covers(day):
                cases.append(When(among, then=Value(period.value)))
        return Case(*cases, default=F(present), output_field=field) if cases else F(present)


def within(period: Period, day: str) -> Q:
    return Q(**{f"{day}__gte": period.since, f"{day}__lt": period.until})


def periods_sql(table: str, subject: str, old: str, new: str) -> str:
    """A subquery of subject, value, since and until, for those subjects that have changed."""
    standing = f"{table} c WHERE NOT EXISTS (SELECT FROM {table}calledoff WHERE change_id = c.id)"
    return f"""(
        (SELECT DISTINCT ON ({subject}) {subject} AS subject, {old} AS value,
                '-infinity'::date AS since, effective_from AS until
         FROM {standing} ORDER BY {subject}, effective_from)
        UNION ALL
        SELECT {subject}, {new}, effective_from, lead(effective_from, 1, 'infinity')
                   OVER (PARTITION BY {subject} ORDER BY effective_from)
        FROM {standing})"""


def value_sql(periods: str, subject: str, day: str, present: str) -> str:
    return f"""coalesce((SELECT value FROM {periods} periods
        WHERE subject = {subject} AND since <= {day} AND until > {day}), {present})"""
