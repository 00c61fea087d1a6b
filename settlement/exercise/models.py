from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.db import models
from django.db.models import Exists, F, OuterRef, Q

from accounts.models import Account
from accounts.sight import AccountSight
from contracts.models import Instrument
from core.permissions import Permission
from core.triggers import append_only
from members.models import User
from settlement.exercise.arithmetic import Declined, future_lots

# An expiry can write a row for each position, and a foreign key would cost a query for each.
_UNCHECKED: dict[str, Any] = {
    "on_delete": models.DO_NOTHING,
    "db_constraint": False,
    "db_index": False,
    "related_name": "+",
}


class DeclineQuerySet(models.QuerySet["Decline"]):
    def standing(self) -> DeclineQuerySet:
        """Each holding's newest, unless that withdraws the one before."""
        same = {"account": OuterRef("account"), "instrument": OuterRef("instrument")}
        newer = Decline.objects.filter(**same, pk__gt=OuterRef("pk"))
        return self.filter(~Exists(newer)).exclude(lots=0)

    def by_series(self, instrument_ids: Iterable[int]) -> dict[int, Declined]:
        """Those that stand, as `arithmetic.outcomes` takes them. Any other series gives none."""
        found: dict[int, Any] = defaultdict(dict)
        standing = self.standing().filter(instrument__in=instrument_ids)
        for instrument, account, lots in standing.values_list("instrument", "account", "lots"):
            found[instrument][account] = lots
        return found

    def visible_to(self, user: User) -> DeclineQuerySet:
        return self.filter(AccountSight(user, Permission.VIEW_POSITIONS).of_days())


class Decline(models.Model):
    """A holder's word that some or all of its lots in a series are not to be exercised."""

    day = models.DateField(help_text="The business day that was open.")
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    lots = models.BigIntegerField(
        null=True, help_text="Empty for all that it holds at expiry. 0 withdraws a decline."
    )
    received_at = models.DateTimeField(help_text="When the holder gave it, in the market's time.")
    reason = models.CharField(max_length=500, blank=True)
    entered_at = models.DateTimeField()
    entered_by = models.CharField(max_length=60)

    objects = DeclineQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        constraints = [models.CheckConstraint(name="declines_long_lots", condition=Q(lots__gte=0))]


class ExerciseQuerySet(models.QuerySet["Exercise"]):
    def visible_to(self, user: User) -> ExerciseQuerySet:
        if user.member_id is None and user.can(Permission.VIEW_POSITIONS):
            return self.all()
        return self.filter(AccountSight(user, Permission.VIEW_POSITIONS).of_days())


class Exercise(models.Model):
    """What a run made of one position, long or short, in a series that ended in the money."""

    id = models.BigAutoField(primary_key=True)
    held = models.BigIntegerField(help_text="Negative when short.")
    declined = models.BigIntegerField()
    lots = models.BigIntegerField(help_text="Exercised if positive, and assigned if negative.")
    day = models.DateField()
    account = models.ForeignKey(Account, **_UNCHECKED)
    instrument = models.ForeignKey(Instrument, **_UNCHECKED)

    objects = ExerciseQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(
                name="one_exercise_a_holding", fields=["day", "account", "instrument"]
            ),
            models.CheckConstraint(
                name="exercise_is_within_the_position",
                condition=Q(
                    held__gt=0, declined__gte=0, lots__gte=0, lots=F("held") - F("declined")
                )
                | Q(held__lt=0, declined=0, lots__lte=0, lots__gte=F("held")),
            ),
        ]

    @property
    def short(self) -> int:
        return max(-self.held, 0)

    @property
    def future_lots(self) -> int:
        """Positive when the account bought the future."""
        return future_lots(self.lots, is_call=self.instrument.is_call)


class Reminder(models.Model):
    """The holders of a future's options were told of this deadline for declining."""

    future = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    deadline = models.DateTimeField()
    has_closed = models.BooleanField(help_text="They are told once more when the market closes.")

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(
                name="one_reminder_a_deadline", fields=["future", "deadline", "has_closed"]
            )
        ]
