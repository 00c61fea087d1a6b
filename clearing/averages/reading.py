"""Groups as one user may read them. A member that took up lots sees only its own part."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

import django_filters
from django.conf import settings

from accounts.models import Account
from approvals.filters import Day
from clearing.averages.arithmetic import Average, shared_out
from clearing.averages.fills import SIDES
from clearing.averages.holders import HeldFill, HeldGroup, held_groups
from clearing.averages.models import Group, GroupQuerySet
from contracts.days import current_day
from contracts.models import Product
from core.permissions import Permission
from core.web.filters import Search
from members.models import User


@dataclass(frozen=True)
class Holding:
    """With no account, it is all that other members hold."""

    account: Account | None
    quantity: int
    residual: Decimal


@dataclass(frozen=True)
class SeenFill:
    trade_id: str
    quantity: int
    price: Decimal
    status: str


@dataclass(frozen=True)
class SeenGroup:
    """`account`, `fills` and `unallocated` are only for those who see the group's own account."""

    group: Group
    account: Account | None
    price: Decimal | None
    holdings: list[Holding]
    fills: list[SeenFill]
    unallocated: int | None
    fills_value: Decimal | None

    @property
    def side(self) -> str:
        return SIDES[self.group.side].value

    @property
    def quantity(self) -> int:
        return sum(each.quantity for each in self.holdings)

    @property
    def residual(self) -> Decimal:
        zero = self.group.instrument.product.amount(0)
        return sum((each.residual for each in self.holdings), zero)

    @property
    def status(self) -> str:
        if self.group.is_undone:
            return "undone"
        if not self.holdings:
            return "empty"
        if not self.unallocated:
            return "allocated"
        return "unallocated" if self.unallocated == self.quantity else "partly_allocated"


class GroupFilters(django_filters.FilterSet):
    instrument = Search("Instrument", "instrument__name")
    day = Day(label="Business day")


def groups_for(user: User) -> GroupQuerySet:
    groups = Group.objects.visible_to(user).with_names()
    if user.member_id is not None and (today := current_day()):
        return groups.filter(day__gt=today - timedelta(days=settings.NOVATE_HISTORY_DAYS))
    return groups


def groups_of_trade(user: User, reference: str, day: date) -> GroupQuerySet:
    return groups_for(user).standing().filter(day=day, fills__trade__reference=reference).distinct()


def as_seen_by(user: User, groups: Iterable[Group]) -> list[SeenGroup]:
    found = held_groups(groups)
    ids = {pk for held in found for pk in (held.group.account_id, *held.now.lots_of)}
    visible = Account.objects.select_related("member")
    in_sight = {
        day: visible.visible_to(user, Permission.VIEW_MOVES, day).in_bulk(ids)
        for day in {held.group.day for held in found}
    }
    return [_seen(held, in_sight[held.group.day]) for held in found]


def residual_parts(average: Average, product: Product) -> dict[int, Decimal]:
    """Each holder's, in the trading currency."""
    whole = product.amount(average.residual_ticks)
    unit = Decimal(1).scaleb(int(product.amount(1).as_tuple().exponent))
    return {pk: n * unit for pk, n in shared_out(int(whole / unit), average.lots_of).items()}


def _seen(held: HeldGroup, in_sight: Mapping[int, Account]) -> SeenGroup:
    group, average = held.group, held.now
    product, source = group.instrument.product, in_sight.get(group.account_id)
    parts, lots = residual_parts(average, product), average.lots_of
    holdings = [Holding(in_sight[pk], lots[pk], parts[pk]) for pk in lots if pk in in_sight]
    holdings.sort(key=lambda each: str(each.account))
    if source is None:
        price = product.price(average.price_ticks) if holdings else None
        return SeenGroup(group, None, price, holdings, [], None, None)
    if elsewhere := [pk for pk in lots if pk not in in_sight]:
        residual = sum((parts[pk] for pk in elsewhere), Decimal())
        holdings.append(Holding(None, sum(lots[pk] for pk in elsewhere), residual))
    return SeenGroup(
        group=group,
        account=source,
        price=product.price(average.price_ticks) if lots else None,
        holdings=holdings,
        fills=[_seen_fill(fill, product) for fill in held.fills],
        unallocated=lots.get(source.pk, 0),
        fills_value=product.amount(average.cost_ticks),
    )


def _seen_fill(fill: HeldFill, product: Product) -> SeenFill:
    trade, bust, ticks, status = fill.trade, fill.bust, fill.trade.price_ticks, ""
    if fill.is_unloaded:
        status = "unloaded"
    elif bust and bust.price_ticks is None:
        status = "cancelled"
    elif bust and bust.new_trade_id:
        status = "replaced"
    elif bust and bust.price_ticks is not None:
        ticks, status = bust.price_ticks, "corrected"
    return SeenFill(trade.reference, trade.lots, product.price(ticks), status)
