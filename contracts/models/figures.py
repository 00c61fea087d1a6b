"""What is said of a price or rate after it is stored: withdrawn, set aside or confirmed."""

from typing import Any, ClassVar, Self

from django.db import models
from django.db.models import Exists, OuterRef, Q

from contracts.models.products import Instrument
from contracts.models.revision import Revision
from core.triggers import append_only


class FigureKind(models.TextChoices):
    PRICE = "price"
    QUOTE = "quote", "Closing quote"
    BASE_PRICE = "base-price", "Base price"
    SPOT = "spot", "Spot rate"
    RBI = "rbi", "RBI rate"
    TRADE = "trade"
    VOLATILITY = "volatility"


class Withdrawal(Revision):
    """Takes one row back, so that whatever stood before it counts again."""

    kind = models.CharField(max_length=10, choices=FigureKind)
    figure_id = models.BigIntegerField()
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]
        constraints = [models.UniqueConstraint(name="withdrawn_once", fields=["kind", "figure_id"])]


class Confirmation(Revision):
    """Staff's word that one very figure is right, whatever its witnesses say.

    A computed settlement price has no row, so it is named by its day, instrument and ticks. Any
    other figure is named by its row, so that the same slip, withdrawn and made again, holds again.
    """

    kind = models.CharField(max_length=10, choices=FigureKind)
    figure_id = models.BigIntegerField(null=True)
    day = models.DateField(null=True, db_index=True)
    instrument = models.ForeignKey(Instrument, models.PROTECT, null=True, related_name="+")
    price_ticks = models.IntegerField(null=True)
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(name="row_confirmed_once", fields=["kind", "figure_id"]),
            models.UniqueConstraint(
                name="price_confirmed_once", fields=["day", "instrument", "price_ticks"]
            ),
        ]


class SetAside(models.Model):
    """A figure that is impossible beside its witnesses, and not confirmed.

    This is worked out, and is no history: a row goes when the witnesses change their story.
    """

    id = models.BigAutoField(primary_key=True)
    kind = models.CharField(max_length=10, choices=FigureKind)
    figure_id = models.BigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(name="set_aside_once", fields=["kind", "figure_id"])]


def is_set_aside(kind: FigureKind) -> Q:
    return Q(Exists(SetAside.objects.filter(kind=kind, figure_id=OuterRef("pk"))))


def trade_is_not_set_aside(column: str) -> str:
    """In SQL. A lookup for each row, so that a search for the last trade still ends at once."""
    found = f"SELECT 1 FROM contracts_setaside WHERE kind = 'trade' AND figure_id = {column}"
    return f"(({found}) IS NULL)"


# SQL for a value that changes whenever a stored rate or base price leaves or enters `in_force()`.
IN_FORCE_FINGERPRINT = """(
    SELECT row((SELECT max(id) FROM contracts_withdrawal),
               (SELECT max(id) FROM contracts_confirmation), max(id), count(*))::text
    FROM contracts_setaside WHERE kind IN ('price', 'base-price', 'spot', 'rbi', 'volatility'))"""


class FigureQuerySet(models.QuerySet[Any]):
    def standing(self) -> Self:
        """Without the withdrawn. Of those left, the newest for a key is what staff last said."""
        withdrawn = Withdrawal.objects.filter(kind=self.model.KIND, figure_id=OuterRef("pk"))
        return self.filter(~Exists(withdrawn))

    def in_force(self) -> Self:
        """Without those set aside either. Of those left, the newest for a key counts."""
        return self.standing().filter(~is_set_aside(self.model.KIND))


class Figure(Revision):
    KIND: ClassVar[FigureKind]
    # Until their day is settled, prices and quotes are read only by the run, which judges afresh.
    IS_JUDGED_WHEN_READ: ClassVar[bool] = False

    objects = FigureQuerySet.as_manager()

    class Meta:
        abstract = True
