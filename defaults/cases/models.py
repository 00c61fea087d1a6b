"""A default and all that was done in it. Every table is append-only."""

from __future__ import annotations

from datetime import datetime
from typing import Any

from django.db import models
from django.db.models import OuterRef, Q, Subquery

from accounts.models import Account, Asset, Category, CollateralDeposit
from core.permissions import Permission
from core.triggers import append_only
from defaults.waterfall import Layer
from members.models import Member, User

MOST_REASON_CHARACTERS = 400
LAYERS = [(layer.value, layer.label) for layer in Layer]


def _usd(**options: Any) -> models.DecimalField:
    return models.DecimalField(max_digits=24, decimal_places=2, **options)


class Stamped(models.Model):
    at = models.DateTimeField()
    actor = models.CharField(max_length=60)

    class Meta:
        abstract = True


class State(models.TextChoices):
    OPEN = "open"
    CLOSED = "closed"
    WITHDRAWN = "withdrawn"


class CaseQuerySet(models.QuerySet["Case"]):
    def visible_to(self, user: User) -> CaseQuerySet:
        """Every clearing member knows of a default. `sight` says which part of it each one sees."""
        return self.all() if user.can(Permission.VIEW_COLLATERAL) else self.none()

    def with_state(self) -> CaseQuerySet:
        turns = Turn.objects.filter(case=OuterRef("pk")).order_by("-id")
        return self.annotate(latest_state=Subquery(turns.values("state")[:1]))

    def in_state(self, *states: State) -> CaseQuerySet:
        return self.with_state().filter(Q(latest_state__in=states))


class Case(Stamped):
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    day = models.DateField(help_text="The day that was open when it was declared.")
    reason = models.CharField(max_length=500)

    objects = CaseQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Default D{self.pk}"

    def get_absolute_url(self) -> str:
        return f"/defaults/{self.pk}/"

    @property
    def state(self) -> State:
        return State(self.turns.latest("id").state)


class Turn(Stamped):
    """The case was declared, withdrawn, closed or reopened."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="turns")
    state = models.CharField(max_length=9, choices=State)
    reason = models.CharField(max_length=500, blank=True)

    class Meta:
        triggers = [append_only()]


class Stake(models.Model):
    """An account's initial margin at the declaration, which closing it out does not lower."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="stakes")
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    margin_usd = _usd()

    class Meta:
        triggers = [append_only()]
        constraints = [models.UniqueConstraint(name="one_stake", fields=["case", "account"])]


class Port(Stamped):
    """One account or, with none, a whole trading member went to another clearing member."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="ports")
    day = models.DateField()
    trader = models.ForeignKey(Member, models.PROTECT, related_name="+")
    account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="+")
    destination = models.ForeignKey(Account, models.PROTECT, null=True, related_name="+")
    to = models.ForeignKey(Member, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{self.account or self.trader} to {self.destination or self.to}"


class PortedCollateral(models.Model):
    port = models.ForeignKey(Port, models.PROTECT, related_name="collateral")
    category = models.CharField(max_length=14, choices=Category)
    asset = models.CharField(max_length=9, choices=Asset)
    amount = models.DecimalField(max_digits=20, decimal_places=4)
    margin_usd = _usd(help_text="Of what was ported.")
    pool_margin_usd = _usd(help_text="Of all of the category that had not been ported before.")

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]


class CloseOut(Stamped):
    """Lots that the house closed in the market."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="close_outs")
    what = models.CharField(max_length=50, help_text="An account, or a member.")
    lots = models.BigIntegerField()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]


class AuctionState(models.TextChoices):
    BIDDING = "bidding", "Taking bids"
    CLOSED = "closed", "Bidding closed"
    AWARDED = "awarded"
    CANCELLED = "cancelled"


class AuctionQuerySet(models.QuerySet["Auction"]):
    def visible_to(self, user: User) -> AuctionQuerySet:
        return self.filter(case__in=Case.objects.visible_to(user))

    def undecided(self) -> AuctionQuerySet:
        return self.filter(outcome=None)


