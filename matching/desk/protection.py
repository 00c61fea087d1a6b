"""Whose protection limits a user can look at, and which of those above an owner is strictest."""

from dataclasses import dataclass

from django.db.models import Q, QuerySet

from contracts.models import Product
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from matching.limits import Owner, level_of
from matching.models import ProtectionLimits
from matching.models.settings import Level
from members.models import Member, User
from members.roles import TRADER_ROLES, Role

_SENDERS = [*TRADER_ROLES, Role.SA]


@dataclass(frozen=True)
class Limit:
    """One of the eight. `values` follow `chain`, and of two that are equal the nearer applies."""

    name: str
    values: list[int | None]
    applies: int | None
    level: Level | None


def limits_in_sight(user: User) -> QuerySet[ProtectionLimits]:
    every = ProtectionLimits.objects.visible_to(user).current()
    unset = Q(**{f"{name}__isnull": True for name in ProtectionLimits.LIMITS})
    return every.exclude(unset).select_related("product", "member", "user")


def chain(owner: Owner) -> list[Owner]:
    """From the exchange down to the owner."""
    if owner is None:
        return [None]
    return [*chain(owner.member if isinstance(owner, User) else owner.cleared_by), owner]


def own_level(user: User) -> Owner:
    """What a user sets or, if nothing, is bound by."""
    is_bound = user.can(Permission.TRADE) and not user.can(Permission.SET_PROTECTION)
    return user if is_bound else user.member


def owners_in_sight(user: User) -> list[Owner]:
    """For a picker. Staff reach a trader's limits from the list, as there can be thousands."""
    above = chain(user if user.can(Permission.TRADE) else user.member)
    below: list[Owner] = [*_members_below(user)]
    if user.member_id:
        below += _traders_below(user)
    return list(dict.fromkeys([*above, *below]))


def find_owner(user: User, level: str, code: str) -> Owner:
    for owner in chain(user if user.can(Permission.TRADE) else user.member):
        if level_of(owner) == level and code == (owner.code if owner else ""):
            return owner
    below = _traders_below(user) if level == Level.USER else _members_below(user)
    if (found := below.filter(code=code).first()) and level_of(found) == level:
        return found
    if level == Level.GLOBAL:
        raise Refusal("unknown_owner", "Global limits have no owner.", field="owner")
    raise Forbidden("These limits are not in your sight.")


def product_named(symbol: str, *, field: str = "product") -> Product:
    if product := Product.objects.filter(symbol=symbol).first():
        return product
    raise Refusal("unknown_product", f"There is no product {symbol}.", field=field)


def strictest(user: User, product: Product, owner: Owner) -> list[Limit]:
    owners = chain(owner)
    members = [each for each in owners if isinstance(each, Member)]
    users = [each for each in owners if isinstance(each, User)]
    rows = limits_in_sight(user).filter(
        Q(level=Level.GLOBAL) | Q(member__in=members) | Q(user__in=users), product=product
    )
    by_owner, limits = {row.owner: row for row in rows}, []
    for name in ProtectionLimits.LIMITS:
        values = [getattr(by_owner.get(each), name, None) for each in owners]
        least = min((value for value in values if value is not None), default=None)
        setters = [each for each, value in zip(owners, values, strict=True) if value == least]
        limits.append(Limit(name, values, least, None if least is None else level_of(setters[-1])))
    return limits


def _members_below(user: User) -> QuerySet[Member]:
    return Member.objects.visible_to(user) if _oversees(user) else Member.objects.none()


def _traders_below(user: User) -> QuerySet[User]:
    traders = User.objects.visible_to(user).filter(member__type=Member.Type.TRADING)
    return traders.filter(roles__overlap=_SENDERS) if _oversees(user) else traders.none()


def _oversees(user: User) -> bool:
    return user.member_id is None or user.can(Permission.SET_PROTECTION)
