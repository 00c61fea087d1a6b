"""What bars trading on the order book bears on a wholesale trade too. A higher package knows it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from contracts.models import Instrument
from core.refusals import Refusal
from members.models import Member


class Bars(NamedTuple):
    is_halted: Callable[[Instrument], bool]
    is_stopped: Callable[[Member], bool]


_registered: set[Bars] = set()


def register_bars(bars: Bars) -> None:
    _registered.add(bars)


def halts(instrument: Instrument) -> list[str]:
    """Staff can override one, as the trade may have been agreed before it."""
    is_halted = any(bars.is_halted(instrument) for bars in _registered)
    return [f"Trading in {instrument} is halted."] if is_halted else []


def check_not_stopped(members: Iterable[Member]) -> None:
    """Nobody overrides a stop: the clearer would have to stand behind the trade."""
    for member in members:
        if any(bars.is_stopped(member) for bars in _registered):
            message = f"Member {member} is stopped from trading, until its clearer lifts the stop."
            raise Refusal("member_stopped", message)
