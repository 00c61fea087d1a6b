from __future__ import annotations

from decimal import Decimal

from django.db import models
from django.db.models import Q

from accounts.models import Account
from accounts.sight import AccountSight
from clearing.models import Trade
from contracts.models import Instrument
from core.permissions import Permission
from core.triggers import append_only
from members.models import Member, User


class GroupQuerySet(models.QuerySet["Group"]):
    def standing(self) -> GroupQuerySet:
        return self.filter(undoing=None)

    def with_names(self) -> GroupQuerySet:
        return self.select_related("account__member", "instrument__product", "undoing")

    def visible_to(self, user: User) -> GroupQuerySet:
        if user.member_id is None and user.can(Permission.VIEW_MOVES):
            return self.all()
        seen = AccountSight(user, Permission.VIEW_MOVES).of_days("account", "group__day")
        return self.filter(pk__in=Holder.objects.filter(seen).values("group"))


class Group(models.Model):
    """Fills of one day, account, instrument and side, which are allocated at their average."""

    LETTERS = "AP"

    day = models.DateField(db_index=True)
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+")
    side = models.SmallIntegerField(help_text="1 for buys, and -1 for sells.")
    at = models.DateTimeField()
    actor = models.CharField(max_length=60)

    objects = GroupQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]
        constraints = [
            models.CheckConstraint(name="group_has_a_side", condition=Q(side__in=(1, -1)))
        ]

    def __str__(self) -> str:
        return f"{self.LETTERS}{self.pk}"

    @classmethod
    def number_in(cls, name: str) -> int:
        """Zero, which no group has, if it is not a group's name."""
        digits = name.removeprefix(cls.LETTERS)
        return int(digits) if digits.isdecimal() and len(digits) < 10 else 0

    @property
    def is_undone(self) -> bool:
        return hasattr(self, "undoing")

    @property
    def path(self) -> str:
        return f"/average-prices/{self.pk}/"


class Fill(models.Model):
    """A trade in a group. One that a bust books in a fill's place joins it."""

    id = models.BigAutoField(primary_key=True)
    group = models.ForeignKey(Group, models.PROTECT, related_name="fills", db_index=False)
    trade = models.ForeignKey(Trade, models.PROTECT, related_name="+")

    class Meta:
        triggers = [append_only()]
        constraints = [models.UniqueConstraint(name="one_fill_a_trade", fields=["group", "trade"])]


class Holder(models.Model):
    """An account that holds lots of a group, or once did, and so may see it."""

    id = models.BigAutoField(primary_key=True)
    group = models.ForeignKey(Group, models.PROTECT, related_name="+", db_index=False)
    account = models.ForeignKey(Account, models.PROTECT, related_name="+")

    class Meta:
        triggers = [append_only()]
        constraints = [models.UniqueConstraint(name="holder_once", fields=["group", "account"])]


class Undoing(models.Model):
    group = models.OneToOneField(Group, models.PROTECT, related_name="undoing")
    at = models.DateTimeField()
    actor = models.CharField(max_length=60)

    class Meta:
        triggers = [append_only()]


class Share(models.Model):
    """An account's part of a group as its day's run found it, for the statement."""

    id = models.BigAutoField(primary_key=True)
    day = models.DateField(db_index=True)
    group = models.ForeignKey(Group, models.PROTECT, related_name="+", db_index=False)
    account = models.ForeignKey(Account, models.PROTECT, related_name="+", db_index=False)
    lots = models.BigIntegerField(help_text="Positive when bought.")
    price_ticks = models.IntegerField()
    gain_ticks = models.BigIntegerField(help_text="From the fills' own prices to the average.")
    residual = models.DecimalField(max_digits=32, decimal_places=10, help_text="Trading currency.")
    residual_usd = models.DecimalField(max_digits=24, decimal_places=2)

    class Meta:
        triggers = [append_only()]
        constraints = [models.UniqueConstraint(name="share_once", fields=["group", "account"])]

    @property
    def price(self) -> Decimal:
        return self.group.instrument.product.price(self.price_ticks)


class SplitQuerySet(models.QuerySet["Split"]):
    def in_force(self) -> SplitQuerySet:
        newest = Split.objects.values("member", "name").annotate(last=models.Max("id"))
        return self.filter(pk__in=newest.values("last")).exclude(parts=[])

    def visible_to(self, user: User) -> SplitQuerySet:
        if not user.can(Permission.VIEW_MOVES):
            return self.none()
        return self.filter(member__in=Member.objects.visible_to(user))


class Split(models.Model):
    """Saved percentages. The newest row of a name counts, and one with no parts removes it."""

    member = models.ForeignKey(Member, models.PROTECT, related_name="+")
    name = models.CharField(max_length=40)
    parts = models.JSONField(help_text="Each has `to_member`, `to_account` and `percent`.")
    at = models.DateTimeField()
    actor = models.CharField(max_length=60)

    objects = SplitQuerySet.as_manager()

    class Meta:
        triggers = [append_only()]

    def __str__(self) -> str:
        return self.name
