"""Whether moves would push anybody over a margin limit, which a higher package has to say."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from clearing.hooks import LIMIT_BREACHES
from clearing.models import Move
from members.models import Member, User


@dataclass(frozen=True)
class Breach:
    """A trading or clearing member that would go over its limit, or further over."""

    member: Member
    message: str


Check = Callable[[Sequence[Move], datetime], Iterable[Breach]]


def register_headroom_check(check: Check) -> Check:
    LIMIT_BREACHES.add(check)
    return check


def breaches(moves: Sequence[Move], now: datetime) -> list[Breach]:
    return [breach for check in LIMIT_BREACHES for breach in check(moves, now)] if moves else []


def told_to(viewer: User, found: Sequence[Breach]) -> list[str]:
    """Nobody learns how another member stands against its limit."""
    if not found:
        return []
    in_sight = set(Member.objects.visible_to(viewer))
    return [breach.message for breach in found if breach.member in in_sight]
