"""Margin parameters, the margin that each settled day left, and what stress tests start from."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import BrinIndex
from django.db import models
from django.db.models import F, Q

from accounts.models import Account, Category
from accounts.sight import AccountSight
from contracts.models import Instrument, Product
from contracts.models.revision import Revision
from core.money import from_cents
from core.permissions import Permission
from core.triggers import append_only
from members.models import Member, User
from members.sight import Sight

# A foreign key would cost a query for each of a million rows. What they point at is never deleted.
_UNCHECKED: dict[str, Any] = {
    "on_delete": models.DO_NOTHING,
    "db_constraint": False,
    "db_index": False,
    "related_name": "+",
}


class ParameterChange(Revision):
    """A product's parameters that change on a day. Its rate is one of the contract's terms."""

    product = models.ForeignKey(Product, models.PROTECT, related_name="+")
    effective_from = models.DateField()
    values = models.JSONField()

    class Meta:
        ordering = ["effective_from", "id"]
        triggers = [append_only()]


class CreditChange(Revision):
    """The credit between two products from a day on. `first` has the lower symbol."""

    first = models.ForeignKey(Product, models.PROTECT, related_name="+")
    second = models.ForeignKey(Product, models.PROTECT, related_name="+")
    effective_from = models.DateField()
    percent = models.DecimalField(max_digits=5, decimal_places=2)
    # So many lots of the one offset so many of the other.
    first_lots = models.PositiveIntegerField(default=1, db_default=1)
    second_lots = models.PositiveIntegerField(default=1, db_default=1)

    class Meta:
        ordering = ["effective_from", "id"]
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(
                name="credit_is_a_share_of_two_products",
                condition=Q(percent__range=(0, 100)) & ~Q(first=F("second")),
            )
        ]


class MarginRate(models.Model):
    """The spot rate at which a settled day's margin was converted."""

    day = models.DateField()
    currency = models.CharField(max_length=3)
    usd_rate = models.DecimalField(max_digits=20, decimal_places=10)
    as_of = models.DateTimeField()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(name="one_margin_rate_a_day", fields=["day", "currency"])
        ]


class RiskArray(models.Model):
    """One long lot of a series at a day's end, and what the run worked that out from."""

    pk = models.CompositePrimaryKey("day", "instrument")
    day = models.DateField()
    instrument = models.ForeignKey(Instrument, **_UNCHECKED)
    days = models.IntegerField(help_text="To its expiry.")
    price_ticks = models.IntegerField()
    future_ticks = models.IntegerField(null=True)
    volatility = models.DecimalField(max_digits=10, decimal_places=6, null=True)
    rate = models.DecimalField(max_digits=10, decimal_places=6, null=True)
    delta = models.IntegerField(help_text="In ten-thousandths of a future.")
    losses = ArrayField(models.BigIntegerField(), help_text="In cents of the trading currency.")

    class Meta:
        triggers = [append_only()]


class OfAccounts(models.QuerySet):
    def visible_to(self, user: User) -> OfAccounts:
        if user.member_id is None and user.can(Permission.VIEW_RISK):
            return self.all()
        return self.filter(AccountSight(user, Permission.VIEW_RISK).of_days())


class ProductMargin(models.Model):
    """One account's initial margin in one product at a day's end.

    Rows arrive in the order of day and account, so a block index finds them and costs the run
    almost nothing. Filter on the day.
    """

    pk = models.CompositePrimaryKey("day", "account", "product")
    cents = models.BigIntegerField(help_text="In the trading currency.")
    usd_cents = models.BigIntegerField()
    day = models.DateField()
    account = models.ForeignKey(Account, **_UNCHECKED)
    product = models.ForeignKey(Product, **_UNCHECKED)

    objects = OfAccounts.as_manager()

    class Meta:
        triggers = [append_only()]
        indexes = [BrinIndex(name="margin_by_block", fields=["day", "account"], pages_per_range=32)]


class AccountMargin(models.Model):
    """The sum over an account's products, if it holds any or awaits a delivery."""

    pk = models.CompositePrimaryKey("day", "account")
    usd_cents = models.BigIntegerField()
    day = models.DateField()
    account = models.ForeignKey(Account, **_UNCHECKED)

    objects = OfAccounts.as_manager()

    class Meta:
        triggers = [append_only()]

    @property
    def amount_usd(self) -> Decimal:
        return from_cents(self.usd_cents)


class MemberMarginQuerySet(models.QuerySet["MemberMargin"]):
    def visible_to(self, user: User) -> MemberMarginQuerySet:
        if not user.can(Permission.VIEW_RISK):
            return self.none()
        return self.filter(Sight(user).of_days())

    def of_clearers(self) -> MemberMarginQuerySet:
        return self.filter(member__type=Member.Type.CLEARING)

    def of_traders(self) -> MemberMarginQuerySet:
        return self.filter(member__type=Member.Type.TRADING)


class MemberMargin(models.Model):
    """The sum over a trading member's accounts of a category, or over all that a clearer clears.

    Both kinds are here, so choose `of_clearers()` or `of_traders()` before adding rows up.
    """

    day = models.DateField()
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    category = models.CharField(max_length=14, choices=Category)
    amount_usd = models.DecimalField(max_digits=24, decimal_places=2)

    objects = MemberMarginQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(
                name="one_member_margin_a_day", fields=["day", "member", "category"]
            )
        ]


