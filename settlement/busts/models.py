"""A member's request to bust trades, with its trail and documents, and changes to the ranges."""

from __future__ import annotations

from datetime import timedelta
from decimal import Decimal

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Exists, OuterRef, Q

from accounts.models import Account
from clearing.models import Trade
from clearing.moves.lines import Side
from contracts.days import current_day
from contracts.models import Product
from contracts.models.revision import Revision
from core.permissions import Permission
from core.triggers import append_only, never_deleted
from members.models import Member, User
from members.sight import Sight
from settlement.busts.zones import Limits, Zone

REQUEST_WINDOW = CONSENT_WINDOW = timedelta(minutes=30)
LAST_HOUR = timedelta(hours=1)


class Unit(models.TextChoices):
    TICKS = "ticks"
    PERCENT = "percent", "Percent of the reference price"


class RangeChange(Revision):
    """Takes the place of the shipped range of the same name, or adds one."""

    name = models.CharField(max_length=40)
    symbols = ArrayField(models.CharField(max_length=12))
    unit = models.CharField(max_length=7, choices=Unit)
    no_cancel = models.DecimalField(max_digits=11, decimal_places=2)
    discretionary = models.DecimalField(max_digits=11, decimal_places=2)

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"bust range {self.name}"


class Status(models.TextChoices):
    """Of one trade in a request. The request has the first of these that any of its trades has."""

    REQUESTED = "requested", "Awaiting verification"
    AWAITING_CONSENT = "awaiting_consent", "Awaiting consent"
    SCHEDULED = "scheduled", "Due next business day"
    CARRIED_OUT = "carried_out", "Carried out"
    DECLINED = "declined", "Consent refused"
    UNANSWERED = "unanswered", "No answer in time"
    REJECTED = "rejected"


OPEN = (Status.REQUESTED, Status.AWAITING_CONSENT, Status.SCHEDULED)


class Method(models.TextChoices):
    LAST_TRADE = "last_trade", "Last trade"
    MIDPOINT = "midpoint"
    THEORETICAL = "theoretical"
    MODEL = "model", "Option model"
    ENTERED = "entered", "Entered by staff"


class BustQuerySet(models.QuerySet["Bust"]):
    def visible_to(self, user: User) -> BustQuerySet:
        seen = self.filter(Exists(Line.objects.visible_to(user).filter(bust=OuterRef("pk"))))
        if user.member_id is not None and (today := current_day()):
            return seen.filter(day__gt=today - timedelta(days=settings.NOVATE_HISTORY_DAYS))
        return seen

    def awaiting(self, user: User) -> BustQuerySet:
        """Those that this user has to verify, to answer or to send documents for."""
        lines = Line.objects.filter(bust=OuterRef("pk"))
        if user.can(Permission.MANAGE_MARKET):
            return self.filter(Exists(lines.filter(status=Status.REQUESTED))).exclude(asked_by=user)
        if user.member_id is None or not user.can(Permission.REQUEST_BUSTS):
            return self.none()
        answers = lines.filter(status=Status.AWAITING_CONSENT, other_member=user.member_id)
        calls = DocumentCall.objects.filter(
            bust=OuterRef("pk"), member=user.member_id, answered_at=None
        )
        return self.filter(Exists(answers) | Exists(calls) & Exists(lines.filter(status__in=OPEN)))


