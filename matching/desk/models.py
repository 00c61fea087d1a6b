"""What the trading screen keeps for itself. None of it reaches the engine."""

from __future__ import annotations

from decimal import Decimal
from typing import Self

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Q

from contracts.models import Instrument
from core.triggers import append_only
from matching.models.orders import Order, Side
from members.models import User

LONGEST_BROADCAST = 1000


class WatchList(models.Model):
    user = models.OneToOneField(User, models.CASCADE, primary_key=True, related_name="+")
    instrument_ids = ArrayField(models.IntegerField(), help_text="In the order shown.")


class DayRange(models.Model):
    """An outright's high and low on a settled day, so that a lifetime's needs no old trades."""

    day = models.DateField()
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", db_index=False)
    high_ticks = models.IntegerField()
    low_ticks = models.IntegerField()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(name="one_range_a_day", fields=["instrument", "day"])
        ]


class RepairedRange(models.Model):
    """From the run of `day` on, it stands for the range of a day whose trades were repaired."""

    day = models.DateField()
    traded_on = models.DateField()
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", db_index=False)
    high_ticks = models.IntegerField(null=True, help_text="Empty if no trade is left.")
    low_ticks = models.IntegerField(null=True)

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(
                name="one_repaired_range_a_run", fields=["instrument", "traded_on", "day"]
            )
        ]


class Direction(models.Model):
    """The exchange has told the member to withdraw this order."""

    order = models.ForeignKey(Order, models.PROTECT, related_name="directions")
    at = models.DateTimeField()
    reason = models.CharField(max_length=500)

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]


class MessageQuerySet(models.QuerySet):
    def after(self, last_id: int) -> Self:
        """Ids commit in rising order, so a reader that keeps the last one misses nothing."""
        return self.filter(pk__gt=last_id).order_by("pk")


class QuoteRequest(models.Model):
    """Who asked is kept for the rate limit and the audit log, and is never shown to the market."""

    id = models.BigAutoField(primary_key=True)
    at = models.DateTimeField(db_index=True)
    day = models.DateField()
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    client_request_id = models.CharField(max_length=64, blank=True)
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    side = models.SmallIntegerField(null=True, choices=Side, help_text="Empty for both sides.")
    lots = models.IntegerField(null=True)
    price_ticks = models.IntegerField(null=True)

    objects = MessageQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(
                name="one_quote_request_per_id",
                fields=["user", "day", "client_request_id"],
                condition=~Q(client_request_id=""),
            )
        ]

    def __str__(self) -> str:
        return f"request for quote {self.pk}"

    @property
    def price(self) -> Decimal | None:
        ticks = self.price_ticks
        return None if ticks is None else self.instrument.product.price(ticks)


class Broadcast(models.Model):
    id = models.BigAutoField(primary_key=True)
    at = models.DateTimeField(db_index=True)
    sent_by = models.CharField(max_length=60)
    text = models.CharField(max_length=LONGEST_BROADCAST)

    objects = MessageQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"broadcast {self.pk}"
