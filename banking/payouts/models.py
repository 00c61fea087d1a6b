from __future__ import annotations

from django.db import models
from django.db.models import Q

from accounts.models import Category
from contracts.models.revision import Revision
from core.permissions import Permission
from core.triggers import append_only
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
