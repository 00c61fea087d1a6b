"""What a user can be allowed to do. `members.roles` says which role allows what."""

from enum import Enum, auto
from typing import Any


class Permission(Enum):
    """A member's user has each only over the members in its sight."""

    VIEW_ACCOUNTS = auto()
    VIEW_TRADES = auto()
    VIEW_POSITIONS = auto()
    VIEW_MOVES = auto()  # give-ups and transfers, done or asked for
    VIEW_BOOK = auto()  # obligations and statements
    VIEW_USERS = auto()  # with their logins, and the forms about them
    MANAGE_ACCOUNTS = auto()
    MANAGE_USERS = auto()
    ALLOCATE = auto()  # give up trades, and ask for or accept a transfer
    TRADE = auto()
    ACT_FOR_TRADERS = auto()
    VIEW_MARKET = auto()
    VIEW_ORDERS = auto()
    SET_PROTECTION = auto()  # the trading protection limits of one's own level
    VIEW_RISK = auto()  # margin, limits and alerts
    VIEW_COLLATERAL = auto()  # with margin calls and payments
    MOVE_COLLATERAL = auto()  # ask for a deposit or a withdrawal
    SET_MARGIN_LIMITS = auto()  # and stop a trading member
    SQUARE_OFF = auto()
    VIEW_BUSTS = auto()
    REQUEST_BUSTS = auto()  # and answer the other side's, and send documents

    # Staff only.
    VIEW_HOUSE = auto()  # the run, the trades behind a price, the clearing house's own accounts
    VIEW_AUDIT_LOG = auto()
    RUN_SETTLEMENT = auto()
    ENTER_PRICES = auto()
    MANAGE_MEMBERS = auto()
    LODGE_FORMS = auto()  # those that came on paper
    APPROVE_USERS = auto()
    APPROVE_MOVES = auto()
    APPROVE_COLLATERAL = auto()  # and record payments
    MANAGE_MARKET = auto()  # halts, bands, busts and anybody's orders
    MANAGE_RISK = auto()  # margin parameters, haircuts, calls and stress tests
    SET_CONTROLS = auto()

    # For members too. They stand last, so that the others keep their values.
    CHANGE_POOLS = auto()  # ask for a change of clearer or category, or accept a trading member
    JOIN_DEFAULTS = auto()  # offer or accept a port from a defaulter, and bid in its auctions
    DECLINE_EXERCISE = auto()  # of options at expiry, and withdraw that


# What a route asks of its user: one permission, any one of several, or none.
Needed = Permission | tuple[Permission, ...] | None


def admits(needed: Needed, user: Any) -> bool:
    if isinstance(needed, tuple):
        return any(user.can(permission) for permission in needed)
    return needed is None or user.can(needed)
