"""Prices and rates from outside. In each table the newest row `in_force()` for a key counts."""

from datetime import date
from decimal import Decimal

from django.db import models

from contracts.models.figures import Figure, FigureKind
from contracts.models.products import Instrument
from contracts.models.revision import Revision
from core.clock import dubai_date
from core.triggers import append_only


class EnteredPrice(Figure):
    KIND = FigureKind.PRICE
    IS_JUDGED_WHEN_READ = True

    day = models.DateField(db_index=True)
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    price_ticks = models.IntegerField()
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]

    @property
    def price(self) -> Decimal:
        return self.instrument.product.price(self.price_ticks)


class ClosingQuote(Figure):
    KIND = FigureKind.QUOTE
    IS_JUDGED_WHEN_READ = True

    day = models.DateField(db_index=True)
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    bid_ticks = models.IntegerField(null=True)
    bid_lots = models.IntegerField(null=True)
    ask_ticks = models.IntegerField(null=True)
    ask_lots = models.IntegerField(null=True)

    class Meta:
        triggers = [append_only()]

    @property
    def bid(self) -> Decimal | None:
        return None if self.bid_ticks is None else self.instrument.product.price(self.bid_ticks)

    @property
    def ask(self) -> Decimal | None:
        return None if self.ask_ticks is None else self.instrument.product.price(self.ask_ticks)


class BasePrice(Figure):
    """Stands in for the previous settlement price of an instrument that has none."""

    KIND = FigureKind.BASE_PRICE

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    price_ticks = models.IntegerField()

    class Meta:
        triggers = [append_only()]

    @property
    def price(self) -> Decimal:
        return self.instrument.product.price(self.price_ticks)


class Volatility(Figure):
    """For one series or, under its future, for every series of a month. Both are in percent."""

    KIND = FigureKind.VOLATILITY

    day = models.DateField(db_index=True)
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    volatility = models.DecimalField(max_digits=10, decimal_places=6)
    rate = models.DecimalField(max_digits=10, decimal_places=6, null=True)

    class Meta:
        verbose_name_plural = "volatilities"
        triggers = [append_only()]


class SpotRate(Figure):
    KIND = FigureKind.SPOT

    as_of = models.DateTimeField(db_index=True)
    currency = models.CharField(max_length=3)
    usd_rate = models.DecimalField(max_digits=20, decimal_places=10)

    class Meta:
        triggers = [append_only()]
        indexes = [models.Index(name="spot_by_currency", fields=["currency", "as_of"])]

    @property
    def day(self) -> date:
        return dubai_date(self.as_of)

    @property
    def rate(self) -> Decimal:
        return self.usd_rate


class RbiRate(Figure):
    """Rupees for one unit of a currency, so a hundredth of what is published for the yen."""

    KIND = FigureKind.RBI

    day = models.DateField(db_index=True)
    currency = models.CharField(max_length=3)
    inr_rate = models.DecimalField(max_digits=20, decimal_places=10)

    class Meta:
        triggers = [append_only()]

    @property
    def rate(self) -> Decimal:
        return self.inr_rate


class UnpublishedRbiDay(Revision):
    """A Mumbai working day on which, staff say, no reference rate came out."""

    day = models.DateField(db_index=True)
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]
