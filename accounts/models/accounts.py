from __future__ import annotations

import pgtrigger
from django.db import models

from core.triggers import never_deleted
from members.models import Member, User


class Category(models.TextChoices):
    HOUSE = "house"
    SEGREGATED = "segregated"
    NON_SEGREGATED = "non-segregated", "Non-segregated"


class AccountQuerySet(models.QuerySet["Account"]):
    def visible_to(self, user: User) -> AccountQuerySet:
        return self.filter(member__in=Member.objects.visible_to(user))


class Account(models.Model):
    """A position keeping account (PKA) of a trading member."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="accounts")
    code = models.CharField(max_length=40)
    name = models.CharField(max_length=200)
    category = models.CharField(max_length=14, choices=Category)

    objects = AccountQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_account_code", fields=["member", "code"])]
        triggers = [
            never_deleted(),
            # Settled cash was grouped by these two.
            pgtrigger.ReadOnly(name="owner_is_fixed", fields=["member", "category"]),
        ]

    def __str__(self) -> str:
        return f"{self.member}/{self.code}"
