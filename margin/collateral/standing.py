"""A pool's collateral set against its requirement."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from math import ceil

from accounts.models import Category
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from margin.collateral.holdings import read_covers
from margin.collateral.requirements import Requirement, Requirements, read_requirements
from margin.collateral.unpaid import unpaid_calls
from margin.collateral.valuation import ZERO, Cover, Pool
from members.models import Member, MemberQuerySet, User


@dataclass(frozen=True)
class Standing:
    """Every figure is in USD."""

    member: Member
    category: Category
    cover: Cover
    requirement: Requirement
    requirement_basis: str
    called: Decimal  # still to be paid on margin calls

    def __str__(self) -> str:
        return f"{self.member} {self.category}"

    @cached_property
    def cap(self) -> Decimal:
        return self.cover.cap(self.requirement.total)

    @cached_property
    def counted(self) -> Decimal:
        return self.cover.counted(self.requirement.total)

    @property
    def non_cash_counted(self) -> Decimal:
        return self.counted - self.cover.cash

    @property
    def above_cap(self) -> Decimal:
        return self.cover.non_cash - self.non_cash_counted

    @property
    def excess(self) -> Decimal:
        """Negative for a shortfall."""
        return self.counted - self.requirement.total

    @property
    def shortfall(self) -> Decimal:
        return max(ZERO, -self.excess)

    @property
    def utilisation_percent(self) -> Decimal | None:
        """Rounded up, so that a shortfall never reads as 100.0. None when nothing counts."""
        if not self.counted:
            return None
        share = Fraction(self.requirement.total) / Fraction(self.counted)
        return Decimal(ceil(share * 1000)).scaleb(-1)

    @property
    def after_pay_ins(self) -> "Standing":
        return replace(self, requirement=replace(self.requirement, unpaid_obligations=ZERO))

    @cached_property
    def uncalled(self) -> Decimal:
        """The shortfall that would be left once every call and pay-in so far is paid."""
        return max(ZERO, self.after_pay_ins.shortfall - self.called)

    @property
    def is_empty(self) -> bool:
        return not (self.cover.holdings or self.requirement.total or self.called)


def clearing_members_of(user: User) -> MemberQuerySet:
    """Those whose collateral the user may see."""
    members = Member.objects.visible_to(user).filter(type=Member.Type.CLEARING)
    return members if user.can(Permission.VIEW_COLLATERAL) else members.none()


def find_clearing_member(code: str, user: User) -> Member:
    if member := clearing_members_of(user).filter(code=code).first():
        return member
    if user.member_id:
        raise Forbidden("You can act only for your own clearing member.")
    message = f"There is no clearing member {code}."
    raise Refusal("unknown_member", message, field="clearing_member")


def read_standings(members: Iterable[Member], *, now: datetime) -> list[Standing]:
    """Each category of each member, in a fixed number of queries."""
    return standings_from(members, read_covers(now=now), read_requirements(now))


def read_standing(member: Member, category: str, *, now: datetime) -> Standing:
    return read_standings([member], now=now)[Category.values.index(category)]


def standings_from(
    members: Iterable[Member], covers: Mapping[Pool, Cover], requirements: Requirements
) -> list[Standing]:
    called = unpaid_calls()
    return [
        Standing(
            member,
            category,
            covers.get((member.pk, category), Cover()),
            requirements.by_pool.get((member.pk, category), Requirement()),
            requirements.basis,
            called.get((member.pk, category), ZERO),
        )
        for member in members
        for category in Category
    ]
