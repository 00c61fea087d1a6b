"""Current figures for those who ask: the worker's if it has any, else worked out on the spot."""

import time
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db import connection
from django.db.models import QuerySet

from accounts.models.accounts import Account, AccountQuerySet
from contracts.models import Instrument
from core.clock import DUBAI
from core.compiled import compiled
from core.money import trimmed
from core.permissions import Permission
from margin.collateral.requirements import Requirement, Requirements
from margin.collateral.unpaid import unpaid_obligations
from margin.collateral.valuation import ZERO
from margin.live.figures import Figures, published
from margin.live.follower import Follower
from margin.live.in_force import reducing_members, stopped_members
from margin.live.models import FULL
from margin.live.usage import Usage
from margin.live.versions import read_version
from members.models import Member, MemberQuerySet, User

_LOOKS_FOR_THE_WORKER, _SECONDS_BETWEEN_LOOKS = 20, 0.025


class Standing(NamedTuple):
    """`restriction` is what the market holds a trading member to: stopped, reduce_only or none."""

    member: Member
    usage: Usage
    restriction: str = "none"


class Rate(NamedTuple):
    currency: str
    usd_rate: Decimal | None
    as_of: datetime | None
    age: timedelta | None

    @property
    def age_seconds(self) -> int | None:
        return None if self.age is None else int(self.age.total_seconds())


@dataclass(frozen=True)
class Overview:
    """Highest utilisation first. Unless it `is_watched`, nothing raises alerts or restrictions."""

    figures: Figures
    is_watched: bool
    trading_members: list[Standing]
    pools: list[Standing]

    @cached_property
    def unpriced(self) -> list[str]:
        """The futures on which its members hold options that cannot be priced."""
        members = {each.member.pk for each in self.trading_members}
        ids = {pk for member_id, pk in self.figures.unpriced if member_id in members}
        return list(Instrument.objects.filter(pk__in=ids).values_list("name", flat=True))

    @property
    def rates(self) -> list[Rate]:
        now = self.figures.as_of
        return [
            Rate(currency, trimmed(spot.usd_rate, least_places=4), spot.as_of, now - spot.as_of)
            if spot
            else Rate(currency, None, None, None)
            for currency, spot in self.figures.rates.items()
        ]


def members_in_sight(user: User) -> MemberQuerySet:
    members = Member.objects.visible_to(user).select_related("cleared_by")
    return members if user.can(Permission.VIEW_RISK) else members.none()


def accounts_in_sight(user: User) -> AccountQuerySet:
    return Account.objects.visible_to(user, Permission.VIEW_RISK).select_related("member")


def read_overview(user: User, *, now: datetime) -> Overview:
    if figures := published():
        return overview_of(figures, user, is_watched=True)
    own = None if user.member_id is None else [user.member_id]
    return overview_of(Follower(own, now=now).figures, user, is_watched=False)


def overview_of(figures: Figures, user: User, *, is_watched: bool) -> Overview:
    members = {member.pk: member for member in members_in_sight(user)}
    restrictions = dict.fromkeys(_reducing(), "reduce_only") | dict.fromkeys(_stopped(), "stopped")
    standings = [
        Standing(members[usage.member_id], usage, restrictions.get(usage.member_id, "none"))
        for usage in figures.usages
        if usage.member_id in members
    ]
    standings.sort(key=_urgency, reverse=True)
    traders = [each for each in standings if not each.usage.category]
    return Overview(figures, is_watched, traders, [s for s in standings if s.usage.category])


@compiled()
def _reducing() -> QuerySet:
    return reducing_members().values_list("pk", flat=True)


@compiled()
def _stopped() -> QuerySet:
    return stopped_members().values_list("pk", flat=True)


def _urgency(standing: Standing) -> tuple[bool, Decimal, Decimal]:
    usage = standing.usage
    if usage.capacity:
        return False, usage.requirement / usage.capacity, usage.requirement
    return usage.reaches(FULL), Decimal(-1), usage.requirement


def live_requirements(now: datetime) -> Requirements:
    of_the_worker = _up_to_date(now) if connection.in_atomic_block else published()
    figures = of_the_worker or Follower(now=now).figures
    pools = {usage.key: usage for usage in figures.usages if usage.category}
    unpaid = unpaid_obligations()
    by_pool = {}
    for pool in pools.keys() | unpaid.keys():
        usage = pools.get(pool, Usage(*pool))
        by_pool[pool] = Requirement(usage.initial_margin, usage.loss, unpaid.get(pool, ZERO))
    basis = f"Margin and losses are as of {figures.as_of.astimezone(DUBAI):%H:%M:%S}."
    if lacking := figures.lacking_rates:
        basis += f" They leave out {' and '.join(lacking)} products, for want of a spot rate."
    return Requirements(by_pool, basis)


def _up_to_date(now: datetime) -> Figures | None:
    """For a decision under the book's lock. Nothing can trade, so a worker soon catches up."""
    version = read_version(now).of_positions
    for _ in range(_LOOKS_FOR_THE_WORKER):
        if (figures := published()) is None or figures.version == version:
            return figures
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    return None
