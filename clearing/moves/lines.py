"""What is asked for, in the codes that users know. Every source is an account of the asker."""

from dataclasses import dataclass
from enum import StrEnum

MOST_LINES = 5_000


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"


class Direction(StrEnum):
    LONG = "long"
    SHORT = "short"


@dataclass(frozen=True, kw_only=True)
class Line:
    """With no `to_member`, the lots stay within the member."""

    from_account: str = ""
    to_member: str = ""
    to_account: str


@dataclass(frozen=True, kw_only=True)
class TradeLine(Line):
    """Account and side can be left out where only one fits. With no quantity, all that is left."""

    trade_id: str
    side: str = ""
    quantity: int | None = None
    instrument: str = ""


@dataclass(frozen=True, kw_only=True)
class GroupLine(Line):
    """Lots of an average price group. With no quantity, all that is left."""

    group: str
    quantity: int | None = None
    side: str = ""
    instrument: str = ""


@dataclass(frozen=True, kw_only=True)
class PositionLine(Line):
    instrument: str
    direction: str
    quantity: int


@dataclass(frozen=True, kw_only=True)
class PortfolioLine(Line):
    pass
