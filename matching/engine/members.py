"""Who trades, what they hold, and the totals that protection limits are measured against."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from matching.engine.commands import DefineMember
from matching.engine.stakes import Stake
from matching.engine.words import EVERY_ACCOUNT

if TYPE_CHECKING:
    from matching.engine.books import Book, Product

Positions = dict[str, int]  # One account's signed lots, by outright.
DeskKey = tuple[str, str, str, str]  # Member, account, user and instrument.

UNLIMITED = 10**40


@dataclass(slots=True, eq=False)
class Member:
    terms: DefineMember
    blocked: bool = False
    reduce_only: bool = False
    accounts: dict[str, Positions] = field(default_factory=dict)
    tracked: dict[str, str] = field(default_factory=dict)  # The category of each such account.
    stakes: dict[str, dict[Product, Stake]] = field(default_factory=dict)  # By account.
    desks: dict[str, list[Desk]] = field(default_factory=dict)  # By account.
    grants: dict[str, frozenset[str]] = field(default_factory=dict)  # Accounts, by user.

    def users_of(self, account: str) -> list[str]:
        grants = self.grants.items()
        return [user for user, its in grants if account in its or EVERY_ACCOUNT in its]


@dataclass(slots=True, eq=False)
class Exposure:
    """The totals of one user, trading member or clearing member in one product.

    Each `max_` is the strictest limit at this level or above. Values are in ticks times lots, so
    that checking an order converts nothing. What is claimed is what its desks have in working
    orders, and what they hold spare.
    """

    claimed_lots: int = 0
    claimed_value_ticks: int = 0
    net_lots: int = 0
    max_order_lots: int = UNLIMITED
    max_order_value_ticks: int = UNLIMITED
    max_better_basis_points: int = UNLIMITED
    max_worse_basis_points: int = UNLIMITED
    max_open_lots: int = UNLIMITED
    max_open_value_ticks: int = UNLIMITED
    max_net_lots: int = UNLIMITED
    max_net_value_ticks: int = UNLIMITED
    levels: dict[str, str] = field(default_factory=dict)  # Where each limit was set, by its code.
    desks: list[Desk] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Desk:
    """One user trading one account in one instrument: all that an order needs, in one look-up.

    A desk claims room under the limits on working orders ahead of need. An order draws on what is
    spare and gives it back when it ends, so most orders touch no total. Before a limit rejects an
    order, all that is spare below it is recalled, so the outcome is that of an exact count.
    """

    book: Book
    member: Member
    positions: Positions  # The same object for every desk of the account.
    client_order_ids: dict[str, int]  # The same object for every desk of the user.
    user: Exposure
    exposures: tuple[Exposure, ...]  # Of the user, the trading member and the clearing member.
    spare_lots: int = 0
    spare_value_ticks: int = 0
    # An earlier release offered these two. Nothing sets them.
    max_lots: int = 0
    safe_ticks: int = 0
    stake: Stake | None = None  # Only a tracked account has one.
    nets: tuple[Exposure, ...] = ()  # Those whose net position a fill here moves.

    def claim(self, lots: int, value_ticks: int) -> None:
        self.spare_lots += lots
        self.spare_value_ticks += value_ticks
        for exposure in self.exposures:
            exposure.claimed_lots += lots
            exposure.claimed_value_ticks += value_ticks

    def give_back_spare(self) -> None:
        if self.spare_lots or self.spare_value_ticks:
            self.claim(-self.spare_lots, -self.spare_value_ticks)

    def add_open(self, lots: int, lot_value_ticks: int) -> None:
        self.spare_lots -= lots
        self.spare_value_ticks -= lots * lot_value_ticks
