"""Orders and what happened to them. The worker writes them in bulk, so no key is checked."""

from __future__ import annotations

from datetime import time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.db.models import Q

from accounts.models import Account
from accounts.sight import AccountSight
from clearing.models import Trade
from contracts.days import current_day
from contracts.models import Instrument
from core.clock import dubai_moment
from core.money import nearest, trimmed
from core.permissions import Permission
from core.triggers import append_only, never_deleted
from matching.engine import reasons, words
from matching.models.settings import Level
from members.models import User

AVERAGE_PLACES = 8

_UNCHECKED: dict[str, Any] = {
    "on_delete": models.DO_NOTHING,
    "db_constraint": False,
    "db_index": False,
}


class Side(models.IntegerChoices):
    BUY = words.BUY, "Buy"
    SELL = words.SELL, "Sell"


class Status(models.TextChoices):
    NEW = "new"
    PARTLY_FILLED = "partly_filled", "Partly filled"
    FILLED = "filled"
    CANCELLED = "cancelled"
    EXPIRED = "expired"


def _in_sight(user: User, prefix: str = "") -> Q:
    """Staff see every order, a super user its member's, a trader those in the granted accounts.

    Anybody sees their own.
    """
    if user.member_id is None:
        return Q() if user.can(Permission.VIEW_ORDERS) else Q(pk__in=[])
    if user.can(Permission.ACT_FOR_TRADERS):
        return Q(**{f"{prefix}account__member": user.member_id})
    if user.can(Permission.VIEW_ORDERS):
        # Named, and not a subquery, so that each half can use an index.
        granted = Account.objects.visible_to(user, Permission.VIEW_ORDERS)
        shared = Q(**{f"{prefix}account__in": list(granted.values_list("pk", flat=True))})
        return Q(**{f"{prefix}user": user}) | shared
    if user.can(Permission.SQUARE_OFF):
        return Q(**{f"{prefix}user": user})
    return Q(pk__in=[])


def _recent(user: User, field: str) -> Q:
    if user.member_id is None or (today := current_day()) is None:
        return Q(pk__isnull=False)
    first_day = today - timedelta(days=settings.NOVATE_TRADING_HISTORY_DAYS - 1)
    return Q(**{f"{field}__gte": dubai_moment(first_day, time.min)})


def _price(instrument: Instrument, ticks: int | None) -> Decimal | None:
    return None if ticks is None else instrument.product.price(ticks)


def _average_price(instrument: Instrument, value_ticks: int, lots: int) -> Decimal | None:
    if not lots:
        return None
    exact = Fraction(value_ticks, lots) * Fraction(instrument.product.tick)
    average = Decimal(nearest(exact * 10**AVERAGE_PLACES)).scaleb(-AVERAGE_PLACES)
    return trimmed(average, least_places=2)


