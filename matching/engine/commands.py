"""Every input to the engine. Times are microseconds since 1970 UTC, and days are ISO dates.

Journals store fields by position, so a new field goes last and has a default.
"""

from typing import NamedTuple

from matching.engine.words import BUYS_NEAR, DAY, LIMIT


class NewOrder(NamedTuple):
    time_us: int
    client_order_id: str  # Unique for the user within the day. If empty, repeats go unnoticed.
    member: str
    account: str
    user: str
    instrument: str
    side: int
    lots: int
    price_ticks: int | None = None
    order_type: str = LIMIT
    validity: str = DAY
    trigger_ticks: int | None = None
    display_lots: int | None = None
    expires_on: str | None = None
    expires_at_us: int | None = None


class Amend(NamedTuple):
    """What is None stays as it is. `lots` is the new open quantity.

    In its place, `total_lots` counts the filled ones too. If that many have filled, it cancels.
    """

    time_us: int
    order_id: int
    lots: int | None = None
    price_ticks: int | None = None
    trigger_ticks: int | None = None
    client_order_id: str = ""  # A new one, among those of the order's user, makes a retry harmless.
    total_lots: int | None = None


class Cancel(NamedTuple):
    """After the close, only staff can cancel a market-on-close order."""

    time_us: int
    order_id: int
    by_staff: bool = False


class CancelAll(NamedTuple):
    """Cancels the orders that match every filter given. An account needs its member."""

    time_us: int
    member: str = ""
    account: str = ""
    user: str = ""
    instrument: str = ""
    by_staff: bool = False
    side: int | None = None


class Tick(NamedTuple):
    """Lets time pass when nothing else does."""

    time_us: int


class DefineProduct(NamedTuple):
    """A band of zero is no band."""

    time_us: int
    product: str
    tick_value: str  # An exact decimal, in `currency`.
    currency: str
    static_band_ticks: int
    dynamic_band_ticks: int
    max_lots: int
    max_lots_bank: int
    convention: str = BUYS_NEAR
    flat_spread_band_ticks: int = 0  # Only where the buyer of a spread buys the far month.
    max_spread_lots: int = 0  # For a bank too. Zero is no limit beyond the other two.
    static_band_bps: int = 0  # Of the reference price. The narrower static band holds.
    step_ticks: int = 1  # What that band is a whole number of.


class DefineOutright(NamedTuple):
    time_us: int
    instrument: str
    product: str
    last_trading_day: str


class DefineSpread(NamedTuple):
    time_us: int
    instrument: str
    near: str
    far: str


class DefineSeries(NamedTuple):
    """Options on one outright, which end with it. Each name comes with its right, C or P."""

    time_us: int
    product: str
    future: str
    rights: dict[str, str]


class DefineMember(NamedTuple):
    time_us: int
    member: str
    clearing_member: str
    is_bank: bool = False
    prevents_self_trade: bool = False


class SetBlocked(NamedTuple):
    time_us: int
    member: str
    blocked: bool


class SetReduceOnly(NamedTuple):
    time_us: int
    member: str
    reduce_only: bool


class SetPosition(NamedTuple):
    time_us: int
    member: str
    account: str
    instrument: str
    lots: int


class MovePosition(NamedTuple):
    """Adds signed lots, as after a give-up. Unlike `SetPosition` it cannot race with a trade."""

    time_us: int
    member: str
    account: str
    instrument: str
    lots: int


class SetLimits(NamedTuple):
    """Replaces one owner's protection limits in one product. None is no limit."""

    time_us: int
    product: str
    level: str
    owner: str  # The code of the user or member; empty at the global level.
    order_lots: int | None = None
    order_usd: int | None = None
    better_basis_points: int | None = None
    worse_basis_points: int | None = None
    open_lots: int | None = None
    open_usd: int | None = None
    net_lots: int | None = None
    net_usd: int | None = None


class SetGrants(NamedTuple):
    """From now on the user's net position is that of these accounts, whoever trades in them.

    Until then it is what the user has traded that day.
    """

    time_us: int
    member: str
    user: str
    accounts: str  # Between spaces, or `EVERY_ACCOUNT`.


class SetUsdRate(NamedTuple):
    time_us: int
    product: str
    usd_rate: str | None  # An exact decimal: USD for one unit of the product's currency.


class SetReference(NamedTuple):
    """An outright's previous settlement price, or the base price that stands in for it."""

    time_us: int
    instrument: str
    price_ticks: int | None  # None when the base price has been withdrawn.


