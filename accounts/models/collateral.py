from __future__ import annotations

from django.db import models
from django.db.models import OuterRef, Q, Subquery
from django.db.models.functions import Coalesce

from accounts.models.accounts import Category
from core.permissions import Permission
from core.triggers import append_only
from members.models import Member, User


class Asset(models.TextChoices):
    USD = "USD", "USD cash"
    AED = "AED", "AED cash"
    EUR = "EUR", "EUR cash"
    GBP = "GBP", "GBP cash"
    JPY = "JPY", "JPY cash"
    DEPOSIT = "deposit", "Fixed deposit, in USD"
    GUARANTEE = "guarantee", "Bank guarantee, in USD"
    GOLD = "gold", "Gold, in troy ounces"
    SILVER = "silver", "Silver, in troy ounces"


# The assets that can expire.
PAPER = (Asset.DEPOSIT, Asset.GUARANTEE)


class DepositSource(models.TextChoices):
    FILE = "file", "Loaded from a file"
    REQUEST = "request", "Approved request"
    CALL = "call", "Payment of a margin call"
    REVERSAL = "reversal", "Reversal of a payment"
    UNDONE = "undone", "Taken off, as it never came"
    BANK = "bank", "Line of a bank statement"
    MOVED = "moved", "Moved by the clearing house"
    APPLIED = "applied", "Applied to a due"


# The sources by which collateral comes in from outside, other than to pay a call.
LODGED = (DepositSource.FILE, DepositSource.REQUEST, DepositSource.BANK)


class CollateralDepositQuerySet(models.QuerySet["CollateralDeposit"]):
    def standing(self) -> CollateralDepositQuerySet:
        """Those that were not taken off."""
        return self.filter(undone_by=None)

    def with_expiry(self) -> CollateralDepositQuerySet:
        """Adds `expiry`: the last day on which it counts, after any change."""
        changes = ExpiryChange.objects.filter(deposit=Coalesce(OuterRef("paper"), OuterRef("pk")))
        latest = Subquery(changes.order_by("-id").values("expires")[:1])
        return self.annotate(expiry=Coalesce(latest, "expires"))

    def visible_to(self, user: User) -> CollateralDepositQuerySet:
        if not user.can(Permission.VIEW_COLLATERAL):
            return self.none()
        return self.filter(clearing_member__in=Member.objects.visible_to(user))


class CollateralDeposit(models.Model):
    """A movement of collateral, in the asset's own unit. A withdrawal is negative."""

    day = models.DateField()
    clearing_member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    category = models.CharField(max_length=14, choices=Category)
    asset = models.CharField(max_length=9, choices=Asset)
    amount = models.DecimalField(max_digits=20, decimal_places=4)
    source = models.CharField(max_length=8, choices=DepositSource, default=DepositSource.FILE)
    reference = models.CharField(max_length=100, blank=True, help_text="The bank's or the vault's.")
    request = models.OneToOneField("approvals.Request", models.PROTECT, null=True, related_name="+")
    undoes = models.OneToOneField("self", models.PROTECT, null=True, related_name="undone_by")
    actor = models.CharField(max_length=60, blank=True, help_text="Who took it off.")
    reason = models.CharField(max_length=500, blank=True)
    wire_amount = models.DecimalField(
        max_digits=20, decimal_places=4, null=True, help_text="Of the whole wire, if it is split."
    )
    through = models.ForeignKey(
        "accounts.LedgerAccount",
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The other side of its entry, unless that is the bank.",
    )
    expires = models.DateField(null=True, help_text="As lodged. Read it through `with_expiry`.")
    paper = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="The guarantee or fixed deposit that it takes from.",
    )

    objects = CollateralDepositQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(name="collateral_moves_something", condition=~Q(amount=0))
        ]

    @property
    def can_be_taken_off(self) -> bool:
        """The payment of a call is undone by reversing it."""
        is_deposit = self.amount > 0 and self.source in LODGED
        return is_deposit and not hasattr(self, "undone_by")

    def __str__(self) -> str:
        return f"{self.clearing_member} {self.category} {self.asset}"

    @property
    def entry_key(self) -> str:
        """Only a movement of USD has an entry in the ledger."""
        return f"collateral {self.pk}"


class ExpiryChange(models.Model):
    """A guarantee or a fixed deposit is renewed, or its mistyped expiry is put right."""

    deposit = models.ForeignKey(CollateralDeposit, models.PROTECT, related_name="expiry_changes")
    expires = models.DateField()
    at = models.DateTimeField()
    actor = models.CharField(max_length=60)
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]
