"""The market's tables.

- `orders`: orders, their events, and flagged trades.
- `journal`: the command log and snapshots, which bring the engine back as it was.
- `settings`: what members and staff decide, and the worker follows.
"""

from matching.models.journal import LoggedCommand, MockClock, PositionFeed, Snapshot
from matching.models.orders import Order, OrderEvent, TradeFlag
from matching.models.settings import (
    BandWidening,
    Halt,
    ProtectionLimits,
    SelfTradeChoice,
    SpreadConvention,
)

__all__ = [
    "BandWidening",
    "Halt",
    "LoggedCommand",
    "MockClock",
    "Order",
    "OrderEvent",
    "PositionFeed",
    "ProtectionLimits",
    "SelfTradeChoice",
    "Snapshot",
    "SpreadConvention",
    "TradeFlag",
]
