import pgtrigger
from django.db import models
from django.db.models import Q

from contracts.models.revision import Revision
from core.triggers import append_only


class Calendar(models.TextChoices):
    EXCHANGE = "exchange"
    DUBAI = "dubai"
    MUMBAI = "mumbai"
    US = "us", "US"
    SEOUL = "seoul"


class Holiday(models.Model):
    """A loaded holiday. A year that has any does not use the built-in ones."""

    calendar = models.CharField(max_length=8, choices=Calendar)
    date = models.DateField()
    name = models.CharField(max_length=200, blank=True)
    came_late = models.BooleanField(
        default=False,
        db_default=False,
        help_text="The day had business already, so it is settled. It is a holiday for all else.",
    )

    class Meta:
        constraints = [models.UniqueConstraint(name="one_holiday", fields=["calendar", "date"])]


class TradingHours(Revision):
    effective_from = models.DateField()
    opens = models.TimeField()
    closes = models.TimeField()

    class Meta:
        triggers = [append_only()]


class BusinessDay(models.Model):
    """A day that has been opened, has trades waiting for it, or is settled."""

    date = models.DateField(primary_key=True)
    opened_at = models.DateTimeField()
    has_movements = models.BooleanField(default=False)
    closed_at = models.DateTimeField(null=True)
    settled_at = models.DateTimeField(null=True)
    value_date = models.DateField(null=True)
    is_opening = models.BooleanField(default=False, help_text="Its positions came from a file.")

    class Meta:
        ordering = ["date"]
        triggers = [
            pgtrigger.Protect(
                name="settled_day_is_final",
                operation=pgtrigger.Update | pgtrigger.Delete,
                condition=pgtrigger.Q(old__settled_at__isnull=False),
            )
        ]
        constraints = [
            models.CheckConstraint(
                name="settled_day_is_closed",
                condition=Q(settled_at__isnull=True)
                | Q(closed_at__isnull=False, value_date__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return self.date.isoformat()
