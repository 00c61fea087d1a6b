from __future__ import annotations

from datetime import date

import pgtrigger
from django.db import models
from guardian.models import UserObjectPermissionBase

from core.compiled import compiled
from core.dated import CallingOff, Change, History
from core.permissions import Permission
from core.triggers import append_only, never_deleted
from members.models import Member, User
from members.roles import GRANTED_ROLES

USE_ACCOUNT = "use_account"
_CATEGORY_FOLLOWS_A_CHANGE = """
    IF NOT EXISTS (
        SELECT FROM accounts_categorychange c
        WHERE c.account_id = NEW.id AND NEW.category IN (c.old, c.new)
          AND NOT EXISTS (SELECT FROM accounts_categorychangecalledoff WHERE change_id = c.id))
    THEN
        RAISE 'Cannot update the category of an account without a recorded change';
    END IF;
    RETURN NEW;
"""


class Category(models.TextChoices):
    HOUSE = "house"
    SEGREGATED = "segregated"
    NON_SEGREGATED = "non-segregated", "Non-segregated"


class AccountQuerySet(models.QuerySet["Account"]):
    def visible_to(
        self, user: User, permission: Permission = Permission.VIEW_ACCOUNTS, day: date | None = None
    ) -> AccountQuerySet:
        """Those over which the user has the permission. All that an account holds is scoped so.

        Each role reaches only as far as it does alone: a member admin who also trades can
        manage every account, but sees the trades of the granted ones. With no day, a clearing
        member sees those that it clears on the open one.
        """
        roles = user.roles_with(permission)
        if not roles:
            return self.none()
        if user.member_id is None:
            return self.all()
        in_sight = self.filter(member__in=Member.objects.visible_to(user, day))
        if roles <= set(GRANTED_ROLES):
            return in_sight.filter(pk__in=Grant.objects.filter(user=user).values("content_object"))
        return in_sight


class Account(models.Model):
    """A position keeping account (PKA) of a trading member."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="accounts")
    code = models.CharField(max_length=40)
    name = models.CharField(max_length=200)
    category = models.CharField(max_length=14, choices=Category)
    closed_at = models.DateTimeField(null=True)

    objects = AccountQuerySet.as_manager()

    class Meta:
        default_permissions = ()
        permissions = [(USE_ACCOUNT, "Can trade in this account and see it")]
        constraints = [models.UniqueConstraint(name="one_account_code", fields=["member", "code"])]
        triggers = [
            never_deleted(),
            # Settled cash was grouped by these two.
            pgtrigger.ReadOnly(name="owner_is_fixed", fields=["member"]),
            pgtrigger.Trigger(
                name="category_follows_a_change",
                when=pgtrigger.Before,
                operation=pgtrigger.Update,
                condition=pgtrigger.AnyChange("category"),
                func=_CATEGORY_FOLLOWS_A_CHANGE,
            ),
        ]

    def __str__(self) -> str:
        return f"{self.member}/{self.code}"

    @property
    def status(self) -> str:
        return "closed" if self.closed_at else "open"


class CategoryChange(Change):
    SUBJECT, COLUMN, WHAT = "account", "category", "category"

    account = models.ForeignKey(Account, models.PROTECT, related_name="category_changes")
    old = models.CharField(max_length=14, choices=Category)
    new = models.CharField(max_length=14, choices=Category)

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(
                name="category_changes", condition=~models.Q(old=models.F("new"))
            )
        ]

    @classmethod
    def history(cls, **only: object) -> History[str]:
        """Categories, by account's id."""
        return History(_changes.build().filter(**only) if only else _changes())


@compiled()
def _changes() -> models.QuerySet:
    changes = CategoryChange.objects.standing().order_by("effective_from")
    return changes.values_list("account", "effective_from", "old", "new", "account__category")


class CategoryChangeCalledOff(CallingOff):
    change = models.OneToOneField(CategoryChange, models.PROTECT, related_name="called_off")

    class Meta:
        triggers = [append_only()]


class Grant(UserObjectPermissionBase):
    """django-guardian's record that a user may use an account, held by a real foreign key."""

    content_object = models.ForeignKey(Account, models.CASCADE, related_name="grants")
