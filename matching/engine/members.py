"""Who trades, what they hold, and the totals that protection limits are measured against."""

from dataclasses import dataclass, field

from matching.engine.commands import DefineMember

Positions = dict[str, int]  # One account's signed lots, by outright.


@dataclass(slots=True, eq=False)
class Member:
    terms: DefineMember
    blocked: bool = False
    reduce_only: bool = False
    accounts: dict[str, Positions] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class Exposure:
    """The totals of one user, trading member or clearing member in one product.

    Each `max_` is the strictest limit at this level or above, or None. Values are in ticks times
    lots, so that checking an order converts nothing.
    """

    open_lots: int = 0
    open_value_ticks: int = 0
    net_lots: int = 0
    max_order_lots: int | None = None
    max_order_value_ticks: int | None = None
    max_better_basis_points: int | None = None
    max_worse_basis_points: int | None = None
    max_open_lots: int | None = None
    max_open_value_ticks: int | None = None
    max_net_lots: int | None = None
    max_net_value_ticks: int | None = None
    levels: dict[str, str] = field(default_factory=dict)  # Where each limit was set, by its code.


@dataclass(slots=True, eq=False)
class Desk:
    """One user trading one account in one product: all that an order needs, in one look-up."""

    member: Member
    positions: Positions  # The same object for every desk of the account.
    client_order_ids: dict[str, int]  # The same object for every desk of the user.
    exposures: tuple[Exposure, ...]  # Of the user, the trading member and the clearing member.

    def add_open(self, lots: int, lot_value_ticks: int) -> None:
        value_ticks = lots * lot_value_ticks
        for exposure in self.exposures:
            exposure.open_lots += lots
            exposure.open_value_ticks += value_ticks
