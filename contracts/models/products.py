from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.db import models
from django.db.models import Q

from contracts.models.revision import Revision
from core.files.currencies import CODES
from core.money import nearest, trimmed
from core.refusals import Refusal
from core.triggers import append_only, never_deleted

# Keeps a price in four bytes, and lots times price far inside eight.
MAX_PRICE_TICKS = 999_999_999


class Product(models.Model):
    """What gives stored prices their meaning. All that may change over time is in `Terms`."""

    class AssetClass(models.TextChoices):
        CURRENCY = "currency"
        METAL = "metal"
        ENERGY = "energy"
        OTHER = "other"
        EQUITY = "equity"

    symbol = models.CharField(max_length=12, unique=True)
    name = models.CharField(max_length=200)
    asset_class = models.CharField(max_length=8, choices=AssetClass)
    currency = models.CharField(max_length=3)
    size = models.CharField(max_length=200)
    quote = models.CharField(max_length=200)
    tick = models.DecimalField(max_digits=18, decimal_places=8)
    tick_value = models.DecimalField(max_digits=18, decimal_places=8)
    step = models.IntegerField(
        default=1,
        db_default=1,
        help_text="Trades and daily prices move by so many ticks. A final price may lie between.",
    )
    launched_on = models.DateField(null=True)
    first_expiry_from = models.DateField(null=True, help_text="Nothing listed expires sooner.")
    assumed = models.CharField(max_length=200, blank=True, help_text="Terms with no source.")
    underlying = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        default=None,
        related_name="option_products",
        help_text="The future that it is an option on, and whose currency and tick it has.",
    )

    class Meta:
        ordering = ["symbol"]
        triggers = [never_deleted()]
        constraints = [
            models.CheckConstraint(name="positive_tick", condition=Q(tick__gt=0, tick_value__gt=0))
        ]

    def __str__(self) -> str:
        return self.symbol

    @property
    def is_option(self) -> bool:
        return self.underlying_id is not None

    def price(self, ticks: int) -> Decimal:
        """A price in quote units: with two decimals or more, unless the tick is whole."""
        tick = trimmed(self.tick)
        return ticks * (tick if tick == int(tick) else trimmed(tick, least_places=2))

    def amount(self, tick_lots: int) -> Decimal:
        """What a move of so many ticks on one lot is worth in the trading currency."""
        return tick_lots * trimmed(self.tick_value, least_places=2)

    @property
    def price_currency(self) -> str:
        """A quanto's quote starts with another currency than the one that it pays."""
        first_word = self.quote.partition(" ")[0]
        return first_word if first_word in CODES else self.currency

    @property
    def trading_tick(self) -> Decimal:
        """The tick as it is published. `tick` is finer where a final price can be off this one."""
        return self.price(self.step)

    @property
    def trading_tick_value(self) -> Decimal:
        return self.amount(self.step)

    @property
    def final_tick(self) -> Decimal | None:
        return self.price(1) if self.step > 1 else None

    def ticks(self, price: Decimal, *, field: str = "price", is_final: bool = False) -> int:
        """A quoted price in ticks. Refuses one that lies between two steps."""
        if price < 0 and self.is_option:
            raise Refusal("bad_premium", f"{price:f}: a premium cannot be negative", field=field)
        ticks, step = Fraction(price) / Fraction(self.tick), 1 if is_final else self.step
        if ticks % step:
            message = f"{price:f} is off the tick: {self} moves in steps of {self.price(step)}"
            raise Refusal("off_tick", message, field=field)
        if abs(ticks) > MAX_PRICE_TICKS:
            message = f"{price:f} is beyond the limit of {MAX_PRICE_TICKS:,} ticks"
            raise Refusal("price_too_large", message, field=field)
        return int(ticks)

    def nearest_ticks(self, price: Fraction, *, is_final: bool = False) -> int:
        ticks = price / Fraction(self.tick)
        return nearest(ticks) if is_final else self.nearest_step(ticks)

    def nearest_step(self, ticks: Fraction) -> int:
        return nearest(ticks / self.step) * self.step

    def band_ticks(self, width: Decimal) -> int:
        """In whole steps, and at least one: a band of zero would mean none."""
        return max(int(width // self.trading_tick), 1) * self.step


class TermsChange(Revision):
    """The terms that change on a day. The rest stay as earlier changes left them."""

    FROM_THE_START = date.min

    product = models.ForeignKey(Product, models.PROTECT, related_name="changes")
    effective_from = models.DateField()
    values = models.JSONField()

    class Meta:
        ordering = ["effective_from", "id"]
        triggers = [append_only()]


class Instrument(models.Model):
    """One expiry of a future, a calendar spread between two, or a series of options on one."""

    class Right(models.TextChoices):
        CALL = "C"
        PUT = "P"

    # As `listed_on`. A delisted one is listed from no day, so whatever asks for a day's skips it.
    NEVER = date.max

    product = models.ForeignKey(Product, models.PROTECT, related_name="instruments")
    name = models.CharField(max_length=30, unique=True)
    expiry_month = models.DateField(help_text="The first of the month that its name falls in.")
    last_trading_day = models.DateField()
    listed_on = models.DateField(null=True, help_text="Empty when it was listed by name.")
    follows_rule = models.BooleanField(help_text="Whether new holidays may move and rename it.")
    last_traded_on = models.DateField(null=True)
    near = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    far = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    underlying = models.ForeignKey("self", models.PROTECT, null=True, related_name="series")
    strike_ticks = models.IntegerField(null=True)
    right = models.CharField(max_length=1, choices=Right, blank=True, default="", db_default="")

    class Meta:
        ordering = ["name"]
        triggers = [never_deleted()]
        constraints = [
            models.UniqueConstraint(
                name="one_outright_a_month",
                fields=["product", "expiry_month"],
                condition=Q(near__isnull=True, underlying__isnull=True),
            ),
            models.CheckConstraint(
                name="series_has_strike_and_right",
                condition=Q(underlying__isnull=True, strike_ticks__isnull=True, right="")
                | Q(underlying__isnull=False, strike_ticks__gt=0, right__in=["C", "P"]),
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def is_spread(self) -> bool:
        return self.near_id is not None

    @property
    def is_option(self) -> bool:
        return self.underlying_id is not None

    @property
    def is_call(self) -> bool:
        return self.right == self.Right.CALL

    @property
    def strike(self) -> Decimal | None:
        return None if self.strike_ticks is None else self.product.price(self.strike_ticks)

    def intrinsic_ticks(self, future_ticks: int) -> int:
        """What exercising a series would pay, with its future at that price."""
        assert self.strike_ticks is not None
        above = future_ticks - self.strike_ticks
        return max(above if self.is_call else -above, 0)

    def cash_mark(self, ticks: int) -> int:
        """What its lots are marked to in cash. An option is paid for whole, and so is at zero."""
        return 0 if self.is_option else ticks

    @property
    def is_delisted(self) -> bool:
        return self.listed_on == self.NEVER

    def trades_on(self, day: date) -> bool:
        return (self.listed_on or day) <= day <= self.last_trading_day
