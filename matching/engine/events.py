"""Every output of the engine.

`request` is the order as it was entered, with its owner, instrument and terms. A
`filled_value_ticks` is lots times price, summed over the order's fills, in the order's own book.
"""

from typing import NamedTuple

from matching.engine.commands import NewOrder
from matching.engine.reasons import EXPIRIES, FLAGS, REJECTIONS


def working_status(open_lots: int, filled_lots: int) -> str:
    if not open_lots:
        return "filled"
    return "partly_filled" if filled_lots else "new"


class Accepted(NamedTuple):
    order_id: int
    request: NewOrder

    @property
    def status(self) -> str:
        return "new"


class Duplicate(NamedTuple):
    """The client order id was used before, for this order. Nothing changed."""

    order_id: int


class Rejected(NamedTuple):
    """The command changed nothing. `level` says whose protection limit it broke, if any."""

    reason: str
    level: str = ""

    @property
    def message(self) -> str:
        return REJECTIONS[self.reason] + (f" Level: {self.level}." if self.level else "")


class Shortfall(NamedTuple):
    """Comes just before a `Rejected` of the margin check. Headroom is negative when overdrawn."""

    needed_cents: int
    headroom_cents: int


class Amended(NamedTuple):
    order_id: int
    request: NewOrder
    price_ticks: int | None
    trigger_ticks: int | None
    open_lots: int
    filled_lots: int
    filled_value_ticks: int
    kept_place: bool

    @property
    def status(self) -> str:
        return working_status(self.open_lots, self.filled_lots)


class Triggered(NamedTuple):
    """A stop fired."""

    order_id: int
    request: NewOrder
    price_ticks: int | None
    open_lots: int


class Priced(NamedTuple):
    """A market-to-limit order took its price."""

    order_id: int
    request: NewOrder
    price_ticks: int


class Cancelled(NamedTuple):
    order_id: int
    request: NewOrder
    price_ticks: int | None
    removed_lots: int
    filled_lots: int
    filled_value_ticks: int
    reason: str

    @property
    def status(self) -> str:
        return "expired" if self.reason in EXPIRIES else "cancelled"


class Fill(NamedTuple):
    """One side of a trade, and its order afterwards. A spread order's two legs report alike."""

    order_id: int
    request: NewOrder
    open_lots: int
    filled_lots: int
    filled_value_ticks: int
    spread_price_ticks: int | None

    @property
    def status(self) -> str:
        return working_status(self.open_lots, self.filled_lots)

    @property
    def spread(self) -> str | None:
        return None if self.spread_price_ticks is None else self.request.instrument


class Trade(NamedTuple):
    """Always in an outright. The two legs of one match share a `match_id`, near month first."""

    trade_id: int
    match_id: int
    time_us: int
    instrument: str
    lots: int
    price_ticks: int
    kind: str
    aggressor: int  # The side that the incoming order took here, or NEITHER.
    buy: Fill
    sell: Fill


class Flagged(NamedTuple):
    """One side of a trade left a net position above a protection limit."""

    trade_id: int
    side: int
    request: NewOrder
    limit: str
    level: str

    @property
    def message(self) -> str:
        return f"{FLAGS[self.limit]} Level: {self.level}."


class StateChanged(NamedTuple):
    instrument: str
    state: str


class ClosingQuote(NamedTuple):
    """An outright's best real prices and their visible lots, before day orders expire."""

    instrument: str
    bid_ticks: int | None
    bid_lots: int
    ask_ticks: int | None
    ask_lots: int


Event = (
    Accepted
    | Duplicate
    | Rejected
    | Amended
    | Triggered
    | Priced
    | Cancelled
    | Trade
    | Flagged
    | StateChanged
    | ClosingQuote
    | Shortfall
)
