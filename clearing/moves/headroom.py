"""Whether moves would push anybody over a margin limit, which a higher package has to say."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from clearing.models import Move
from members.models import Member, User


@dataclass(frozen=True)
class Breach:
    """A trading or clearing member that would go over its limit, or further over."""

    member: Member
    message: str


Check = Callable[[Sequence[Move], datetime], Iterable[Breach]]
_checks: list[Check] = []


def register_headroom_check(check: Check) -> Check:
    """The check is given moves that are planned but not stored, to judge as a whole, and the time.

    A `destination_id` of `planning.ELSEWHERE` is another member's account that the user may not
    see: judge only the source. Before moves are stored, it is called with every destination known
    and under the book's lock.
    """
    if check not in _checks:
        _checks.append(check)
    return check


def breaches(moves: Sequence[Move], now: datetime) -> list[Breach]:
    return [breach for check in _checks for breach in check(moves, now)] if moves else []


def told_to(viewer: User, found: Sequence[Breach]) -> list[str]:
    """Nobody learns how another member stands against its limit."""
    if not found:
        return []
    in_sight = set(Member.objects.visible_to(viewer))
    return [breach.message for breach in found if breach.member in in_sight]
