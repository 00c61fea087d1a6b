"""The three ranges around a reference price."""

from typing import NamedTuple

from django.db import models


class Zone(models.TextChoices):
    NO_CANCEL = "no_cancellation", "No-cancellation range"
    DISCRETIONARY = "discretionary", "Discretionary range"
    MANDATORY = "mandatory", "Mandatory range"


class Limits(NamedTuple):
    """All in ticks. A distance equal to a range's upper figure is inside that range."""

    reference: int
    no_cancel: int
    discretionary: int

    @property
    def edges(self) -> list[int]:
        """Lowest first."""
        steps = (-self.discretionary, -self.no_cancel, self.no_cancel, self.discretionary)
        return [self.reference + step for step in steps]

    def distance_of(self, ticks: int) -> int:
        return abs(ticks - self.reference)

    def zone_of(self, ticks: int) -> Zone:
        if self.distance_of(ticks) <= self.no_cancel:
            return Zone.NO_CANCEL
        is_discretionary = self.distance_of(ticks) <= self.discretionary
        return Zone.DISCRETIONARY if is_discretionary else Zone.MANDATORY

    def edge_towards(self, ticks: int) -> int:
        """The end of the no-cancellation range on that price's side of the reference."""
        return self.reference + (self.no_cancel if ticks > self.reference else -self.no_cancel)