class OrderQuerySet(models.QuerySet["Order"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(_in_sight(user), Q(open_lots__gt=0) | _recent(user, "changed_at"))

    def working(self) -> Self:
        return self.filter(open_lots__gt=0)


class Order(models.Model):
    """An accepted order as it stands now. A refused one is only in the command log."""

    Side, Status = Side, Status

    class Type(models.TextChoices):
        LIMIT = words.LIMIT
        MARKET = words.MARKET
        MARKET_TO_LIMIT = words.MARKET_TO_LIMIT, "Market to limit"
        MARKET_ON_CLOSE = words.MARKET_ON_CLOSE, "Market on close"
        STOP = words.STOP

    class Validity(models.TextChoices):
        DAY = words.DAY
        GOOD_TILL_CANCEL = words.GOOD_TILL_CANCEL, "Good till cancel"
        GOOD_TILL_DATE = words.GOOD_TILL_DATE, "Good till date"
        GOOD_TILL_TIME = words.GOOD_TILL_TIME, "Good till time"
        FILL_AND_KILL = words.FILL_AND_KILL, "Fill and kill"
        FILL_OR_KILL = words.FILL_OR_KILL, "Fill or kill"

    id = models.BigIntegerField(primary_key=True)
    day = models.DateField(help_text="The business day on which it was entered.")
    entered_at = models.DateTimeField()
    entered_by = models.CharField(max_length=60, help_text="The user, or one who acted for them.")
    client_order_id = models.CharField(max_length=64)
    user = models.ForeignKey(User, related_name="+", **_UNCHECKED)
    account = models.ForeignKey(Account, related_name="+", **_UNCHECKED)
    instrument = models.ForeignKey(Instrument, related_name="+", **_UNCHECKED)
    side = models.SmallIntegerField(choices=Side)
    lots = models.IntegerField(help_text="As entered.")
    order_type = models.CharField(max_length=6, choices=Type)
    validity = models.CharField(max_length=3, choices=Validity)
    display_lots = models.IntegerField(null=True)
    expires_on = models.DateField(null=True)
    expires_at = models.DateTimeField(null=True)
    # The rest change as the order works.
    changed_at = models.DateTimeField()
    status = models.CharField(max_length=13, choices=Status)
    price_ticks = models.IntegerField(null=True)
    trigger_ticks = models.IntegerField(null=True, help_text="Empty once a stop has fired.")
    open_lots = models.IntegerField(help_text="Zero once it has ended.")
    filled_lots = models.BigIntegerField()
    filled_value_ticks = models.BigIntegerField(help_text="Lots times price, over its fills.")
    reason = models.CharField(max_length=24, blank=True, help_text="Why it ended unfilled.")

    objects = OrderQuerySet.as_manager()

    class Meta:
        triggers = [never_deleted()]
        indexes = [
            models.Index(name="order_by_user", fields=["user", "id"]),
            models.Index(name="order_by_account", fields=["account", "id"]),
            models.Index(name="working_orders", fields=["user"], condition=Q(open_lots__gt=0)),
        ]

    def __str__(self) -> str:
        return f"order {self.pk}"

    @property
    def is_working(self) -> bool:
        return self.open_lots > 0

    def is_controlled_by(self, user: User) -> bool:
        """Whether it is the user's own or, for a super user, the member's."""
        is_above = user.can(Permission.ACT_FOR_TRADERS) and self.account.member_id == user.member_id
        return self.user_id == user.pk or is_above

    @property
    def price(self) -> Decimal | None:
        return _price(self.instrument, self.price_ticks)

    @property
    def trigger(self) -> Decimal | None:
        return _price(self.instrument, self.trigger_ticks)

    @property
    def average_price(self) -> Decimal | None:
        return _average_price(self.instrument, self.filled_value_ticks, self.filled_lots)

    @property
    def reason_text(self) -> str:
        return reasons.CANCELLATIONS.get(self.reason, "")


class OrderEventQuerySet(models.QuerySet["OrderEvent"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(_in_sight(user, "order__"), _recent(user, "at"))

    def fills_visible_to(self, user: User) -> Self:
        """Whoever made them, in the accounts whose trades the user sees: a drop copy."""
        if user.member_id is None and user.can(Permission.VIEW_TRADES):
            return self.fills()  # Which spares a day's totals a join with every order.
        seen = AccountSight(user, Permission.VIEW_TRADES).of_days("order__account", "trade__day")
        return self.fills().filter(_recent(user, "at"), seen)

    def fills(self) -> Self:
        return self.filter(trade__isnull=False)

    def after(self, event_id: int) -> Self:
        return self.filter(pk__gt=event_id).order_by("pk")


class OrderEvent(models.Model):
    """One thing that happened to an order, and the order just afterwards.

    A spread order gets a fill for each leg, near month first. Both show the same order afterwards.
    """

    class Kind(models.TextChoices):
        ACCEPTED = "accepted"
        AMENDED = "amended"
        TRIGGERED = "triggered"
        PRICED = "priced"  # A market-to-limit order took its price.
        FILL = "fill"
        CANCELLED = "cancelled"
        EXPIRED = "expired"

    id = models.BigAutoField(primary_key=True, help_text="Commits in rising order.")
    command_id = models.BigIntegerField()
    order = models.ForeignKey(Order, related_name="events", **_UNCHECKED)
    kind = models.CharField(max_length=9, choices=Kind)
    client_order_id = models.CharField(
        max_length=64, blank=True, help_text="Of the new order, amendment or cancel, if it is one."
    )
    at = models.DateTimeField()
    status = models.CharField(max_length=13, choices=Status)
    price_ticks = models.IntegerField(null=True, help_text="The order's own.")
    trigger_ticks = models.IntegerField(null=True)
    open_lots = models.IntegerField()
    filled_lots = models.BigIntegerField()
    filled_value_ticks = models.BigIntegerField()
    reason = models.CharField(max_length=24, blank=True)
    lots = models.IntegerField(null=True, help_text="Traded by a fill, or removed by a cancel.")
    # Only a fill has the rest. Its trade has the outright and the price.
    trade = models.ForeignKey(Trade, null=True, related_name="fills", **_UNCHECKED)
    side = models.SmallIntegerField(null=True, choices=Side, help_text="In the trade.")
    is_aggressor = models.BooleanField(null=True)
    spread_price_ticks = models.IntegerField(null=True)

    objects = OrderEventQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        indexes = [
            models.Index(name="event_by_order", fields=["order"]),
            models.Index(name="fill_by_trade", fields=["trade"], condition=Q(trade__isnull=False)),
        ]

    @property
    def price(self) -> Decimal | None:
        return _price(self.order.instrument, self.price_ticks)

    @property
    def average_price(self) -> Decimal | None:
        return _average_price(self.order.instrument, self.filled_value_ticks, self.filled_lots)

    @property
    def spread(self) -> Instrument | None:
        return None if self.spread_price_ticks is None else self.order.instrument

    @property
    def spread_price(self) -> Decimal | None:
        return _price(self.order.instrument, self.spread_price_ticks)

    @property
    def reason_text(self) -> str:
        return reasons.CANCELLATIONS.get(self.reason, "")


class TradeFlagQuerySet(models.QuerySet["TradeFlag"]):
    def visible_to(self, user: User) -> Self:
        """A flag tells how large a net position is."""
        seen = AccountSight(user, Permission.VIEW_POSITIONS).of_days("order__account", "trade__day")
        return self.filter(_recent(user, "at"), seen)


class TradeFlag(models.Model):
    """One side of a trade left a net position above a protection limit."""

    class Limit(models.TextChoices):
        NET_VOLUME = "net_volume", "Net position volume"
        NET_TURNOVER = "net_turnover", "Net position turnover"

    id = models.BigAutoField(primary_key=True)
    at = models.DateTimeField(db_index=True)
    trade = models.ForeignKey(Trade, models.PROTECT, related_name="flags")
    order = models.ForeignKey(Order, models.PROTECT, related_name="flags")
    side = models.SmallIntegerField(choices=Side)
    limit = models.CharField(max_length=12, choices=Limit)
    level = models.CharField(max_length=6, choices=Level)

    objects = TradeFlagQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
