"""What brings the engine back exactly as it was. Only a holder of the book's lock writes here."""

from django.db import models
from django.db.models import Q

from core.triggers import append_only


class LoggedCommand(models.Model):
    """One input to the engine, refused ones too. Ids have no gaps."""

    id = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField()
    day = models.DateField()
    actor = models.CharField(max_length=60)
    key = models.TextField(null=True, db_collation="C", help_text="The sender and its own id.")
    body = models.TextField(help_text="JSON: the command's name, and its fields after the time.")
    answer = models.TextField(help_text="What the sender was told, for a retry to be told again.")

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(
                name="one_command_per_key", fields=["key", "day"], condition=Q(key__isnull=False)
            )
        ]


class Snapshot(models.Model):
    """The engine just after one command."""

    command_id = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField(db_index=True)
    state = models.TextField()

    class Meta:
        triggers = [append_only()]


class PositionFeed(models.Model):
    """One row: the engine's positions take in every movement up to this one."""

    movement_id = models.BigIntegerField()


class MockClock(models.Model):
    """In a demo: at `wall_at` it was `market_at` in the market. The newest row counts."""

    day = models.DateField()
    wall_at = models.DateTimeField()
    market_at = models.DateTimeField()

    class Meta:
        triggers = [append_only()]
