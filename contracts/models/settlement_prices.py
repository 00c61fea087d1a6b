from decimal import Decimal

from django.db import models

from contracts.models.products import Instrument
from core.triggers import append_only


class Method(models.TextChoices):
    VWAP_5M = "vwap_5m", "VWAP of the last five trades, all in the last 5 minutes"
    VWAP_10M = "vwap_10m", "VWAP of the last five trades, all in the last 10 minutes"
    VWAP_10M_ALL = "vwap_10m_all", "VWAP of every trade in the last 10 minutes"
    VWAP_LAST_15 = "vwap_last_15", "VWAP of the last 15 trades"
    VWAP_DAY = "vwap_day", "VWAP of the whole day"
    LAST_TRADE = "last_trade", "Last trade"
    QUOTES = "quotes", "Closing bid and offer, weighted by their lots"
    MIDPOINT = "midpoint", "Midpoint of the closing bid and offer"
    MANUAL = "manual", "Entered by staff"
    FINAL = "final", "Final settlement price"
    NONE = "none", "No price"
    MODEL = "model", "Black-76, on the future's price"


class SettlementPrice(models.Model):
    """An instrument's price and USD rate for a day, with all that it takes to explain them."""

    day = models.DateField()
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="settlement_prices")
    # A holiday can rename an untraded instrument, but not in the record of a settled day.
    name = models.CharField(max_length=30)
    is_final = models.BooleanField(default=False, help_text="Positions close at this price.")
    method = models.CharField(max_length=12, choices=Method)
    price_ticks = models.IntegerField(null=True)
    previous_ticks = models.IntegerField(null=True)
    price_basis = models.TextField()
    trade_count = models.IntegerField(default=0, help_text="The day's last so many made it.")
    usd_rate = models.DecimalField(max_digits=20, decimal_places=10, null=True)
    rate_basis = models.TextField(blank=True)
    ties_to_even = models.BooleanField(default=True, help_text="Else half a cent rounds away.")
    # What a series of options was priced from. Volatility and the rate are in percent.
    underlying_ticks = models.IntegerField(null=True)
    volatility = models.DecimalField(max_digits=10, decimal_places=6, null=True)
    rate = models.DecimalField(max_digits=10, decimal_places=6, null=True)

    class Meta:
        ordering = ["day", "name"]
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(name="one_price_a_day", fields=["day", "instrument"])
        ]

    @property
    def price(self) -> Decimal | None:
        return self._in_quote_units(self.price_ticks)

    @property
    def previous_price(self) -> Decimal | None:
        return self._in_quote_units(self.previous_ticks)

    @property
    def underlying_price(self) -> Decimal | None:
        return self._in_quote_units(self.underlying_ticks)

    def _in_quote_units(self, ticks: int | None) -> Decimal | None:
        return None if ticks is None else self.instrument.product.price(ticks)