class SetSeriesReferences(NamedTuple):
    """`SetReference` for any number of an option's series."""

    time_us: int
    product: str
    ticks: dict[str, int | None]


class WidenBand(NamedTuple):
    """For the rest of the day, in place of any earlier widening."""

    time_us: int
    instrument: str
    extra_static_ticks: int = 0
    extra_dynamic_ticks: int = 0


class RestatePrices(NamedTuple):
    """An outright's prices of the day, without the trades found to be errors. It fires no stop."""

    time_us: int
    instrument: str
    open_ticks: int | None = None
    high_ticks: int | None = None
    low_ticks: int | None = None
    last_ticks: int | None = None
    last_lots: int = 0
    priced_lots: int = 0
    priced_value_ticks: int = 0
    last_us: int | None = None


class SetState(NamedTuple):
    """Of an instrument, else of a product, else of the market."""

    time_us: int
    state: str
    product: str = ""
    instrument: str = ""


class Close(NamedTuple):
    """Ends the day for an instrument and its spreads, else for a product, else for the market."""

    time_us: int
    product: str = ""
    instrument: str = ""


class Resume(NamedTuple):
    """Takes back the day's close, and leaves the market in pre-open. Expired orders stay gone."""

    time_us: int


class Settle(NamedTuple):
    """Crosses a closed outright's market-on-close orders at its settlement price."""

    time_us: int
    instrument: str
    price_ticks: int


class StartDay(NamedTuple):
    """Leaves the market in pre-open. An outright not named takes the price that `Settle` gave."""

    time_us: int
    day: str
    reference_ticks: dict[str, int]


class SetMarginRates(NamedTuple):
    """An account's margin is so much for each net lot and each lot, in `1 / denominator` cents.

    Unless it `is_in_usd`, for want of a spot rate, no checked order may raise it.
    """

    time_us: int
    product: str
    per_net_lot: int
    per_gross_lot: int = 0
    denominator: int = 1
    is_in_usd: bool = True


class SetScanRates(NamedTuple):
    """What margin is made of beside options on this future, in `1 / denominator` cents of USD."""

    time_us: int
    product: str
    losses: list[int]  # Of one long future, in each scenario.
    per_cent: int = 0  # Of a risk array.
    per_tick: int = 0  # Of one lot's premium.
    per_spread_delta: int = 0  # For `1 / WHOLE_DELTA` of a calendar spread.
    per_gross_delta: int = 0  # Extra margin, for as much of a month's net delta.
    denominator: int = 1


class SetRiskArrays(NamedTuple):
    """By series, a lot's value, short minimum, delta and loss in each scenario, or nothing.

    Amounts are cents of its currency. One with no losses is charged its minimum alone. With
    nothing, checked orders in it may only close lots.
    """

    time_us: int
    arrays: dict[str, list[int]]


class TrackAccounts(NamedTuple):
    """These accounts' positions are exact, and from now on their orders meet the margin check.

    A new day forgets those that have no working order.
    """

    time_us: int
    member: str
    categories: dict[str, str]


class SetCeilings(NamedTuple):
    """The most that may be used, by a member's code or a `pool_name`. None is no ceiling."""

    time_us: int
    cents: dict[str, int | None]


class SetCharges(NamedTuple):
    """What counts against each ceiling besides the worst-case margin of tracked accounts."""

    time_us: int
    cents: dict[str, int]


class WaiveMargin(NamedTuple):
    """The next new order skips the margin check, as a square-off of one leg of a spread must."""

    time_us: int


class CancelUnreducing(NamedTuple):
    """Cancels the orders that a reduce-only member could not enter now."""

    time_us: int


class CancelOverLimit(NamedTuple):
    """Cancels the orders that the margin check would refuse if all were entered again."""

    time_us: int
    allowance: str = ""  # If given, only of those that count against it.


Command = (
    NewOrder
    | Amend
    | Cancel
    | CancelAll
    | Tick
    | DefineProduct
    | DefineOutright
    | DefineSpread
    | DefineMember
    | SetBlocked
    | SetReduceOnly
    | SetPosition
    | MovePosition
    | SetLimits
    | SetUsdRate
    | SetReference
    | WidenBand
    | RestatePrices
    | SetState
    | Close
    | Resume
    | Settle
    | StartDay
    | SetMarginRates
    | TrackAccounts
    | SetCeilings
    | SetCharges
    | WaiveMargin
    | CancelUnreducing
    | CancelOverLimit
    | SetGrants
    | DefineSeries
    | SetSeriesReferences
    | SetScanRates
    | SetRiskArrays
)
