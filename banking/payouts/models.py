from __future__ import annotations

from django.db import models
from django.db.models import Count, Q, Sum

from accounts.models import Category, CollateralDeposit
from contracts.models.revision import Revision
from core.permissions import Permission
from core.triggers import append_only
from margin.collateral.models import Due, Payment
from members.models import Member, User

LONGEST_NAME = 140  # as ISO 20022 allows


class BankAccountQuerySet(models.QuerySet["BankAccount"]):
    def visible_to(self, user: User) -> BankAccountQuerySet:
        """A clearing member sees its own, and the house's, which it pays into."""
        if not user.can(Permission.VIEW_COLLATERAL):
            return self.none()
        own = Q(clearing_member__in=Member.objects.visible_to(user))
        return self.filter(own | Q(clearing_member=None))

    def with_standing(self) -> BankAccountQuerySet:
        """Adds `is_in_force`: no newer row has replaced it."""
        holder = ("clearing_member_id", "category")
        newest = BankAccount.objects.order_by(*holder, "-id").distinct(*holder)
        return self.annotate(is_in_force=Q(pk__in=newest.values("pk")))


class BankAccount(Revision):
    """Where a clearing member is paid for one category or, with no member, the house's account."""

    clearing_member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="+")
    category = models.CharField(max_length=14, choices=Category, blank=True)
    iban = models.CharField(max_length=34)
    bic = models.CharField(max_length=11, blank=True)
    name = models.CharField(max_length=LONGEST_NAME, help_text="The holder, as the bank knows it.")

    objects = BankAccountQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(
                name="member_bank_account_has_a_category",
                condition=Q(clearing_member__isnull=True, category="")
                | Q(clearing_member__isnull=False, category__in=Category.values),
            )
        ]

    def __str__(self) -> str:
        return f"Bank account of {self.holder}"

    @property
    def holder(self) -> str:
        return f"{self.clearing_member} {self.category}" if self.category else "the clearing house"


class PaymentFileQuerySet(models.QuerySet["PaymentFile"]):
    def visible_to(self, user: User) -> PaymentFileQuerySet:
        return self if user.can(Permission.VIEW_HOUSE) else self.none()

    def with_totals(self) -> PaymentFileQuerySet:
        return self.defer("content").annotate(
            count=Count("items"),
            total_usd=Sum("items__amount_usd"),
            taken_back=Count("items__take_back"),
        )


class PaymentFile(models.Model):
    """An order to the bank. It is kept as released, so that a second copy is the same file."""

    message_id = models.CharField(max_length=35, unique=True)
    day = models.DateField(db_index=True, help_text="The business day that it was asked for.")
    account = models.ForeignKey(BankAccount, models.PROTECT, related_name="+")
    content = models.BinaryField()
    released_at = models.DateTimeField()
    released_by = models.CharField(max_length=60)

    objects = PaymentFileQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.message_id

    def get_absolute_url(self) -> str:
        return f"/payouts/files/{self.pk}/"


class FileItem(models.Model):
    """One payment in a file: of a due, or of a withdrawal.

    Each has one first item, and each item has at most one that follows it. So two files that
    are released at once cannot both have the same payment.
    """

    file = models.ForeignKey(PaymentFile, models.PROTECT, related_name="items")
    due = models.ForeignKey(Due, models.PROTECT, null=True, related_name="+")
    withdrawal = models.ForeignKey(CollateralDeposit, models.PROTECT, null=True, related_name="+")
    follows = models.OneToOneField("self", models.PROTECT, null=True, related_name="next_item")
    reference = models.CharField(max_length=35, help_text="The end-to-end reference.")
    account = models.ForeignKey(BankAccount, models.PROTECT, related_name="+")
    amount_usd = models.DecimalField(max_digits=18, decimal_places=2)
    pay_on = models.DateField()
    last_payment = models.BigIntegerField(
        default=0, help_text="Only payments with a higher id can be this one."
    )

    class Meta:
        ordering = ["id"]
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(
                name="item_pays_one_thing",
                condition=Q(amount_usd__gt=0) & (Q(due=None) ^ Q(withdrawal=None)),
            ),
            models.UniqueConstraint(
                name="due_in_one_file", fields=["due"], condition=Q(follows=None)
            ),
            models.UniqueConstraint(
                name="withdrawal_in_one_file", fields=["withdrawal"], condition=Q(follows=None)
            ),
        ]

    def __str__(self) -> str:
        return self.reference


class TakeBack(Revision):
    """The bank did not pay this item, and will not."""

    item = models.OneToOneField(FileItem, models.PROTECT, related_name="take_back")
    reason = models.CharField(max_length=500)

    class Meta:
        triggers = [append_only()]


class WithdrawalMark(Revision):
    """Staff's word that a withdrawal has been paid or, undoing that, has not. The last counts."""

    withdrawal = models.ForeignKey(CollateralDeposit, models.PROTECT, related_name="+")
    is_paid = models.BooleanField()
    is_final = models.BooleanField(default=False, help_text="It is older than payment files.")
    note = models.CharField(max_length=500, help_text="The bank's reference, or the reason.")

    class Meta:
        triggers = [append_only()]


class SetOffQuerySet(models.QuerySet["SetOff"]):
    def visible_to(self, user: User) -> SetOffQuerySet:
        return self.filter(paid_out__due__in=Due.objects.visible_to(user))

    def with_dues(self) -> SetOffQuerySet:
        return self.select_related(
            "paid_out__due__clearing_member", "paid_out__reversal", "paid_in__due"
        )


class SetOff(models.Model):
    """Two payments that met each other, with no money through the bank."""

    paid_out = models.OneToOneField(Payment, models.PROTECT, related_name="+")
    paid_in = models.OneToOneField(Payment, models.PROTECT, related_name="+")

    objects = SetOffQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return f"Set-off {self.pk}"

    @property
    def undoing(self) -> Payment | None:
        return getattr(self.paid_out, "reversal", None)
