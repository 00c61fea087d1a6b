"""Trades, the movements that they cause, and the positions that a settled day leaves.

These tables take millions of rows a day. A foreign key costs a query for each row, so they have
none: a trigger checks each statement's rows together, and no account or instrument is ever deleted.
"""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models import F, Q
from django.db.models.expressions import RawSQL

from accounts.models import Account
from accounts.sight import AccountSight
from approvals.models import Request
from clearing.lookups import IsAmong
from clearing.triggers import movements_are_sound
from clearing.unloaded import LATE, UNLOADED, UNLOADED_IN_TIME, Among
from contracts.models import Instrument
from core.models import Unload
from core.money import from_cents
from core.permissions import Permission
from core.triggers import append_only
from members.models import Member, User

MAX_LOTS = 1_000_000

_UNCHECKED: dict[str, Any] = {
    "on_delete": models.DO_NOTHING,
    "db_constraint": False,
    "db_index": False,
    "related_name": "+",
}


class TradeQuerySet(models.QuerySet["Trade"]):
    def standing(self) -> TradeQuerySet:
        """Those that were not unloaded. No two of them share a trade ID."""
        return self.exclude(Among(UNLOADED))

    def counted(self) -> TradeQuerySet:
        """Those that were not unloaded before their day settled."""
        return self.exclude(Among(UNLOADED_IN_TIME))

    def in_their_run(self) -> TradeQuerySet:
        """Those that their own day's run counts, or did. No later repair changes them."""
        return self.counted().exclude(Among(LATE))

    def late(self) -> TradeQuerySet:
        return self.filter(Among(LATE))


class Trade(models.Model):
    class Kind(models.IntegerChoices):
        REGULAR = 1, "regular"
        SPREAD_LEG = 2, "spread_leg"
        MOC = 3, "moc"
        BLOCK = 4, "block"
        EFP = 5, "efp"
        EFS = 6, "efs"
        # Only the exchange books these.
        REVERSAL = 7, "reversal"
        ADJUSTED = 8, "adjusted"
        INSERTED = 9, "inserted"

        @property
        def words(self) -> str:
            return self.name if len(self.name) == 3 else self.label.replace("_", " ").capitalize()

    id = models.BigAutoField(primary_key=True, help_text="Rises in the order of arrival.")
    executed_at = models.DateTimeField()
    day = models.DateField()
    instrument = models.ForeignKey(Instrument, **_UNCHECKED)
    lots = models.IntegerField()
    price_ticks = models.IntegerField()
    buy_account = models.ForeignKey(Account, **_UNCHECKED)
    sell_account = models.ForeignKey(Account, **_UNCHECKED)
    kind = models.SmallIntegerField(choices=Kind)
    reference = models.CharField("trade ID", max_length=64, db_collation="C")
    edition = models.SmallIntegerField(
        db_default=0, help_text="How many unloaded trades had this ID before."
    )

    objects = TradeQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        indexes = [
            models.Index(name="trade_by_time", fields=["day", "instrument", "executed_at"]),
            models.Index(name="trade_loaded_again", fields=["day"], condition=Q(edition__gt=0)),
        ]
        constraints = [
            models.UniqueConstraint(name="one_trade_per_id", fields=["reference", "edition"]),
            models.CheckConstraint(name="trade_has_lots", condition=Q(lots__gt=0)),
        ]

    def __str__(self) -> str:
        return self.reference

    @property
    def price(self) -> Decimal:
        return self.instrument.product.price(self.price_ticks)

    @property
    def worth(self) -> Decimal:
        """In the trading currency."""
        return self.instrument.product.amount(self.lots * self.price_ticks)

    @property
    def bust_outcome(self) -> str | None:
        return self.bust.outcome if hasattr(self, "bust") else None


class ErrorTrade(models.Model):
    """A trade that was found to be an error before its day was settled, and so forms no price."""

    id = models.BigAutoField(primary_key=True)
    at = models.DateTimeField()
    trade = models.OneToOneField(Trade, models.PROTECT, related_name="error")

    class Meta:
        triggers = [append_only()]


class ErrorReview(models.Model):
    """An error was left standing, and forms prices again, or it is an error once more."""

    id = models.BigAutoField(primary_key=True)
    at = models.DateTimeField()
    trade = models.ForeignKey(Trade, models.PROTECT, related_name="+")
    stands = models.BooleanField(help_text="The trade's newest row counts.")

    class Meta:
        triggers = [append_only()]


class UnloadedTrades(models.Model):
    """A run of trades that went with their file."""

    unload = models.ForeignKey(Unload, models.PROTECT, related_name="+")
    first_id = models.BigIntegerField()
    last_id = models.BigIntegerField()
    is_late = models.BooleanField(
        help_text="Their day had settled, so its figures still hold them."
    )

    class Meta:
        triggers = [append_only()]


