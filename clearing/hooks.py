"""What clearing asks of higher packages. `novate/wiring.py` says who answers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, datetime
from typing import TYPE_CHECKING

from core.hooks import Hook

if TYPE_CHECKING:
    from clearing.models import Move, MovementQuerySet, Trade
    from clearing.moves.headroom import Breach
    from contracts.models import Instrument
    from members.models import Member

LIMIT_BREACHES: Hook[Callable[[Sequence[Move], datetime], Iterable[Breach]]] = Hook(
    "Called with moves that are planned but not stored, to judge as a whole, and the time. A "
    "`destination_id` of `planning.ELSEWHERE` is another member's account that the user may not "
    "see: judge only the source. Before moves are stored, it is called with every destination "
    "known and under the book's lock."
)

WITH_LATE_TRADES: Hook[Callable[[date], MovementQuerySet | None]] = Hook(
    "Called when a day's trade book is read. If the day has late trades, it answers with rows "
    "that stand for all the movements, and hold those of late trades too."
)

LATE_MOVES: Hook[Callable[[Trade], Mapping[tuple[int, int], int]]] = Hook(
    "Called with a trade that was loaded after its day had settled. It answers with the lots "
    "that each account and side gained by the give-ups that the trade took over."
)

IS_HALTED: Hook[Callable[[Instrument], bool]] = Hook(
    "Called when a wholesale trade is checked. If any handler says yes, staff must override."
)

IS_STOPPED: Hook[Callable[[Member], bool]] = Hook(
    "Called for each side when a wholesale trade is checked. If any says yes, it is refused."
)

STOPPED_MEMBERS: Hook[Callable[[], Mapping[int, str]]] = Hook(
    "Called when moves and files of trades are checked. It answers with the id "
    "of each member that may gain no lots, and a sentence that says why."
)
