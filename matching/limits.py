"""Trading protection limits, and a member's choice about trading with itself."""

from collections.abc import Mapping
from datetime import datetime

from contracts.models import Product
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from matching.models import ProtectionLimits, SelfTradeChoice
from matching.models.settings import Level
from matching.revising import revise
from members.models import Member, User

LARGEST_LIMIT = 10**15

# Whose limits they are. None is the exchange, whose limits are global.
Owner = Member | User | None


def level_of(owner: Owner) -> Level:
    if isinstance(owner, Member):
        is_clearer = owner.type == Member.Type.CLEARING
        return Level.CLEARING_MEMBER if is_clearer else Level.TRADING_MEMBER
    return Level.USER if owner else Level.GLOBAL


def may_set_limits(actor: User, owner: Owner) -> bool:
    """Staff set the global limits, and a member its own and its traders'."""
    if isinstance(owner, User):
        is_own = owner.member_id is not None and owner.member_id == actor.member_id
    else:
        is_own = owner == actor.member
    return is_own and actor.can(Permission.SET_PROTECTION)


def set_limits(
    *, actor: User, product: Product, owner: Owner, limits: Mapping[str, int | None], now: datetime
) -> None:
    """Replace the owner's limits in the product. `ProtectionLimits.LIMITS` names the eight."""
    if not may_set_limits(actor, owner):
        raise Forbidden("These limits are not yours to set.")
    for name, value in limits.items():
        if name not in ProtectionLimits.LIMITS:
            raise Refusal("unknown_limit", f"There is no limit called {name}.")
        if value is not None and (type(value) is not int or not 0 <= value <= LARGEST_LIMIT):
            message = f"A limit is a whole number from 0 to {LARGEST_LIMIT:,}."
            raise Refusal("bad_limit", message, field=name)
    level = level_of(owner)
    key = {
        "product_id": product.pk,
        "level": level,
        "member_id": owner.pk if isinstance(owner, Member) else None,
        "user_id": owner.pk if isinstance(owner, User) else None,
    }
    values = {name: limits.get(name) for name in ProtectionLimits.LIMITS}
    action = f"{product} protection limits set"
    revise(ProtectionLimits, key, values, actor.stamp(now), action, owner or product)


def prevents_self_trade(member: Member) -> bool:
    return SelfTradeChoice.objects.current().filter(member=member, prevents=True).exists()


def set_self_trade_prevention(
    *, actor: User, member: Member, prevents: bool, now: datetime
) -> None:
    """Whether an incoming order is cancelled rather than trade with its own PKA."""
    if member.type != Member.Type.TRADING or not may_set_limits(actor, member):
        raise Forbidden("Only a trading member makes this choice, for itself.")
    key, values = {"member_id": member.pk}, {"prevents": prevents}
    revise(SelfTradeChoice, key, values, actor.stamp(now), "self-trade prevention set", member)