class LateTrades(models.Model):
    """A run of trades that were loaded after their day had settled."""

    first_id = models.BigIntegerField()
    last_id = models.BigIntegerField()
    booked_on = models.DateField(help_text="The day that was open.")
    at = models.DateTimeField()
    actor = models.CharField(max_length=60)
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]


# The ids of the errors that were not left standing, in SQL and as a condition on trades.
ERROR_IDS = """SELECT trade_id FROM clearing_errortrade EXCEPT
    SELECT trade_id FROM clearing_errorreview GROUP BY trade_id
    HAVING max(id) = max(id) FILTER (WHERE stands)"""
IS_AN_ERROR = Q(pk__in=RawSQL(ERROR_IDS, ()))
# Which trades count for the settlement price, and for the last and the average traded price.
FORMS_A_PRICE = Q(~Among(UNLOADED_IN_TIME), ~Among(LATE), ~IS_AN_ERROR, kind=Trade.Kind.REGULAR)


class BustedTradeQuerySet(models.QuerySet["BustedTrade"]):
    def after(self, last_id: int) -> BustedTradeQuerySet:
        return self.filter(pk__gt=last_id).order_by("pk")


class BustedTrade(models.Model):
    """A trade that the exchange cancelled, or whose price it corrected.

    A price that is corrected after the trade's day has no reversal and no new trade: only the
    difference moves, in cash. Rows are written under the book's lock.
    """

    id = models.BigAutoField(primary_key=True, help_text="Commits in rising order.")
    at = models.DateTimeField()
    day = models.DateField(help_text="The business day on which it was carried out.")
    trade = models.OneToOneField(Trade, models.PROTECT, related_name="bust")
    reversal = models.OneToOneField(Trade, models.PROTECT, null=True, related_name="+")
    new_trade = models.OneToOneField(Trade, models.PROTECT, null=True, related_name="+")
    price_ticks = models.IntegerField(null=True, help_text="Empty when it was cancelled.")

    objects = BustedTradeQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]

    @property
    def outcome(self) -> str:
        return "cancelled" if self.price_ticks is None else "corrected"

    @property
    def price(self) -> Decimal | None:
        ticks = self.price_ticks
        return None if ticks is None else self.trade.instrument.product.price(ticks)


class MovementQuerySet(models.QuerySet["Movement"]):
    def counted(self) -> MovementQuerySet:
        """Without those of trades that were unloaded before their day settled, which cancel."""
        return self.exclude(Among(UNLOADED_IN_TIME, "trade"))

    def of_accounts(self, accounts: models.QuerySet[Account]) -> MovementQuerySet:
        """Given `IN` and a limit, PostgreSQL reads the whole day and hopes to meet them early."""
        return self.filter(IsAmong("account", accounts))

    def visible_to(self, user: User) -> MovementQuerySet:
        if user.member_id is None and user.can(Permission.VIEW_TRADES):
            return self.all()
        sight = AccountSight(user, Permission.VIEW_TRADES)
        return self.of_accounts(sight.accounts).filter(sight.on_its_day())


class PositionQuerySet(models.QuerySet):
    def of_accounts(self, accounts: models.QuerySet[Account]) -> PositionQuerySet:
        return self.filter(account__in=accounts)

    def visible_to(self, user: User) -> PositionQuerySet:
        if user.member_id is None and user.can(Permission.VIEW_POSITIONS):
            return self.all()
        if self.model is Position:
            sight = AccountSight(user, Permission.VIEW_POSITIONS)
            held, members = self.filter(sight.of_days()), sight.members
        else:
            held = self.of_accounts(Account.objects.visible_to(user, Permission.VIEW_POSITIONS))
            members = Member.objects.visible_to(user)
        # Adds nothing to the meaning, but lets a list in members' order skip all the others.
        return held.filter(account__member__in=members)


class Movement(models.Model):
    """Lots into or out of an account at a price. They are written in sets that net to zero."""

    class Cause(models.IntegerChoices):
        OPENING = 1, "Opening position"
        TRADE = 2, "Trade"
        EXPIRY = 3, "Expiry"
        GIVE_UP = 4, "Give-up"
        POSITION_TRANSFER = 5, "Position transfer"
        PORTFOLIO_TRANSFER = 6, "Portfolio transfer"
        FEE_WAIVER = 7, "Fees waived on a bust"
        UNLOADED = 8, "Trade unloaded"
        REPAIR = 9, "Repair of a settled day"
        AVERAGE = 10, "Average price"
        EXERCISE = 11, "Exercise or assignment"

    id = models.BigAutoField(primary_key=True)
    trade = models.ForeignKey(Trade, null=True, **_UNCHECKED)
    lots = models.BigIntegerField(help_text="Positive when bought.")
    day = models.DateField()
    account = models.ForeignKey(Account, **_UNCHECKED)
    instrument = models.ForeignKey(Instrument, **_UNCHECKED)
    price_ticks = models.IntegerField()
    fee_lots = models.IntegerField(help_text="The lots that this movement pays fees on.")
    cause = models.SmallIntegerField(choices=Cause)

    objects = MovementQuerySet.as_manager()

    class Meta:
        triggers = [append_only(), movements_are_sound()]
        indexes = [
            models.Index(name="movement_by_account", fields=["day", "account"]),
            models.Index(
                name="movement_by_trade", fields=["day", "trade"], condition=Q(trade__isnull=False)
            ),
            # Finds the few that no trade caused, and costs a load of trades nothing.
            models.Index(name="movement_by_cause", fields=["cause", "day"], condition=~Q(cause=2)),
        ]

    @property
    def price(self) -> Decimal:
        return self.instrument.product.price(self.price_ticks)


