"""Prices and rates that come from outside. In each table the newest row for a key counts."""

from decimal import Decimal

from django.db import models

from contracts.models.products import Instrument
from contracts.models.revision import Revision
from core.triggers import append_only


class EnteredPrice(Revision):
    day = models.DateField(db_index=True)
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    price_ticks = models.IntegerField()
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]

    @property
    def price(self) -> Decimal:
        return self.instrument.product.price(self.price_ticks)


class ClosingQuote(Revision):
    day = models.DateField(db_index=True)
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    bid_ticks = models.IntegerField(null=True)
    bid_lots = models.IntegerField(null=True)
    ask_ticks = models.IntegerField(null=True)
    ask_lots = models.IntegerField(null=True)

    class Meta:
        triggers = [append_only()]


class BasePrice(Revision):
    """Stands in for the previous settlement price of an instrument that has none."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    price_ticks = models.IntegerField()

    class Meta:
        triggers = [append_only()]


class SpotRate(Revision):
    as_of = models.DateTimeField(db_index=True)
    currency = models.CharField(max_length=3)
    usd_rate = models.DecimalField(max_digits=20, decimal_places=10)

    class Meta:
        triggers = [append_only()]


class RbiRate(Revision):
    """Rupees for one unit of a currency, so a hundredth of what is published for the yen."""

    day = models.DateField(db_index=True)
    currency = models.CharField(max_length=3)
    inr_rate = models.DecimalField(max_digits=20, decimal_places=10)

    class Meta:
        triggers = [append_only()]


class UnpublishedRbiDay(Revision):
    """A Mumbai working day on which, staff say, no reference rate came out."""

    day = models.DateField(db_index=True)
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]