class Bust(models.Model):
    """Form TB1. The other side sees only its own trades in it, and never who asked."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    asked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    received_at = models.DateTimeField(help_text="By the market's clock.")
    day = models.DateField(db_index=True, help_text="That of its trades.")
    is_late = models.BooleanField(help_text="From the last hour, so carried out the next day.")
    reason = models.TextField()
    client_address = models.CharField(max_length=300, blank=True)
    signatory = models.CharField(max_length=200, blank=True)
    designation = models.CharField(max_length=200, blank=True)
    value_usd = models.DecimalField(max_digits=30, decimal_places=2, null=True)
    fee_usd = models.DecimalField(
        max_digits=6, decimal_places=2, null=True, help_text="Empty until it is admitted."
    )
    is_fee_waived = models.BooleanField(default=False)

    objects = BustQuerySet.as_manager()

    class Meta:
        triggers = [never_deleted()]

    def __str__(self) -> str:
        return f"B{self.pk}"

    @property
    def path(self) -> str:
        return f"/busts/{self.pk}/"


class LineQuerySet(models.QuerySet["Line"]):
    def visible_to(self, user: User) -> LineQuerySet:
        if not user.can(Permission.VIEW_BUSTS):
            return self.none()
        if user.member_id is None:
            return self.all()
        sight = Sight(user)
        told = sight.of_days("other_member", "bust__day") & Q(is_told=True)
        return self.filter(sight.of_days("bust__member", "bust__day") | told)

    def about(self, trade: Trade) -> LineQuerySet:
        return self.filter(Q(trade=trade) | Q(other_leg=trade))

    def with_trades(self) -> LineQuerySet:
        return self.select_related(
            "trade__instrument__product", "other_leg__instrument", "account", "other_member"
        ).order_by("trade__executed_at", "trade_id")


class Line(models.Model):
    """One trade of a request, with the reference price and the ranges that it is judged by."""

    bust = models.ForeignKey(Bust, models.PROTECT, related_name="lines")
    trade = models.ForeignKey(Trade, models.PROTECT, related_name="+")
    account = models.ForeignKey(Account, models.PROTECT, related_name="+", help_text="The asker's.")
    other_member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    is_told = models.BooleanField(default=False, help_text="Whether the other member knows of it.")
    status = models.CharField(max_length=16, choices=Status, default=Status.REQUESTED)
    reference_ticks = models.IntegerField(null=True)
    method = models.CharField(max_length=11, choices=Method, blank=True)
    basis = models.TextField()
    no_cancel_ticks = models.BigIntegerField(null=True)
    discretionary_ticks = models.BigIntegerField(null=True)
    answer_by = models.DateTimeField(null=True)
    new_ticks = models.IntegerField(null=True)
    other_leg = models.ForeignKey(
        Trade, models.PROTECT, null=True, related_name="+", help_text="Busted if this trade is."
    )
    other_leg_ticks = models.IntegerField(null=True)

    objects = LineQuerySet.as_manager()

    class Meta:
        triggers = [never_deleted()]
        indexes = [
            models.Index(name="open_bust_lines", fields=["bust"], condition=Q(status__in=OPEN))
        ]
        constraints = [models.UniqueConstraint(name="one_line_a_trade", fields=["bust", "trade"])]

    @property
    def product(self) -> Product:
        return self.trade.instrument.product

    @property
    def side(self) -> Side:
        """The asker's."""
        return Side.BUY if self.account_id == self.trade.buy_account_id else Side.SELL

    @property
    def limits(self) -> Limits | None:
        if self.reference_ticks is None:
            return None
        assert self.no_cancel_ticks is not None
        assert self.discretionary_ticks is not None
        return Limits(self.reference_ticks, self.no_cancel_ticks, self.discretionary_ticks)

    @property
    def zone(self) -> Zone | None:
        return self.limits.zone_of(self.trade.price_ticks) if self.limits else None

    @property
    def ticks_by_rule(self) -> int | None:
        """Where a trade in the mandatory range goes."""
        if self.limits is None or self.zone is not Zone.MANDATORY:
            return None
        return self.limits.edge_towards(self.trade.price_ticks)

    @property
    def reference_price(self) -> Decimal | None:
        return self._price(self.reference_ticks)

    @property
    def new_price(self) -> Decimal | None:
        return self._price(self.new_ticks)

    @property
    def other_leg_price(self) -> Decimal | None:
        return self._price(self.other_leg_ticks)

    def _price(self, ticks: int | None) -> Decimal | None:
        return None if ticks is None else self.product.price(ticks)


class Step(models.Model):
    """One entry in a request's trail. With no user, the clock took it."""

    bust = models.ForeignKey(Bust, models.PROTECT, related_name="trail")
    at = models.DateTimeField()
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    readers = ArrayField(
        models.CharField(max_length=5), help_text="Members' codes. Staff read all."
    )
    text = models.TextField(help_text="It names no member.")

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]


class DocumentCall(models.Model):
    bust = models.ForeignKey(Bust, models.PROTECT, related_name="calls")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    text = models.TextField()
    answered_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["id"]
        triggers = [never_deleted()]


class DocumentQuerySet(models.QuerySet["Document"]):
    def visible_to(self, user: User) -> DocumentQuerySet:
        """Staff, the member that sent it and its clearer. Never the other side."""
        own = Sight(user).of_days(day="bust__day")
        return self.filter(own, bust__in=Bust.objects.visible_to(user))


class Document(models.Model):
    bust = models.ForeignKey(Bust, models.PROTECT, related_name="documents")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    name = models.CharField(max_length=120)
    content_type = models.CharField(max_length=40)
    size = models.IntegerField()
    content = models.BinaryField()

    objects = DocumentQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]
