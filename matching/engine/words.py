"""The engine's vocabulary. Plain values, not enums: they are JSON already, and quicker."""

from typing import Final

# A side is also the sign of the position that a fill makes.
BUY: Final = 1
SELL: Final = -1
NEITHER: Final = 0

LIMIT: Final = "limit"
MARKET: Final = "market"
MARKET_TO_LIMIT: Final = "mtl"
MARKET_ON_CLOSE: Final = "moc"
STOP: Final = "stop"
ORDER_TYPES: Final = (LIMIT, MARKET, MARKET_TO_LIMIT, MARKET_ON_CLOSE, STOP)

DAY: Final = "day"
GOOD_TILL_CANCEL: Final = "gtc"
GOOD_TILL_DATE: Final = "gtd"
GOOD_TILL_TIME: Final = "gtt"
FILL_AND_KILL: Final = "fak"
FILL_OR_KILL: Final = "fok"
VALIDITIES: Final = (
    DAY,
    GOOD_TILL_CANCEL,
    GOOD_TILL_DATE,
    GOOD_TILL_TIME,
    FILL_AND_KILL,
    FILL_OR_KILL,
)
IMMEDIATE: Final = frozenset({FILL_AND_KILL, FILL_OR_KILL})
OVERNIGHT: Final = frozenset({GOOD_TILL_CANCEL, GOOD_TILL_DATE})

OPEN: Final = "open"
HALTED: Final = "halted"
CLOSED: Final = "closed"
PRE_OPEN: Final = "pre_open"
# Where the market, a product and an instrument differ, the one latest in this list holds.
STATES: Final = (OPEN, HALTED, CLOSED, PRE_OPEN)

# Spread conventions, named for the month that the buyer of a spread buys.
BUYS_NEAR: Final = "buys_near"
BUYS_FAR: Final = "buys_far"

REGULAR: Final = "regular"
SPREAD_LEG: Final = "spread_leg"
AT_CLOSE: Final = "moc"

USER: Final = "user"
TRADING_MEMBER: Final = "tm"
CLEARING_MEMBER: Final = "cm"
GLOBAL: Final = "global"
LEVELS: Final = (USER, TRADING_MEMBER, CLEARING_MEMBER, GLOBAL)

# The band of a product that has none.
MAX_PRICE_TICKS: Final = 10**12

# A risk array has a loss for each scenario, and a delta in these parts of a future.
SCENARIOS: Final = 16
WHOLE_DELTA: Final = 10_000


def pool_name(clearer: str, category: str) -> str:
    """Names a pool's margin allowance. A member's own is named by its code."""
    return f"{clearer} {category}"


EVERY_ACCOUNT = "*"
BASIS_POINTS = 10_000