class Auction(Stamped):
    """All that one category still holds, offered as one. An option's line ends in its premium."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="auctions")
    category = models.CharField(max_length=14, choices=Category)
    lines = models.JSONField(help_text="Each instrument's name, net lots and the price they go at.")
    closes_at = models.DateTimeField()

    objects = AuctionQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Auction {self.pk}"

    def get_absolute_url(self) -> str:
        return f"/auctions/{self.pk}/"

    def state(self, now: datetime) -> AuctionState:
        if outcome := Outcome.objects.filter(auction=self).first():
            return AuctionState.AWARDED if outcome.bid_id else AuctionState.CANCELLED
        return AuctionState.BIDDING if now < self.closes_at else AuctionState.CLOSED

    def standing_bids(self) -> list[Bid]:
        """Each bidder's last, the best first. Of equal ones, the earlier comes first."""
        bids = self.bids.select_related("bidder", "account__member").order_by("id")
        last = {bid.bidder_id: bid for bid in bids}.values()
        standing = (bid for bid in last if bid.price_usd is not None)
        return sorted(standing, key=lambda bid: (-(bid.price_usd or 0), bid.pk))


class Bid(Stamped):
    """It replaces the bidder's earlier one. With no price, it only withdraws that."""

    auction = models.ForeignKey(Auction, models.PROTECT, related_name="bids")
    bidder = models.ForeignKey(Member, models.PROTECT, related_name="+")
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    price_usd = _usd(null=True, help_text="The bidder pays it. If negative, the bidder is paid.")

    class Meta:
        triggers = [append_only()]


class Outcome(Stamped):
    """The bid that won or, with none, that the auction was cancelled."""

    auction = models.OneToOneField(Auction, models.PROTECT, related_name="outcome")
    day = models.DateField()
    bid = models.OneToOneField(Bid, models.PROTECT, null=True, related_name="+")
    reason = models.TextField(blank=True, help_text="Or why better bids were passed over.")

    class Meta:
        triggers = [append_only()]


class Receipt(Stamped):
    """USD that came to the bank: for collateral that was sold or, with no asset, as a recovery."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="receipts")
    category = models.CharField(max_length=14, choices=Category)
    asset = models.CharField(max_length=9, choices=Asset, blank=True)
    amount = models.DecimalField(max_digits=20, decimal_places=4, null=True)
    amount_usd = _usd()
    bank_reference = models.CharField(max_length=100, blank=True)
    movements = models.ManyToManyField(CollateralDeposit, related_name="+")

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"{'Sale' if self.asset else 'Recovery'} {self.pk}"

    @property
    def is_undone(self) -> bool:
        return hasattr(self, "undone")


class ReceiptUndone(Stamped):
    receipt = models.OneToOneField(Receipt, models.PROTECT, related_name="undone")
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]


class Round(Stamped):
    """One application of the waterfall, or one recovery that went back down it."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="rounds")
    day = models.DateField()
    recovery = models.OneToOneField(Receipt, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]


class Loss(models.Model):
    round = models.ForeignKey(Round, models.PROTECT, related_name="losses")
    category = models.CharField(max_length=14, choices=Category)
    unpaid_usd = _usd()
    withheld_usd = _usd(help_text="Pay-outs that were frozen, and are set against it.")
    beyond_usd = _usd(
        help_text="What a client category's own collateral left to the house's, or paid back to it."
    )

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]


class Share(models.Model):
    """What one holder bore in one layer. What it was given back is negative."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="shares")
    round = models.ForeignKey(Round, models.PROTECT, related_name="shares")
    layer = models.CharField(max_length=16, choices=LAYERS)
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    category = models.CharField(max_length=14, choices=Category, blank=True)
    available_usd = _usd()
    used_usd = _usd()

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]


class Refill(Stamped):
    """What a survivor was called for, to replace what was drawn. Negative when it is let off."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="refills")
    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    amount_usd = _usd()

    class Meta:
        triggers = [append_only()]
