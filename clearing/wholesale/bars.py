"""What bars trading on the order book bears on a wholesale trade too. A higher package knows it."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from clearing.hooks import IS_HALTED, IS_STOPPED
from contracts.models import Instrument
from core.refusals import Refusal
from members.models import Member


class Bars(NamedTuple):
    is_halted: Callable[[Instrument], bool]
    is_stopped: Callable[[Member], bool]


def register_bars(bars: Bars) -> None:
    IS_HALTED.add(bars.is_halted)
    IS_STOPPED.add(bars.is_stopped)


def halts(instrument: Instrument) -> list[str]:
    """Staff can override one, as the trade may have been agreed before it."""
    is_halted = any(ask(instrument) for ask in IS_HALTED)
    return [f"Trading in {instrument} is halted."] if is_halted else []


def check_not_stopped(members: Iterable[Member]) -> None:
    """Nobody overrides a stop: the clearer would have to stand behind the trade."""
    for member in members:
        if any(ask(member) for ask in IS_STOPPED):
            message = f"Member {member} is stopped from trading, by its clearer or by the house."
            raise Refusal("member_stopped", message)