class MoveQuerySet(models.QuerySet["Move"]):
    def visible_to(self, user: User) -> MoveQuerySet:
        if user.member_id is None and user.can(Permission.VIEW_MOVES):
            return self.all()
        sight = AccountSight(user, Permission.VIEW_MOVES)
        return self.filter(sight.of_days("source") | sight.of_days("destination"))


class Move(models.Model):
    """Lots handed from one account to another: part of a trade's side, or of a position."""

    CAUSES = (
        Movement.Cause.GIVE_UP,
        Movement.Cause.POSITION_TRANSFER,
        Movement.Cause.PORTFOLIO_TRANSFER,
    )

    id = models.BigAutoField(primary_key=True)
    day = models.DateField(db_index=True)
    at = models.DateTimeField()
    actor = models.CharField(max_length=60)
    cause = models.SmallIntegerField(choices=Movement.Cause)
    request = models.ForeignKey(Request, models.PROTECT, null=True, related_name="moves")
    trade = models.ForeignKey(Trade, models.PROTECT, null=True, related_name="moves")
    source = models.ForeignKey(Account, models.PROTECT, related_name="+")
    destination = models.ForeignKey(Account, models.PROTECT, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    lots = models.BigIntegerField(help_text="Positive for a purchase or a long position.")
    price_ticks = models.IntegerField()

    objects = MoveQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(
                name="move_goes_somewhere", condition=~Q(lots=0) & ~Q(source=F("destination"))
            )
        ]

    @property
    def price(self) -> Decimal:
        return self.instrument.product.price(self.price_ticks)

    @property
    def is_without_cash(self) -> bool:
        """Carried options were paid for on their trade day, so they move at no price."""
        return self.instrument.is_option and not (self.trade_id or self.price_ticks)

    @property
    def shown_price(self) -> Decimal | None:
        return None if self.is_without_cash else self.price


class Position(models.Model):
    """What an account held of an instrument at a day's end, and what that day paid and cost.

    There is a row for each that was held or moved on the day, so `lots` can be zero.
    An option is marked to zero, so its `variation_` columns hold the day's premium.
    The table is partitioned by day, so filter on that. Only the nightly run adds rows.
    """

    pk = models.CompositePrimaryKey("day", "account", "instrument")
    lots = models.BigIntegerField()
    variation_ticks = models.BigIntegerField(help_text="Lots times ticks gained.")
    variation_usd_cents = models.BigIntegerField()
    trade_fee_cents = models.BigIntegerField()
    clearing_fee_cents = models.BigIntegerField()
    sca_fee_cents = models.BigIntegerField()
    day = models.DateField()
    account = models.ForeignKey(Account, **_UNCHECKED)
    instrument = models.ForeignKey(Instrument, **_UNCHECKED)

    objects = PositionQuerySet.as_manager()

    class Meta:
        triggers = [append_only(is_partitioned=True)]

    @property
    def is_option(self) -> bool:
        return self.instrument.is_option

    @property
    def variation(self) -> Decimal:
        """In the trading currency."""
        return self.instrument.product.amount(self.variation_ticks)

    @property
    def variation_usd(self) -> Decimal:
        return from_cents(self.variation_usd_cents)

    @property
    def fees_usd(self) -> Decimal:
        return from_cents(self.trade_fee_cents + self.clearing_fee_cents + self.sca_fee_cents)


class OpenPosition(models.Model):
    """What an account holds now: a view that adds the open day's movements to the last close.

    It adds up one account at a time, so a page reads only the accounts that it shows.
    """

    pk = models.CompositePrimaryKey("account", "instrument")
    account = models.ForeignKey(Account, **_UNCHECKED)
    instrument = models.ForeignKey(Instrument, **_UNCHECKED)
    opening = models.BigIntegerField()
    bought = models.BigIntegerField()
    sold = models.BigIntegerField()
    moved = models.BigIntegerField(help_text="Net, by give-ups and transfers.")
    net = models.BigIntegerField()

    objects = PositionQuerySet.as_manager()

    class Meta:
        managed = False