class PoolPosition(models.Model):
    """Net lots over the accounts of a category that a clearer clears, for the stress tests."""

    pk = models.CompositePrimaryKey("day", "clearing_member", "category", "instrument")
    day = models.DateField()
    clearing_member = models.ForeignKey(Member, **_UNCHECKED)
    category = models.CharField(max_length=14, choices=Category)
    instrument = models.ForeignKey(Instrument, **_UNCHECKED)
    lots = models.BigIntegerField()

    class Meta:
        triggers = [append_only()]


class PoolSeries(models.Model):
    """The same for options. A pool can hold thousands of series, so they are columns of one row."""

    pk = models.CompositePrimaryKey("day", "clearing_member", "category")
    day = models.DateField()
    clearing_member = models.ForeignKey(Member, **_UNCHECKED)
    category = models.CharField(max_length=14, choices=Category)
    instrument_ids = ArrayField(models.IntegerField())
    lots = ArrayField(models.BigIntegerField())

    class Meta:
        triggers = [append_only()]


class DeliveryQuerySet(OfAccounts):
    def unreplaced(self, through: date = date.max) -> DeliveryQuerySet:
        """Without those that a repair or a reopening has put another in the place of."""
        unreplaced = self.exclude(done__is_replaced=True, done__day__lte=through)
        return unreplaced.exclude(done__reopening__day__lte=through)


class Delivery(models.Model):
    """Lots of a physically delivered product that an account still held when they expired.

    Whatever changes the lots that are awaited ends the delivery, and opens another in its place:
    a repair, a part that is done, or a reopening.
    """

    day = models.DateField(help_text="The day on which they expired, or a repair changed them.")
    expired_earlier_on = models.DateField(null=True, help_text="Of one that a repair opened.")
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    lots = models.BigIntegerField(help_text="Positive when the account takes delivery.")
    follows = models.OneToOneField(
        "self", models.PROTECT, null=True, related_name="+", help_text="It has the lots left."
    )

    objects = DeliveryQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.UniqueConstraint(
                name="one_delivery",
                fields=["instrument", "account"],
                condition=models.Q(expired_earlier_on=None),
            )
        ]

    def __str__(self) -> str:
        return f"{self.account} {self.instrument}"

    @property
    def expired_on(self) -> date:
        return self.expired_earlier_on or self.day


class CashSettlement(Revision):
    """Failed deliveries of one instrument, ended by paying the move from its final price."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    day = models.DateField(help_text="The business day that was open.")
    price_ticks = models.IntegerField()
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"CS{self.pk}"

    @property
    def price(self) -> Decimal:
        return self.instrument.product.price(self.price_ticks)


class DeliveryDone(Revision):
    delivery = models.OneToOneField(Delivery, models.PROTECT, related_name="done")
    day = models.DateField(help_text="The first day whose margin leaves these lots out.")
    reference = models.CharField(max_length=100, default="", help_text="The bank's or the vault's.")
    is_replaced = models.BooleanField(db_default=False, help_text="By a repair, and never made.")
    part_lots = models.BigIntegerField(null=True, help_text="Signed. Empty when it was all done.")
    cash_settlement = models.ForeignKey(
        CashSettlement, models.PROTECT, null=True, related_name="parts"
    )

    class Meta:
        triggers = [append_only()]

    @property
    def lots(self) -> int:
        return self.part_lots or self.delivery.lots


class DeliveryReopening(Revision):
    """Undoes a delivery that was marked done or settled in cash. Its lots are in `awaited`."""

    done = models.OneToOneField(DeliveryDone, models.PROTECT, related_name="reopening")
    awaited = models.OneToOneField(Delivery, models.PROTECT, related_name="reopening")
    day = models.DateField(help_text="The first day whose margin holds the lots again.")
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]


class PriceHistory(Revision):
    """Daily prices from elsewhere, as columns in date order. A product's newest counts."""

    product = models.ForeignKey(Product, models.PROTECT, related_name="+")
    source = models.CharField(max_length=60)
    days = ArrayField(models.DateField())
    price_ticks = ArrayField(models.IntegerField())
    contracts = ArrayField(models.CharField(max_length=30, blank=True))

    class Meta:
        triggers = [append_only()]


class StressScenario(Revision):
    """The newest of each name counts, and one with no shocks ends it."""

    name = models.CharField(max_length=80)
    prices = models.JSONField(help_text="By symbol: a change in the price, or one in percent.")
    rates = models.JSONField(help_text="By currency: the change in its USD rate, in percent.")
    volatilities = models.JSONField(
        default=dict, db_default={}, help_text="By the future's symbol: in points, or in percent."
    )

    class Meta:
        triggers = [append_only()]


class DefaultFund(Revision):
    effective_from = models.DateField()
    amount_usd = models.DecimalField(max_digits=24, decimal_places=2)

    class Meta:
        ordering = ["effective_from", "id"]
        triggers = [append_only()]
