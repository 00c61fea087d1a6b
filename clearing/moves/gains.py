"""A stopped member may shed lots, or move them among its accounts, but never come to hold more."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from clearing.hooks import STOPPED_MEMBERS
from clearing.models import Move
from clearing.moves.effects import changes
from core.refusals import Refusal
from members.models import Member


def stopped_members() -> Mapping[int, str]:
    return {pk: why for ask in STOPPED_MEMBERS for pk, why in ask().items()}


def gainers(moves: Sequence[Move], among: Collection[int]) -> list[Member]:
    """Those of these members whose accounts would hold more long, or more short, lots of anything.

    Giving away a trade that closed a position is a gain too.
    """
    gained: Counter[tuple[Member, int, int]] = Counter()
    for change in changes(moves) if among else ():
        if (member := change.account.member).pk in among:
            for way in (1, -1):
                more = max(way * change.after, 0) - max(way * change.before, 0)
                gained[member, change.instrument.pk, way] += more
    return list(dict.fromkeys(member for (member, _, _), lots in gained.items() if lots > 0))


def check_gains(moves: Sequence[Move], *, only: Collection[Member] | None = None) -> None:
    """Nobody overrides this. `only` keeps a user from learning of members out of its sight."""
    stopped = stopped_members()
    among = stopped.keys() if only is None else stopped.keys() & {each.pk for each in only}
    if found := gainers(moves, among):
        message = f"{stopped[found[0].pk]} It can take on no lots."
        raise Refusal("member_stopped", message)
