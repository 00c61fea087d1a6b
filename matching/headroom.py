"""How much more margin a trading member's orders may take, as the worker last published it."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from redis import RedisError

from accounts.models import Category
from core.money import from_cents
from core.permissions import Permission
from core.redis import redis_client, redis_key
from matching.engine import Engine
from matching.engine.words import pool_name
from matching.orders import tradable_accounts
from members.models import User

STOPPED, REDUCE_ONLY, UNRESTRICTED = "stopped", "reduce_only", "none"
OWN_LIMIT, CLEARER = "limit", "clearer"
_DEAREST_ORDER = "dearest order"


@dataclass(frozen=True)
class Room:
    """For orders in PKAs of one category. With no `usd`, nothing is near enough to refuse one."""

    category: Category
    usd: Decimal | None = None
    set_by: str = ""


@dataclass(frozen=True)
class Headroom:
    member: str
    restriction: str
    rooms: list[Room]


def published_key() -> str:
    return redis_key("market:headroom")


def to_publish(engine: Engine) -> dict[str, int | str]:
    fields: dict[str, int | str] = {
        name: cents
        for name, each in engine.allowances().items()
        if (cents := each.headroom_cents) is not None
    }
    for code, (is_blocked, _) in engine.restrictions().items():
        fields[_restriction_field(code)] = STOPPED if is_blocked else REDUCE_ONLY
    return fields | {_DEAREST_ORDER: engine.dearest_order_cents()}


def traded_categories(user: User) -> set[str]:
    return set(tradable_accounts(user).order_by().values_list("category", flat=True).distinct())


def headroom_of(user: User, traded: set[str] | None = None) -> Headroom | None:
    """Of the trader's own member, in the categories that they trade. None if it is not known."""
    user.require(Permission.TRADE)
    member = user.member
    if member is None or member.cleared_by is None:
        return None
    code, clearer = member.code, member.cleared_by.code
    pools = [pool_name(clearer, category) for category in Category.values]
    found = _read([_DEAREST_ORDER, _restriction_field(code), code, clearer, *pools])
    if _DEAREST_ORDER not in found:
        return None
    traded = traded_categories(user) if traded is None else traded
    rooms = [_room(each, code, clearer, found) for each in Category if each in traded]
    return Headroom(code, found.get(_restriction_field(code), UNRESTRICTED), rooms)


def _room(category: Category, code: str, clearer: str, found: Mapping[str, str]) -> Room:
    """What its clearer has left is the clearer's business, until that could refuse an order."""
    own = int(found[code]) if code in found else None
    clearers = [
        int(found[name]) for name in (pool_name(clearer, category), clearer) if name in found
    ]
    if clearers and min(clearers) < (int(found[_DEAREST_ORDER]) if own is None else own):
        return Room(category, from_cents(max(min(clearers), 0)), CLEARER)
    return Room(category) if own is None else Room(category, from_cents(own), OWN_LIMIT)


def _restriction_field(code: str) -> str:
    return f"restriction {code}"


def _read(names: list[str]) -> dict[str, str]:
    client: Any = redis_client()
    try:
        texts = client.hmget(published_key(), names)
    except RedisError:
        return {}
    return {name: text.decode() for name, text in zip(names, texts, strict=True) if text}
