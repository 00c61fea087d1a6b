from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import models
from django.db.models import Q

from contracts.models.revision import Revision
from core.triggers import append_only
from members.models import Member


def _usd(help_text: str = "") -> models.DecimalField:
    return models.DecimalField(max_digits=24, decimal_places=2, help_text=help_text)


class StatedBalanceQuerySet(models.QuerySet["StatedBalance"]):
    def standing(self) -> StatedBalanceQuerySet:
        return self.filter(withdrawal=None)


class StatedBalance(Revision):
    """A file's word on what a member, or with none the house, has paid in. The newest counts."""

    clearing_member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    effective_from = models.DateField()
    amount_usd = _usd()
    recorded_usd = _usd("The part that payments and defaults had put in the ledger by that date.")
    reference = models.CharField(
        max_length=100, blank=True, default="", help_text="Of the wire that changed it to this."
    )

    objects = StatedBalanceQuerySet.as_manager()

    class Meta:
        ordering = ["effective_from", "id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.clearing_member or 'the house'} from {self.effective_from}"


class WithdrawnBalance(Revision):
    balance = models.OneToOneField(StatedBalance, models.PROTECT, related_name="withdrawal")
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]


class SizingQuerySet(models.QuerySet["Sizing"]):
    def called(self) -> SizingQuerySet:
        return self.filter(call__isnull=False)

    def in_force(self) -> Sizing | None:
        return self.called().filter(undoing=None).last()


class Sizing(Revision):
    """How large the fund should be. It binds nobody until it is called."""

    first_day = models.DateField(help_text="Of the settled days whose stress results it averages.")
    last_day = models.DateField()
    days = models.PositiveSmallIntegerField(help_text="How many there were.")
    most_days = models.PositiveSmallIntegerField()
    minimum_usd = _usd()
    house_percent = models.DecimalField(max_digits=5, decimal_places=2)
    two_largest_usd = _usd("The sum of the two largest members' averages.")
    averages_usd = _usd("The sum of every member's average.")
    size_usd = _usd()
    house_usd = _usd()

    objects = SizingQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(
                name="house_share_is_a_part",
                condition=Q(house_usd__gte=0, house_usd__lte=models.F("size_usd")),
            )
        ]

    def __str__(self) -> str:
        return f"Sizing {self.pk}"

    def get_absolute_url(self) -> str:
        return f"/fund/sizings/{self.pk}/"

    @property
    def members_usd(self) -> Decimal:
        return self.size_usd - self.house_usd

    @property
    def status(self) -> str:
        if hasattr(self, "undoing"):
            return "undone"
        return "called" if hasattr(self, "call") else "proposed"


class WorstLoss(NamedTuple):
    day: date
    scenario: str
    amount_usd: Decimal


class Share(models.Model):
    """A member's part of a sizing, with the figures behind it."""

    sizing = models.ForeignKey(Sizing, models.PROTECT, related_name="shares")
    clearing_member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    average_usd = _usd("Of its worst stress loss beyond margin on each day.")
    amount_usd = _usd()
    losses = models.JSONField(help_text="The day, scenario and amount of each that is above zero.")

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(name="one_share_a_sizing", fields=["sizing", "clearing_member"])
        ]

    @property
    def worst_losses(self) -> list[WorstLoss]:
        return [
            WorstLoss(date.fromisoformat(day), scenario, Decimal(usd))
            for day, scenario, usd in self.losses
        ]


class SizingCall(Revision):
    sizing = models.OneToOneField(Sizing, models.PROTECT, related_name="call")
    changes = models.JSONField(help_text="By member's code: what it added to the contribution.")

    class Meta:
        triggers = [append_only()]


class SizingUndoing(Revision):
    sizing = models.OneToOneField(Sizing, models.PROTECT, related_name="undoing")
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]
